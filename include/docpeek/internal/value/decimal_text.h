// Numbers spelled in decimal, as JSON and JSON5 allow.

#ifndef DOCPEEK_INTERNAL_VALUE_DECIMAL_TEXT_H_
#define DOCPEEK_INTERNAL_VALUE_DECIMAL_TEXT_H_

#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/numeric/int128.h"
#include "docpeek/internal/base/reader.h"
#include "docpeek/internal/value/binary_float.h"
#include "docpeek/internal/wire/kind.h"

namespace docpeek::internal {

// A decimal number's text, split into parts. The fields show those of
// -12.50e+3.
struct DecimalText {
  bool negative = false;
  FloatClass category = FloatClass::kFinite;
  std::string_view magnitude;  // 12.50e+3
  std::string_view whole;      // 12
  bool has_point = false;
  std::string_view fraction;  // 50
  std::string_view exponent;  // e+3

  // The power of ten that the last digit stands for: 1 for -12.50e+3.
  int64_t last_digit_exponent() const;
};

// Splits `text` into its parts, or returns nullopt if it breaks the syntax that
// `kind` promises. `kind` is kIntegerText, kFloatText or kFloat5Text.
std::optional<DecimalText> parse_decimal(std::string_view text, Kind kind);

// Returns kIntegerText or kFloatText for a number of RFC 8259, and otherwise
// kError. It is the quick twin of parse_decimal().
DOCPEEK_INLINE Kind classify_json_number(std::string_view text) {
  Reader in(text);
  const auto digits = [&] {
    return in.take_while([](char c) { return c >= '0' && c <= '9'; }).size();
  };
  in.skip_if('-');
  if (!in.skip_if('0') && digits() == 0) return Kind::kError;
  if (in.empty()) return Kind::kIntegerText;
  if (in.skip_if('.') && digits() == 0) return Kind::kError;
  if (in.skip_if('e') || in.skip_if('E')) {
    if (!in.skip_if('-')) in.skip_if('+');
    if (digits() == 0) return Kind::kError;
  }
  return in.empty() ? Kind::kFloatText : Kind::kError;
}

// The exact magnitude of finite decimal text: digits * 10^exponent. Trailing
// zeros go into the exponent, so `digits` ends in 0 only if it is zero.
struct DecimalValue {
  std::optional<absl::uint128> digits = 0;  // Empty past 128 bits.
  int64_t digit_count = 0;
  int64_t exponent = 0;

  // Whether the value is 9e999, which SQLite stores for infinity because it has
  // no other way.
  bool is_sqlite_infinity() const {
    return digits == absl::uint128(9) && exponent == 999;
  }

  // Returns the value as an integer, or nullopt if it is not whole or exceeds
  // 128 bits.
  std::optional<absl::uint128> to_whole() const;
};

// Computes the exact magnitude of `text`, which must be finite.
DecimalValue evaluate(const DecimalText& text);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_VALUE_DECIMAL_TEXT_H_
