#include "src/json/extended/number_text.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <concepts>
#include <cstddef>
#include <cstdlib>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

#include "absl/base/macros.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/value/check.h"
#include "docpeek/internal/value/decimal_text.h"
#include "docpeek/internal/value/getter.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/value/text.h"
#include "src/json/extended/shortest_digits.h"

namespace docpeek::internal {
namespace {

// A float is printed without an exponent from 10^-4 up to about where its type
// no longer holds every integer. Past that, plain notation would need more
// digits than the shortest form.
constexpr int kSmallestPlain = -4;
constexpr int kFloatPlainDigits = 7;
constexpr int kDoublePlainDigits = 16;

template <class T>
constexpr T power_of_ten(int exponent) {
  double power = 1;
  for (int i = 0; i < exponent || i < -exponent; ++i) power *= 10;
  return static_cast<T>(exponent < 0 ? 1 / power : power);
}

std::string lay_out(Digits number, int plain_digits) {
  std::string& text = number.digits;
  if (number.exponent < kSmallestPlain || number.exponent >= plain_digits) {
    if (text.size() > 1) text.insert(1, 1, '.');
    return absl::StrCat(text, number.exponent < 0 ? "E-" : "E+",
                        absl::Dec(std::abs(number.exponent), absl::kZeroPad2));
  }
  if (number.exponent < 0) {
    text.insert(0, static_cast<size_t>(-number.exponent), '0');
  }
  const size_t whole = static_cast<size_t>(std::max(number.exponent, 0)) + 1;
  if (text.size() <= whole) text.resize(whole + 1, '0');
  return text.insert(whole, 1, '.');
}

}  // namespace

Fault NumberText::spell(const Node& number) {
  ABSL_ASSERT(is_integer(number.kind()) || is_float(number.kind()));
  finite_ = true;
  if (number.kind() == Kind::kFloat64) {
    spell_native(number.load<double>());
  } else if (number.kind() == Kind::kFloat32) {
    spell_native(number.load<float>());
  } else if (is_binary_float(number.kind())) {
    spell_other_width(unpack_float(number), number.kind() == Kind::kFloat128);
  } else if (is_float(number.kind()) || number.kind() == Kind::kIntegerText) {
    return spell_decimal(number);
  } else {
    return spell_integer(number);
  }
  return {};
}

Fault NumberText::spell_integer(const Node& number) {
  static_assert(sizeof(short_text_) >= Integer::kMaxTextSize);
  const Result<Integer> integer = to_integer(number);
  // Only malformed hexadecimal text fails here; check_scalar() says why.
  if (!integer.ok()) return check_scalar(number);
  text_ = {short_text_.data(), integer->write(short_text_.data())};
  return {};
}

Fault NumberText::spell_decimal(const Node& number) {
  const std::optional<DecimalText> parts =
      parse_decimal(number.bytes(), number.kind());
  if (!parts) return {&kBadNumber, number.start()};
  if (number.kind() != Kind::kFloat5Text) {
    text_ = number.bytes();
  } else if (parts->category != FloatClass::kFinite) {
    spell_special(parts->category, parts->negative);
  } else {
    const auto or_zero = [](std::string_view digits) {
      return as_absl(digits.empty() ? "0" : digits);
    };
    long_text_ =
        absl::StrCat(parts->negative ? "-" : "", or_zero(parts->whole));
    if (parts->has_point) {
      absl::StrAppend(&long_text_, ".", or_zero(parts->fraction));
    }
    text_ = long_text_ += parts->exponent;
  }
  return {};
}

template <class T>
void NumberText::spell_native(T value) {
  if (!std::isfinite(value)) {
    spell_special(std::isnan(value) ? FloatClass::kNan : FloatClass::kInfinite,
                  value < 0);
    return;
  }
  constexpr T kLow = power_of_ten<T>(kSmallestPlain);
  constexpr T kHigh = power_of_ten<T>(
      std::same_as<T, float> ? kFloatPlainDigits : kDoublePlainDigits);
  const bool plain =
      value == 0 || (std::abs(value) >= kLow && std::abs(value) < kHigh);
  char* const begin = short_text_.data();
  char* end = std::to_chars(begin, begin + short_text_.size(), value,
                            plain ? std::chars_format::fixed
                                  : std::chars_format::scientific)
                  .ptr;
  if (!plain) {
    std::replace(begin, end, 'e', 'E');
  } else if (std::find(begin, end, '.') == end) {
    *end++ = '.';
    *end++ = '0';
  }
  text_ = {begin, end};
}

void NumberText::spell_other_width(const BinaryFloat& value, bool is_wide) {
  // A float holds any 16-bit float exactly. Whole ones print in full, as
  // 65504.0 is no longer than 65500.0.
  const auto single = round_to<float>(value);
  const bool is_plain_whole =
      !is_wide && single == std::trunc(single) &&
      std::abs(single) < power_of_ten<float>(kFloatPlainDigits);
  if (value.significand == 0 || is_plain_whole) {
    spell_native(single);
    return;
  }
  long_text_ = lay_out(shortest_digits(value),
                       is_wide ? kDoublePlainDigits : kFloatPlainDigits);
  if (value.negative) long_text_.insert(0, 1, '-');
  text_ = long_text_;
}

void NumberText::spell_special(FloatClass category, bool negative) {
  finite_ = false;
  if (category == FloatClass::kNan) {
    text_ = "NaN";
  } else {
    text_ = negative ? "-Infinity" : "Infinity";
  }
}

bool underflows_double(const Node& number, double rounded) {
  if (rounded != 0 || has_fixed_width(number.kind())) return false;
  const std::string_view text = number.bytes();
  return text.find_first_of("123456789") < text.find_first_of("eE");
}

}  // namespace docpeek::internal
