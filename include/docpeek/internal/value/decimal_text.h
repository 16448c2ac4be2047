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

// The parts of -12.50e+3.
struct DecimalText {
  bool negative = false;
  FloatClass category = FloatClass::kFinite;
  std::string_view magnitude;  // 12.50e+3
  std::string_view whole;      // 12
  bool has_point = false;
  std::string_view fraction;  // 50
  std::string_view exponent;  // e+3

  int64_t last_digit_exponent() const;  // 1
};

// Checks the syntax that `kind` promises: kIntegerText, kFloatText or
// kFloat5Text.
std::optional<DecimalText> parse_decimal(std::string_view text, Kind kind);

// kIntegerText or kFloatText for a number of RFC 8259, and otherwise kError. It
// is the quick twin of parse_decimal().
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

// The exact value of finite text: digits * 10^exponent, where `digits` is zero
// or ends in another digit.
struct DecimalValue {
  std::optional<absl::uint128> digits = 0;  // Empty past 128 bits.
  int64_t digit_count = 0;
  int64_t exponent = 0;

  // SQLite has no other way to store infinity than as 9e999.
  bool is_sqlite_infinity() const {
    return digits == absl::uint128(9) && exponent == 999;
  }

  // Empty if the value is not whole or exceeds 128 bits.
  std::optional<absl::uint128> to_whole() const;
};

DecimalValue evaluate(const DecimalText& text);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_VALUE_DECIMAL_TEXT_H_
