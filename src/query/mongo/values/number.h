// Number: an operand or a result of MongoDB's arithmetic.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_NUMBER_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_NUMBER_H_

#include <cstdint>
#include <optional>
#include <utility>

#include "docpeek/bson/decimal128.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/values/decimal.h"

namespace docpeek::internal::mongo {

// A number of one of BSON's four types. Only the field for its type is set.
struct Number {
  // From the narrowest. A result has the widest type among its operands.
  enum class Type : uint8_t { kInt32, kInt64, kDouble, kDecimal };

  // Reads a value that Context::load() has returned. Gives nullopt if it is no
  // number, or one that none of the four types holds.
  DOCPEEK_INLINE static std::optional<Number> of(const Node& value) {
    if (value.kind() == Kind::kInt32) return whole(value.load<int32_t>());
    if (value.kind() == Kind::kFloat64) return of(value.load<double>());
    return of_rare(value.copy());
  }
  static Number of(double value) {
    return {.type = Type::kDouble, .real = value};
  }
  static Number of(Decimal128 value) {
    return {.type = Type::kDecimal, .decimal = value};
  }
  // Makes an int32 if `narrowest` allows that and the value fits, and otherwise
  // an int64.
  static Number whole(int64_t value, Type narrowest = Type::kInt32) {
    return {.type = std::in_range<int32_t>(value) ? narrowest : Type::kInt64,
            .integer = value};
  }

  bool is_integer() const { return type <= Type::kInt64; }
  bool is_zero() const;
  bool is_nan() const;
  bool is_finite() const;
  double to_double() const;
  Decimal128 to_decimal() const;
  // Returns nullopt if the rounded value is no int64.
  std::optional<int64_t> to_int64(decimal::Rounding rounding) const;

  Type type = Type::kInt32;
  int64_t integer = 0;
  double real = 0;
  Decimal128 decimal = {};

 private:
  static std::optional<Number> of_rare(Node value);
};

// Each returns nullopt unless `value` is a number whose whole part fits. The
// exact ones also want it to have no fraction.
std::optional<int64_t> truncated_int64(const Node& value);
std::optional<int64_t> exact_int64(const Node& value);
std::optional<int32_t> exact_int32(const Node& value);
// As truncated_int64(), but it rounds a decimal, as MongoDB does for a count.
std::optional<int64_t> coerced_int64(const Node& value);

// An integer result that overflows int64 becomes a double.
Number add(const Number& a, const Number& b);
Number subtract(const Number& a, const Number& b);
Number multiply(const Number& a, const Number& b);
// The result is a double or a decimal.
Number divide(const Number& a, const Number& b);
// `b` must not be zero.
Number remainder(const Number& a, const Number& b);
// Compares in the widest type of the two. NaN is unordered.
std::partial_ordering compare(const Number& a, const Number& b);
// As $pow. A base of zero must not have a negative exponent.
Number power(const Number& base, const Number& exponent);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_NUMBER_H_
