#include "src/value/number_as.h"

#include <cstddef>
#include <optional>
#include <string>

#include "absl/numeric/int128.h"
#include "docpeek/internal/value/binary_float.h"
#include "src/core/value/pack_float.h"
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

Bits as_float(Kind kind, const Node& number) {
  const std::optional<BinaryFloat> value = take_apart(number);
  return value ? pack_float(*value, kind) : std::nullopt;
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
