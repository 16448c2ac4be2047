#include "src/write/encoder.h"

#include <optional>

#include "docpeek/internal/value/decimal_text.h"

namespace docpeek::internal {

bool fits(const Integer& value, Kind kind) {
  const int bits = 8 * static_cast<int>(width(kind));
  if (kind >= Kind::kUint8) {
    return !value.negative && bit_width(value.magnitude) <= bits;
  }
  return bit_width(value.magnitude - (value.negative ? 1 : 0)) < bits;
}

std::optional<double> to_stored_double(Node number) {
  if (double quick = 0; read_short_float(number, quick)) return quick;
  const Result<double> value = to_floating<double>(number);
  if (!value) return std::nullopt;
  if (number.kind() == Kind::kFloat128) {
    const auto bits = to_bytes(*value);
    const BinaryFloat wide = unpack_float(number);
    const BinaryFloat narrow =
        unpack_float(Node::of(Kind::kFloat64, {bits.data(), bits.size()}));
    const int shift = narrow.exponent - wide.exponent;
    const bool is_exact =
        wide.significand == 0 ||
        (shift < 113 && wide.significand == narrow.significand << shift);
    if (!is_exact) return std::nullopt;
  } else if (*value == 0 && !is_binary_float(number.kind()) &&
             evaluate(*parse_decimal(number.bytes(), number.kind()))
                     .digit_count > 0) {
    return std::nullopt;
  }
  return *value;
}

}  // namespace docpeek::internal
