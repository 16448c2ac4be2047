#include "docpeek/internal/value/decimal_text.h"

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/internal/base/reader.h"

namespace docpeek::internal {
namespace {

std::string_view take_digits(Reader& in) {
  return in.take_while([](char c) { return c >= '0' && c <= '9'; });
}

// Returns false if an exponent begins and has no digits.
bool take_exponent(Reader& in, std::string_view& exponent) {
  const char* const start = in.pos();
  if (!in.skip_if('e') && !in.skip_if('E')) return true;
  if (!in.skip_if('-')) in.skip_if('+');
  if (take_digits(in).empty()) return false;
  exponent = {start, in.pos()};
  return true;
}

// Returns the value of an exponent's text, such as "e-12". It saturates at
// 2^58, far beyond any count of digits that fits in memory.
int64_t exponent_value(std::string_view exponent) {
  constexpr int64_t kHuge = int64_t{1} << 58;
  int64_t value = 0;
  for (const char c : exponent) {
    if (c >= '0' && c <= '9') value = std::min(value * 10 + (c - '0'), kHuge);
  }
  return exponent.find('-') == std::string_view::npos ? value : -value;
}

// Returns number * 10^shift + digit, or nullopt if `number` is empty or the
// result needs more than 128 bits.
std::optional<absl::uint128> append(std::optional<absl::uint128> number,
                                    int64_t shift, unsigned digit) {
  constexpr absl::uint128 kTenth =
      absl::MakeUint128(0x1999999999999999, 0x9999999999999999);
  if (!number) return std::nullopt;
  absl::uint128 value = *number;
  for (; shift > 0 && value != 0; --shift) {
    if (value > kTenth) return std::nullopt;
    value *= 10;
  }
  if (value + digit < value) return std::nullopt;
  return value + digit;
}

}  // namespace

std::optional<DecimalText> parse_decimal(std::string_view text, Kind kind) {
  ABSL_ASSERT(kind == Kind::kIntegerText || kind == Kind::kFloatText ||
              kind == Kind::kFloat5Text);
  const bool json5 = kind == Kind::kFloat5Text;
  DecimalText number;
  Reader in(text);
  number.negative = in.skip_if('-');
  if (json5 && !number.negative) in.skip_if('+');
  number.magnitude = in.rest();
  if (json5 && (in.rest() == "NaN" || in.rest() == "Infinity")) {
    number.category =
        in.rest() == "NaN" ? FloatClass::kNan : FloatClass::kInfinite;
    return number;
  }

  number.whole = take_digits(in);
  if (number.whole.size() > 1 && number.whole[0] == '0') return std::nullopt;
  if (kind != Kind::kIntegerText) {
    number.has_point = in.skip_if('.');
    number.fraction = take_digits(in);
    if (!take_exponent(in, number.exponent)) return std::nullopt;
  }
  // JSON wants digits on both sides of a point, JSON5 on either.
  const bool has_digits =
      json5 ? !number.whole.empty() || !number.fraction.empty()
            : !number.whole.empty() &&
                  number.has_point != number.fraction.empty();
  if (!has_digits || !in.empty()) return std::nullopt;
  return number;
}

int64_t DecimalText::last_digit_exponent() const {
  return exponent_value(exponent) - static_cast<int64_t>(fraction.size());
}

DecimalValue evaluate(const DecimalText& text) {
  DecimalValue value;
  int64_t zeros = 0;  // Zeros seen since the last nonzero digit.
  for (const std::string_view part : {text.whole, text.fraction}) {
    for (const char c : part) {
      if (c == '0') {
        ++zeros;
        continue;
      }
      value.digit_count += value.digit_count == 0 ? 1 : zeros + 1;
      value.digits =
          append(value.digits, zeros + 1, static_cast<unsigned>(c - '0'));
      zeros = 0;
    }
  }
  if (value.digit_count > 0) {
    value.exponent = text.last_digit_exponent() + zeros;
  }
  return value;
}

std::optional<absl::uint128> DecimalValue::to_whole() const {
  return exponent < 0 ? std::nullopt : append(digits, exponent, 0);
}

}  // namespace docpeek::internal
