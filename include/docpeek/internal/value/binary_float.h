// IEEE 754 binary floats of every width, taken apart.

#ifndef DOCPEEK_INTERNAL_VALUE_BINARY_FLOAT_H_
#define DOCPEEK_INTERNAL_VALUE_BINARY_FLOAT_H_

#include <cstdint>

#include "absl/numeric/int128.h"
#include "docpeek/internal/wire/node.h"

namespace docpeek::internal {

enum class FloatClass : uint8_t { kFinite, kInfinite, kNan };

// A binary float of any width, taken apart. If it is finite, its magnitude is
// significand * 2^exponent.
struct BinaryFloat {
  absl::uint128 significand = 0;
  int exponent = 0;
  bool negative = false;
  FloatClass category = FloatClass::kFinite;
  // Whether the next float towards zero is half as far away as the next one
  // away from it, as happens at powers of two.
  bool closer_below = false;
};

constexpr bool is_binary_float(Kind kind) {
  return is_between(kind, Kind::kBfloat16, Kind::kFloat128);
}

// Takes apart the float in `node`, whose kind must satisfy is_binary_float().
BinaryFloat unpack_float(const Node& node);

int bit_width(absl::uint128 value);

// Rounds to nearest, ties to even. Overflow gives infinity. T is float or
// double.
template <class T>
T round_to(const BinaryFloat& value);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_VALUE_BINARY_FLOAT_H_
