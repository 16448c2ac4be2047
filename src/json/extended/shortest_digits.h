// The fewest decimal digits that read back as the same float, for the widths
// that std::to_chars lacks: bfloat16, float16 and binary128.

#ifndef DOCPEEK_SRC_JSON_EXTENDED_SHORTEST_DIGITS_H_
#define DOCPEEK_SRC_JSON_EXTENDED_SHORTEST_DIGITS_H_

#include <string>

#include "docpeek/internal/value/binary_float.h"

namespace docpeek::internal {

// A decimal number, d.ddd * 10^exponent, where `digits` holds the d's.
struct Digits {
  std::string digits;
  int exponent = 0;
};

// Returns the fewest digits that read back as `value`, and the closest if there
// are several. `value` must be finite and not zero; its sign is ignored.
Digits shortest_digits(const BinaryFloat& value);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_EXTENDED_SHORTEST_DIGITS_H_
