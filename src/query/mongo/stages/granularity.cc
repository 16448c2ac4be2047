#include "src/query/mongo/stages/granularity.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "absl/strings/str_cat.h"
#include "docpeek/bson/decimal128.h"
#include "src/query/mongo/values/decimal.h"
#include "src/query/mongo/values/number.h"

namespace docpeek::internal::mongo {
namespace {

// These are the series of ISO 3 and IEC 60063, as MongoDB has them. Its R40
// lacks 335.
// clang-format off
constexpr auto kR20 = std::to_array({100, 112, 125, 140, 160, 180, 200, 224, 250, 280, 315, 355, 400, 450, 500, 560, 630, 710, 800, 900});
constexpr auto kOnlyInR40 = std::to_array({106, 118, 132, 150, 170, 190, 212, 236, 265, 300, 375, 425, 475, 530, 600, 670, 750, 850, 950});
constexpr auto kR80 = std::to_array({103, 109, 115, 122, 128, 136, 145, 155, 165, 175, 185, 195, 206, 218, 230, 243, 258, 272, 290, 307,
                                     325, 345, 365, 387, 412, 437, 462, 487, 515, 545, 575, 615, 650, 690, 730, 775, 825, 875, 925, 975});
constexpr auto kE24 = std::to_array({10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91});
// clang-format on

std::vector<int> every_nth(std::span<const int> series, size_t n) {
  std::vector<int> some;
  for (size_t i = 0; i < series.size(); i += n) some.push_back(series[i]);
  return some;
}

// E192 goes by a formula, but for one number.
std::vector<int> e192() {
  std::vector<int> series;
  for (int i = 0; i < 192; ++i) {
    const auto number =
        static_cast<int>(std::round(100 * std::pow(10, i / 192.0)));
    series.push_back(number == 919 ? 920 : number);
  }
  return series;
}

Number power_of_two_next_to(const Number& number, bool is_above) {
  const Number two = Number::whole(2);
  const auto is_beyond = [&](const Number& other) {
    return is_above ? std::is_gt(compare(other, number))
                    : std::is_lt(compare(other, number));
  };
  const auto power_at = [&](int64_t exponent) {
    return power(two, number.type == Number::Type::kDecimal
                          ? Number::of(decimal::from_integer(exponent))
                          : Number::whole(exponent));
  };
  // A decimal may be beyond the range of a double, so it is taken in two parts.
  const Decimal128 parts = number.to_decimal();
  const double logarithm = std::log2(static_cast<double>(parts.coefficient())) +
                           parts.exponent() * std::log2(10.0);
  int64_t exponent = std::llround(logarithm);
  if (!is_beyond(power_at(exponent))) exponent += is_above ? 1 : -1;
  return power_at(exponent);
}

}  // namespace

std::optional<Granularity> Granularity::named(std::string_view name) {
  Granularity series;
  std::vector<int>& decade = series.decade_;
  if (name == "R5") decade = {10, 16, 25, 40, 63};
  if (name == "1-2-5") decade = {10, 20, 50};
  if (name == "R10") decade = every_nth(kR20, 2);
  if (name == "R20") decade = every_nth(kR20, 1);
  if (name == "R40") {
    std::ranges::merge(kR20, kOnlyInR40, std::back_inserter(decade));
  }
  if (name == "R80") decade = every_nth(kR80, 1);
  for (const size_t count : {6U, 12U, 24U, 48U, 96U, 192U}) {
    if (name != absl::StrCat("E", count)) continue;
    decade = count <= kE24.size() ? every_nth(kE24, kE24.size() / count)
                                  : every_nth(e192(), 192 / count);
  }
  return decade.empty() && name != "POWERSOF2" ? std::nullopt
                                               : std::optional(series);
}

Number Granularity::next_to(const Number& number, bool is_above) const {
  if (number.is_zero() || !number.is_finite()) return number;
  if (is_powers_of_two()) return power_of_two_next_to(number, is_above);
  const auto in_type = [&](double real) {
    return number.type == Number::Type::kDecimal
               ? Number::of(Number::of(real).to_decimal())
               : Number::of(real);
  };
  const Number ten = in_type(10);
  Number scale = number.type == Number::Type::kDecimal
                     ? Number::of(decimal::from_integer(1))
                     : Number::of(1.0);
  const auto scaled = [&](int member) {
    return multiply(in_type(member), scale);
  };
  // The members that this holds for come before the one that is above.
  const auto is_low = [&](int member) {
    return is_above ? std::is_lteq(compare(scaled(member), number))
                    : std::is_lt(compare(scaled(member), number));
  };
  const Number step = number.type == Number::Type::kDecimal
                          ? Number::of(decimal::from_integer(10))
                          : ten;
  std::optional<Number> lower;  // The last member of the decade below.
  std::optional<Number> upper;  // The first of the decade above.
  for (; is_low(decade_.back()); scale = multiply(scale, step)) {
    lower = scaled(decade_.back());
  }
  for (; !lower && !is_low(decade_.front()) && !scale.is_zero();
       scale = divide(scale, step)) {
    upper = scaled(decade_.front());
  }
  const auto high = std::ranges::partition_point(decade_, is_low);
  if (is_above) {
    return high == decade_.end() ? upper.value_or(number) : scaled(*high);
  }
  return high == decade_.begin() ? lower.value_or(number)
                                 : scaled(*std::prev(high));
}

}  // namespace docpeek::internal::mongo
