#include "src/core/value/exact_number.h"

#include <algorithm>
#include <compare>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <ranges>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/strings/str_cat.h"
#include "docpeek/bson/decimal128.h"
#include "docpeek/internal/value/decimal_text.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/value/text.h"

namespace docpeek::internal {
namespace {

// Returns the ExactNumber for digits * 10^exponent, with the zeros at both ends
// of `digits` removed.
ExactNumber make_exact(bool negative, std::string digits, int64_t exponent,
                       FloatClass category = FloatClass::kFinite) {
  const int sign = negative ? -1 : 1;
  if (category != FloatClass::kFinite) return {category, sign, INT64_MAX, ""};
  digits.erase(0, digits.find_first_not_of('0'));
  if (digits.empty()) return {};
  exponent += static_cast<int64_t>(digits.size());
  digits.erase(digits.find_last_not_of('0') + 1);
  return {category, sign, exponent, std::move(digits)};
}

}  // namespace

// Converts a binary float to its exact decimal value. Since 2^-n is 5^n *
// 10^-n, this needs only multiplication, and no long division.
ExactNumber ExactNumber::of(const BinaryFloat& value, uint64_t& work) {
  constexpr uint64_t kBase = 1'000'000'000;
  constexpr int kPowersAtOnce = 13;  // 5^13 * kBase fits 64 bits.
  std::vector<uint64_t> limbs;       // In base kBase, lowest first.
  for (absl::uint128 rest = value.significand; rest != 0; rest /= kBase) {
    limbs.push_back(absl::Uint128Low64(rest % kBase));
  }
  for (int left = std::abs(value.exponent); left > 0;
       work += limbs.size() / 8) {
    uint64_t factor = 1;
    for (int i = 0; i < kPowersAtOnce && left > 0; ++i, --left) {
      factor *= value.exponent < 0 ? 5 : 2;
    }
    uint64_t carry = 0;
    for (uint64_t& limb : limbs) {
      carry += limb * factor;
      limb = carry % kBase;
      carry /= kBase;
    }
    for (; carry != 0; carry /= kBase) limbs.push_back(carry % kBase);
  }
  std::string digits;
  for (const uint64_t limb : std::views::reverse(limbs)) {
    absl::StrAppend(&digits, absl::Dec(limb, absl::kZeroPad9));
  }
  return make_exact(value.negative, std::move(digits),
                    std::min(value.exponent, 0), value.category);
}

ExactNumber ExactNumber::of(const Node& node, uint64_t& work) {
  ABSL_ASSERT(is_number(node.kind()));
  if (const std::optional<double> real = spelled_double(node)) {
    const auto bytes = to_bytes(*real);
    return of(
        unpack_float(Node::of(Kind::kFloat64, {bytes.data(), bytes.size()})),
        work);
  }
  if (is_binary_float(node.kind())) {
    return of(unpack_float(node), work);
  }
  if (node.kind() == Kind::kDecimal128) {
    const Decimal128 value{node.load<absl::uint128>()};
    const FloatClass special =
        value.is_nan() ? FloatClass::kNan : FloatClass::kInfinite;
    return make_exact(
        value.is_negative(), Integer::of(value.coefficient()).to_string(),
        value.exponent(),
        value.is_nan() || value.is_infinite() ? special : FloatClass::kFinite);
  }
  if (is_integer(node.kind()) && node.kind() != Kind::kIntegerText) {
    const Integer value = to_integer(node).value_or(Integer());
    return make_exact(value.negative, Integer::of(value.magnitude).to_string(),
                      0);
  }
  DecimalText text =
      parse_decimal(node.bytes(), node.kind()).value_or(DecimalText());
  if (is_float(node.kind()) && evaluate(text).is_sqlite_infinity()) {
    text.category = FloatClass::kInfinite;
  }
  return make_exact(text.negative,
                    absl::StrCat(as_absl(text.whole), as_absl(text.fraction)),
                    text.last_digit_exponent(), text.category);
}

std::partial_ordering ExactNumber::compare(const ExactNumber& other) const {
  if (category == FloatClass::kNan || other.category == FloatClass::kNan) {
    return std::partial_ordering::unordered;
  }
  if (sign != other.sign) return sign <=> other.sign;
  const auto first = std::tie(exponent, digits);
  const auto second = std::tie(other.exponent, other.digits);
  return sign < 0 ? second <=> first : first <=> second;
}

std::optional<double> as_double(const Node& node) {
  if (node.kind() == Kind::kFloat64) return node.load<double>();
  return spelled_double(node);
}

std::partial_ordering compare_numbers(const Node& a, const Node& b,
                                      uint64_t& work) {
  ABSL_ASSERT(is_number(a.kind()) && is_number(b.kind()));
  if (int64_t x = 0, y = 0;
      read_small_integer(a, x) && read_small_integer(b, y)) {
    return x <=> y;
  }
  work += (a.size() + b.size()) / 4;  // Digits cost more than other bytes.
  if (const std::optional<double> x = as_double(a)) {
    if (const std::optional<double> y = as_double(b)) return *x <=> *y;
  }
  // Rounding to double never reverses an order, so two numbers whose doubles
  // differ need no exact comparison.
  const Result<double> first = to_floating<double>(a);
  const Result<double> second = to_floating<double>(b);
  if (first && second && *first != *second) return *first <=> *second;
  if (const Result<Integer> x = to_integer(a), y = to_integer(b);
      x && y && *x == *y) {
    return std::partial_ordering::equivalent;
  }
  work += 16;
  return ExactNumber::of(a, work).compare(ExactNumber::of(b, work));
}

}  // namespace docpeek::internal
