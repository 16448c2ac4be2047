#include "src/query/mongo/values/number.h"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <functional>
#include <optional>
#include <utility>

#include "absl/base/macros.h"
#include "absl/numeric/int128.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/values/decimal.h"

namespace docpeek::internal::mongo {
namespace {

// Applies an operation in the widest type of the two numbers. `overflows` is as
// __builtin_add_overflow.
template <class OnIntegers, class OnDoubles>
Number in_widest_type(const Number& a, const Number& b, OnIntegers overflows,
                      OnDoubles on_doubles,
                      Decimal128 (*on_decimals)(Decimal128, Decimal128)) {
  const Number::Type type = std::max(a.type, b.type);
  if (type == Number::Type::kDecimal) {
    return Number::of(on_decimals(a.to_decimal(), b.to_decimal()));
  }
  if (int64_t result = 0; type != Number::Type::kDouble &&
                          !overflows(a.integer, b.integer, &result)) {
    return Number::whole(result, type);
  }
  return Number::of(on_doubles(a.to_double(), b.to_double()));
}

}  // namespace

std::optional<Number> Number::of_rare(Node value) {
  if (value.kind() == Kind::kInt64) {
    return whole(value.load<int64_t>(), Type::kInt64);
  }
  if (value.kind() == Kind::kDecimal128) {
    return of(Decimal128{value.load<absl::uint128>()});
  }
  if (!internal::is_integer(value.kind())) return std::nullopt;
  // An integer beyond int64 counts as a decimal.
  const Result<Integer> wide = to_integer(value);
  if (!wide) return std::nullopt;
  const absl::StatusOr<Decimal128> exact = Decimal128::parse(wide->to_string());
  return exact.ok() ? std::optional(of(*exact)) : std::nullopt;
}

bool Number::is_zero() const {
  return type == Type::kDecimal ? decimal::is_zero(decimal) : to_double() == 0;
}

bool Number::is_nan() const {
  return type == Type::kDecimal ? decimal.is_nan() : std::isnan(real);
}

bool Number::is_finite() const {
  return type == Type::kDecimal ? !decimal.is_nan() && !decimal.is_infinite()
                                : std::isfinite(real);
}

double Number::to_double() const {
  if (is_integer()) return static_cast<double>(integer);
  return type == Type::kDouble ? real : decimal::to_double(decimal);
}

Decimal128 Number::to_decimal() const {
  if (is_integer()) return decimal::from_integer(integer);
  return type == Type::kDouble ? decimal::from_double_in_15_digits(real)
                               : decimal;
}

std::optional<int64_t> Number::to_int64(decimal::Rounding rounding) const {
  if (is_integer()) return integer;
  return decimal::to_int64(
      type == Type::kDouble ? decimal::from_double(real) : decimal, rounding);
}

std::optional<int64_t> truncated_int64(const Node& value) {
  const std::optional<Number> number = Number::of(value);
  return number ? number->to_int64(decimal::Rounding::kTowardZero)
                : std::nullopt;
}

std::optional<int64_t> coerced_int64(const Node& value) {
  const std::optional<Number> number = Number::of(value);
  if (!number) return std::nullopt;
  return number->to_int64(number->type == Number::Type::kDecimal
                              ? decimal::Rounding::kNearest
                              : decimal::Rounding::kTowardZero);
}

std::optional<int64_t> exact_int64(const Node& value) {
  if (int64_t small = 0; read_small_integer(value, small)) return small;
  if (!is_number(value.kind())) return std::nullopt;
  const Result<Integer> whole = to_integer(value);
  return whole ? whole->as<int64_t>() : std::nullopt;
}

std::optional<int32_t> exact_int32(const Node& value) {
  const std::optional<int64_t> wide = exact_int64(value);
  if (!wide || !std::in_range<int32_t>(*wide)) return std::nullopt;
  return static_cast<int32_t>(*wide);
}

Number add(const Number& a, const Number& b) {
  const auto overflows = [](int64_t x, int64_t y, int64_t* result) {
    return __builtin_add_overflow(x, y, result);
  };
  return in_widest_type(a, b, overflows, std::plus(), decimal::add);
}

Number subtract(const Number& a, const Number& b) {
  const auto overflows = [](int64_t x, int64_t y, int64_t* result) {
    return __builtin_sub_overflow(x, y, result);
  };
  return in_widest_type(a, b, overflows, std::minus(), decimal::subtract);
}

Number multiply(const Number& a, const Number& b) {
  const auto overflows = [](int64_t x, int64_t y, int64_t* result) {
    return __builtin_mul_overflow(x, y, result);
  };
  return in_widest_type(a, b, overflows, std::multiplies(), decimal::multiply);
}

Number divide(const Number& a, const Number& b) {
  const auto never_whole = [](int64_t, int64_t, int64_t*) { return true; };
  return in_widest_type(a, b, never_whole, std::divides(), decimal::divide);
}

std::partial_ordering compare(const Number& a, const Number& b) {
  if (a.is_integer() && b.is_integer()) return a.integer <=> b.integer;
  return std::max(a.type, b.type) == Number::Type::kDecimal
             ? decimal::compare(a.to_decimal(), b.to_decimal())
             : a.to_double() <=> b.to_double();
}

Number power(const Number& base, const Number& exponent) {
  const Number::Type type = std::max(base.type, exponent.type);
  if (type == Number::Type::kDecimal) {
    return Number::of(decimal::power(base.to_decimal(), exponent.to_decimal()));
  }
  const Number inexact =
      Number::of(std::pow(base.to_double(), exponent.to_double()));
  if (type == Number::Type::kDouble) return inexact;
  if (base.integer >= -1 && base.integer <= 1) {
    const bool is_even = exponent.integer % 2 == 0;
    return Number::whole(
        exponent.integer == 0 || (base.integer == -1 && is_even) ? 1
                                                                 : base.integer,
        type);
  }
  if (exponent.integer < 0) return inexact;
  int64_t product = 1;
  for (int64_t i = 0; i < exponent.integer; ++i) {
    if (__builtin_mul_overflow(product, base.integer, &product)) return inexact;
  }
  return Number::whole(product, type);
}

Number remainder(const Number& a, const Number& b) {
  ABSL_ASSERT(!b.is_zero());
  const auto overflows = [](int64_t x, int64_t y, int64_t* result) {
    *result = y == -1 ? 0 : x % y;  // INT64_MIN % -1 would trap.
    return false;
  };
  const auto on_doubles = [](double x, double y) { return std::fmod(x, y); };
  return in_widest_type(a, b, overflows, on_doubles, decimal::remainder);
}

}  // namespace docpeek::internal::mongo
