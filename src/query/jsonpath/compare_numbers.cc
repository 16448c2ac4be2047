#include "src/query/jsonpath/compare_numbers.h"

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <ranges>
#include <string>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "docpeek/bson/decimal128.h"
#include "docpeek/internal/value/binary_float.h"
#include "docpeek/internal/value/check.h"
#include "docpeek/internal/value/decimal_text.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/value/text.h"
#include "src/query/jsonpath/compare.h"

namespace docpeek::internal::query {
namespace {

// The exact value of a number of any kind. A finite one is sign * 0.digits *
// 10^exponent.
struct Exact {
  FloatClass category = FloatClass::kFinite;
  int sign = 0;
  int64_t exponent = 0;
  std::string digits;  // No zero at either end.
};

// Returns the Exact for digits * 10^exponent, with the zeros at both ends of
// `digits` removed.
Exact make_exact(bool negative, std::string digits, int64_t exponent,
                 FloatClass category = FloatClass::kFinite) {
  const int sign = negative ? -1 : 1;
  if (category != FloatClass::kFinite) return {category, sign, INT64_MAX, ""};
  digits.erase(0, digits.find_first_not_of('0'));
  if (digits.empty()) return {};
  exponent += static_cast<int64_t>(digits.size());
  digits.erase(digits.find_last_not_of('0') + 1);
  return {category, sign, exponent, std::move(digits)};
}

// Converts a binary float to its exact decimal value. Since 2^-n is 5^n *
// 10^-n, this needs only multiplication, and no long division.
Exact exact_float(const BinaryFloat& value, BudgetMeter& meter) {
  constexpr uint64_t kBase = 1'000'000'000;
  constexpr int kPowersAtOnce = 13;  // 5^13 * kBase fits 64 bits.
  std::vector<uint64_t> limbs;       // In base kBase, lowest first.
  for (absl::uint128 rest = value.significand; rest != 0; rest /= kBase) {
    limbs.push_back(absl::Uint128Low64(rest % kBase));
  }
  for (int left = std::abs(value.exponent);
       left > 0 && meter.spend(limbs.size() / 8);) {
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

// Returns the exact value of `node`, which must be a valid number.
Exact exact(const Node& node, BudgetMeter& meter) {
  if (is_binary_float(node.kind())) {
    return exact_float(unpack_float(node), meter);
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

Outcomes compare_exact(const Exact& a, const Exact& b) {
  if (a.category == FloatClass::kNan || b.category == FloatClass::kNan) {
    return kUnordered;
  }
  if (a.sign != b.sign) return outcome_of(a.sign, b.sign);
  const auto first = std::tie(a.exponent, a.digits);
  const auto second = std::tie(b.exponent, b.digits);
  return a.sign < 0 ? outcome_of(second, first) : outcome_of(first, second);
}

// Whether `literal` rounds to the float `value`: it lies between the midpoints
// to the float's neighbours, or on one of them if the float is even.
bool rounds_to(const Exact& literal, const BinaryFloat& value,
               BudgetMeter& meter) {
  if (value.significand == 0) return false;
  BinaryFloat inner = value;
  BinaryFloat outer = value;
  inner.exponent = outer.exponent = value.exponent - 2;
  inner.significand = value.significand * 4 - (value.closer_below ? 1 : 2);
  outer.significand = value.significand * 4 + 2;
  const int sides = compare_exact(literal, exact_float(inner, meter)) |
                    compare_exact(literal, exact_float(outer, meter));
  return sides == (kLess | kGreater) ||
         ((sides & kEqual) != 0 && (value.significand & 1) == 0);
}

}  // namespace

Outcomes compare_numbers(const Node& a, const Node& b, BudgetMeter& meter) {
  meter.spend((a.size() + b.size()) / 4);  // Digits cost more than other bytes.
  const bool rounds = b.kind() == Kind::kFloatText &&
                      b.detail() == kRoundsToFloats &&
                      is_binary_float(a.kind());
  // Rounding to double never reverses an order, so two numbers whose doubles
  // differ usually need no exact comparison.
  const Result<double> first = to_floating<double>(a);
  const Result<double> second = to_floating<double>(b);
  if (first && second) {
    const Outcomes outcome = outcome_of(*first, *second);
    const bool doubles_decide =
        a.kind() == Kind::kFloat64 && (rounds || b.kind() == Kind::kFloat64);
    if (doubles_decide || (outcome != kEqual && !rounds)) return outcome;
    if (const Result<float> narrow = to_floating<float>(b);
        rounds && a.kind() == Kind::kFloat32 && narrow) {
      return outcome_of(a.load<float>(), *narrow);
    }
  }
  for (const Node& node : {a, b}) {
    if (const Fault fault = check_scalar(node)) {
      meter.fail(node.origin.error(fault));
      return kUnordered;
    }
  }
  const Result<Integer> whole = to_integer(a);
  if (whole && *whole == to_integer(b).value_or(Integer{0, true})) {
    return kEqual;
  }
  meter.spend(16);
  const Exact other = exact(b, meter);
  if (rounds && rounds_to(other, unpack_float(a), meter)) return kEqual;
  return compare_exact(exact(a, meter), other);
}

}  // namespace docpeek::internal::query
