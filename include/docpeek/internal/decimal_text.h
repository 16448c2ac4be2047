// Numbers spelled in decimal, as JSON and JSON5 allow.

#ifndef DOCPEEK_INTERNAL_DECIMAL_TEXT_H_
#define DOCPEEK_INTERNAL_DECIMAL_TEXT_H_

#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/numeric/int128.h"
#include "docpeek/internal/binary_float.h"
#include "docpeek/internal/kind.h"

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
};

// Checks the syntax that `kind` promises: kIntegerText, kFloatText or
// kFloat5Text.
std::optional<DecimalText> parse_decimal(std::string_view text, Kind kind);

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

#endif  // DOCPEEK_INTERNAL_DECIMAL_TEXT_H_
