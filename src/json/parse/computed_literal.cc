#include "src/json/parse/computed_literal.h"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

#include "src/core/value/date_text.h"
#include "src/core/value/read_chars.h"

namespace docpeek::internal {
namespace {

constexpr Cause kNotComputable = malformed(
    "only + - * / and % on numbers and on the times of dates are computed, to "
    "a finite result");

struct Operand {
  double number = 0;
  bool is_date = false;
};

// NOLINTBEGIN(misc-no-recursion): `depth_` bounds it.
class Calculator {
 public:
  explicit Calculator(const Lexer& in) : in_(in) {}

  Lexer& lexer() { return in_; }
  // Whether it has met more than a literal that stands for itself.
  bool has_computed() const { return has_computed_; }

  std::optional<Operand> sum() { return chain("+-", &Calculator::product); }

 private:
  std::optional<Operand> product() {
    return chain("*/%", &Calculator::operand);
  }

  std::optional<Operand> chain(std::string_view signs,
                               std::optional<Operand> (Calculator::*part)()) {
    std::optional<Operand> left = (this->*part)();
    while (left) {
      const auto* const sign = std::ranges::find_if(
          signs, [this](char c) { return in_.skip_if(c); });
      if (sign == signs.end()) break;
      has_computed_ = true;
      const std::optional<Operand> right = (this->*part)();
      // To add to a date would join text.
      if (!right || (*sign == '+' && (left->is_date || right->is_date))) {
        return std::nullopt;
      }
      left = {apply(*sign, left->number, right->number)};
    }
    return left;
  }

  static double apply(char sign, double a, double b) {
    if (sign == '+') return a + b;
    if (sign == '-') return a - b;
    if (sign == '*') return a * b;
    if (b == 0) return std::numeric_limits<double>::quiet_NaN();
    return sign == '/' ? a / b : std::fmod(a, b);
  }

  std::optional<Operand> operand() {
    constexpr int kMaxDepthOfOperands = 64;
    if (++depth_ > kMaxDepthOfOperands) return std::nullopt;
    std::optional<Operand> value;
    if (in_.skip_if('-')) {
      const bool is_literal = !in_.reader().rest().starts_with(' ');
      value = operand();
      if (value) has_computed_ = has_computed_ || value->is_date || !is_literal;
      if (value) value = {-value->number};
    } else if (in_.skip_if('(')) {
      has_computed_ = true;
      value = sum();
      if (!in_.skip_if(')')) value.reset();
    } else {
      value = primary();
    }
    if (value && value->is_date && in_.skip_if('.')) {
      has_computed_ = true;
      value = call_of("getTime") || call_of("valueOf")
                  ? std::optional(Operand{value->number})
                  : std::nullopt;
    }
    --depth_;
    return value;
  }

  bool call_of(std::string_view name) {
    return in_.reader().skip_if(name) && in_.skip_if('(') && in_.skip_if(')');
  }

  std::optional<Operand> primary() {
    Reader& text = in_.reader();
    const auto now = static_cast<double>(in_.now().value_or(0));
    if (call_of("Date.now")) {
      has_computed_ = true;
      return Operand{now};
    }
    const bool is_new = text.skip_if("new ");
    in_.skip_space();
    if (text.skip_if("ISODate") || (is_new && text.skip_if("Date"))) {
      return in_.skip_if('(') ? date(now) : std::nullopt;
    }
    // A number that begins with 0 and a digit would be octal.
    const std::string_view rest = text.rest();
    const size_t digits =
        std::min(rest.find_first_not_of("0123456789"), rest.size());
    if (is_new || (digits == 0 && !rest.starts_with('.')) ||
        (digits > 1 && rest[0] == '0')) {
      return std::nullopt;
    }
    double number = 0;
    const auto [end, error] = read_chars({text.pos(), text.end()}, number);
    text.resume_at(end);
    return error == std::errc() ? std::optional(Operand{number}) : std::nullopt;
  }

  // Reads from past the opening parenthesis.
  std::optional<Operand> date(double now) {
    if (in_.skip_if(')')) {
      has_computed_ = true;
      return Operand{now, true};
    }
    std::optional<Operand> time;
    if (std::string quoted; !in_.at_string()) {
      time = sum();
    } else if (!in_.string(quoted)) {
      const std::optional<DateTime> given =
          parse_date(std::string_view(quoted).substr(1, quoted.size() - 2));
      if (given) time = {static_cast<double>(given->milliseconds)};
    }
    return time && in_.skip_if(')')
               ? std::optional(Operand{std::trunc(time->number), true})
               : std::nullopt;
  }

  Lexer in_;
  int depth_ = 0;
  bool has_computed_ = false;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

Fault read_computed_literal(Lexer& in, std::string& json) {
  if (!in.now()) return {};
  Calculator calculator(in);
  const std::optional<Operand> value = calculator.sum();
  if (!calculator.has_computed()) return {};
  const bool is_whole = value && std::fabs(value->number) <= 0x1p53 &&
                        value->number == std::trunc(value->number);
  if (!value || !std::isfinite(value->number) ||
      (value->is_date && !is_whole)) {
    return {&kNotComputable, in.reader().pos()};
  }
  in = calculator.lexer();
  if (is_whole) {
    json = std::to_string(static_cast<int64_t>(value->number));
    if (value->is_date) json = R"({"$date":{"$numberLong":")" + json + R"("}})";
    return {};
  }
  std::array<char, 32> text{};
  json.assign(text.data(),
              std::to_chars(text.data(), text.data() + text.size(),
                            value->number, std::chars_format::scientific)
                  .ptr);
  return {};
}

}  // namespace docpeek::internal
