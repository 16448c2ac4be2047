#include "docpeek/internal/value/binary_float.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>

#include "absl/base/macros.h"
#include "src/core/value/pack_float.h"

namespace docpeek::internal {
namespace {

BinaryFloat unpack(absl::uint128 bits, int exponent_bits, int fraction_bits) {
  const absl::uint128 hidden_bit = absl::uint128(1) << fraction_bits;
  const absl::uint128 fraction = bits & (hidden_bit - 1);
  const int all_ones = (1 << exponent_bits) - 1;
  const int biased = static_cast<int>(bits >> fraction_bits) & all_ones;

  BinaryFloat value;
  value.negative = (bits >> (exponent_bits + fraction_bits)) != 0;
  if (biased == all_ones) {
    value.category = fraction == 0 ? FloatClass::kInfinite : FloatClass::kNan;
    return value;
  }
  value.significand = biased == 0 ? fraction : fraction | hidden_bit;
  value.exponent = std::max(biased, 1) - all_ones / 2 - fraction_bits;
  value.closer_below = fraction == 0 && biased > 1;
  return value;
}

// Returns `value` as an IEEE 754 float with fields of these sizes, if it is
// exactly one.
std::optional<absl::uint128> pack(BinaryFloat value, int exponent_bits,
                                  int fraction_bits) {
  const absl::uint128 one = 1;
  const int all_ones = (1 << exponent_bits) - 1;
  const absl::uint128 sign =
      value.negative ? one << (exponent_bits + fraction_bits) : 0;
  if (value.category != FloatClass::kFinite) {
    const absl::uint128 quiet =
        value.category == FloatClass::kNan ? one << (fraction_bits - 1) : 0;
    return sign | absl::uint128(all_ones) << fraction_bits | quiet;
  }
  if (value.significand == 0) return sign;
  for (; (value.significand & 1) == 0; ++value.exponent) {
    value.significand >>= 1;
  }
  // A subnormal number has the scale of the biased exponent 1.
  const int bias = all_ones / 2;
  const int biased =
      std::max(value.exponent + bit_width(value.significand) - 1 + bias, 1);
  const int shift = value.exponent - (biased - bias - fraction_bits);
  if (biased >= all_ones || shift < 0) return std::nullopt;
  // The leading bit of a normal number carries into the exponent's field.
  return sign | ((absl::uint128(biased - 1) << fraction_bits) +
                 (value.significand << shift));
}

// Returns value / 2^shift, rounded to nearest with ties to even. A shift that
// is not positive returns `value`.
absl::uint128 shift_rounding(absl::uint128 value, int shift) {
  if (shift <= 0) return value;
  if (shift > bit_width(value)) return 0;
  const absl::uint128 half = absl::uint128(1) << (shift - 1);
  const absl::uint128 kept = value >> (shift - 1) >> 1;
  const bool above_half = (value & (half - 1)) != 0;
  const bool up = (value & half) != 0 && (above_half || (kept & 1) != 0);
  return up ? kept + 1 : kept;
}

template <class T>
T round_magnitude(const BinaryFloat& value) {
  using Limits = std::numeric_limits<T>;
  if (value.category == FloatClass::kNan) return Limits::quiet_NaN();
  if (value.category == FloatClass::kInfinite) return Limits::infinity();
  // The power of two of the lowest significand bit in a T of this magnitude.
  const int last_bit = std::max(value.exponent + bit_width(value.significand),
                                Limits::min_exponent) -
                       Limits::digits;
  const int shift = std::max(last_bit - value.exponent, 0);
  const absl::uint128 kept = shift_rounding(value.significand, shift);
  return std::ldexp(static_cast<T>(absl::Uint128Low64(kept)),
                    value.exponent + shift);
}

}  // namespace

BinaryFloat unpack_float(const Node& node) {
  ABSL_ASSERT(is_binary_float(node.kind()));
  switch (node.kind()) {
    case Kind::kBfloat16:
      return unpack(node.load<uint16_t>(), 8, 7);
    case Kind::kFloat16:
      return unpack(node.load<uint16_t>(), 5, 10);
    case Kind::kFloat32:
      return unpack(node.load<uint32_t>(), 8, 23);
    case Kind::kFloat64:
      return unpack(node.load<uint64_t>(), 11, 52);
    default:
      return unpack(node.load<absl::uint128>(), 15, 112);
  }
}

std::optional<absl::uint128> pack_float(const BinaryFloat& value, Kind kind) {
  ABSL_ASSERT(is_binary_float(kind));
  switch (kind) {
      // clang-format off
    case Kind::kBfloat16: return pack(value, 8, 7);
    case Kind::kFloat16:  return pack(value, 5, 10);
    case Kind::kFloat32:  return pack(value, 8, 23);
    case Kind::kFloat64:  return pack(value, 11, 52);
    default:              return pack(value, 15, 112);
      // clang-format on
  }
}

int bit_width(absl::uint128 value) {
  const uint64_t high = absl::Uint128High64(value);
  return high != 0 ? 128 - std::countl_zero(high)
                   : 64 - std::countl_zero(absl::Uint128Low64(value));
}

template <class T>
T round_to(const BinaryFloat& value) {
  const T magnitude = round_magnitude<T>(value);
  return value.negative ? -magnitude : magnitude;
}

template float round_to(const BinaryFloat&);
template double round_to(const BinaryFloat&);

}  // namespace docpeek::internal
