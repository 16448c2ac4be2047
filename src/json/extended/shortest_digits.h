// The fewest decimal digits that read back as the same float, for the widths
// that std::to_chars lacks: bfloat16, float16 and binary128.

#ifndef DOCPEEK_SRC_JSON_EXTENDED_SHORTEST_DIGITS_H_
#define DOCPEEK_SRC_JSON_EXTENDED_SHORTEST_DIGITS_H_

#include <string>

#include "docpeek/internal/value/binary_float.h"

namespace docpeek::internal {

// d.ddd * 10^exponent.
struct Digits {
  std::string digits;
  int exponent = 0;
};

// `value` is finite and not zero; its sign is ignored. Of several shortest
// answers this is the closest.
Digits shortest_digits(const BinaryFloat& value);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_EXTENDED_SHORTEST_DIGITS_H_
