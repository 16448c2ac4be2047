#include "src/value/number_as.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>

#include "absl/numeric/int128.h"
#include "docpeek/internal/value/binary_float.h"
#include "src/json/extended/number_text.h"
#include "src/value/value_access.h"
#include "src/write/encoder.h"

namespace docpeek::internal {
namespace {

using Bits = std::optional<absl::uint128>;

// Takes apart an integer or a float. Text that is no double gives nullopt.
std::optional<BinaryFloat> take_apart(const Node& number) {
  if (is_binary_float(number.kind())) return unpack_float(number);
  if (is_integer(number.kind())) {
    const Result<Integer> whole = to_integer(number);
    if (!whole) return std::nullopt;
    return BinaryFloat{.significand = whole->magnitude,
                       .negative = whole->negative};
  }
  const std::optional<double> real = spelled_double(number);
  if (!real) return std::nullopt;
  return unpack_float(ValueAccess::node(Value(*real)));
}

// Returns `value` as an IEEE 754 float with fields of these sizes, if it is
// exactly one.
Bits put_together(BinaryFloat value, int exponent_bits, int fraction_bits) {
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

Bits as_float(Kind kind, const Node& number) {
  const std::optional<BinaryFloat> value = take_apart(number);
  if (!value) return std::nullopt;
  switch (kind) {
      // clang-format off
    case Kind::kBfloat16: return put_together(*value, 8, 7);
    case Kind::kFloat16:  return put_together(*value, 5, 10);
    case Kind::kFloat32:  return put_together(*value, 8, 23);
    case Kind::kFloat64:  return put_together(*value, 11, 52);
    default:              return put_together(*value, 15, 112);
      // clang-format on
  }
}

Bits as_integer(Kind kind, const Node& number) {
  if (!is_integer(number.kind())) return std::nullopt;
  const Result<Integer> whole = to_integer(number);
  if (!whole || !fits(*whole, kind)) return std::nullopt;
  return whole->negative ? -whole->magnitude : whole->magnitude;
}

Bits as_decimal(const Value& number) {
  NumberText spelled;
  if (spelled.spell(ValueAccess::node(number))) return std::nullopt;
  const absl::StatusOr<Decimal128> decimal = Decimal128::parse(spelled.text());
  if (!decimal.ok() || Value(*decimal) != number) return std::nullopt;
  return decimal->bits;
}

}  // namespace

bool append_as(Kind kind, const Value& number, std::string& bytes) {
  const Node node = ValueAccess::node(number);
  if (node.kind() == kind) {
    bytes += node.bytes();
    return true;
  }
  if (!number.is_integer() && !number.is_float()) return false;
  Bits bits;
  size_t size = width(kind);
  if (kind == Kind::kDecimal128) {
    bits = as_decimal(number);
    size = sizeof(absl::uint128);
  } else {
    bits = is_integer(kind) ? as_integer(kind, node) : as_float(kind, node);
  }
  if (bits) bytes.append(to_bytes(*bits).data(), size);
  return bits.has_value();
}

}  // namespace docpeek::internal
