// Arithmetic on decimal128, by Intel's library. Results are rounded to 34
// digits, ties to even.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_DECIMAL_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_DECIMAL_H_

#include <cstdint>
#include <optional>
#include <string>

#include "docpeek/bson/decimal128.h"

namespace docpeek::internal::mongo::decimal {

enum class Rounding : uint8_t { kNearest, kDown, kUp, kTowardZero };

Decimal128 add(Decimal128 a, Decimal128 b);
Decimal128 subtract(Decimal128 a, Decimal128 b);
Decimal128 multiply(Decimal128 a, Decimal128 b);
Decimal128 divide(Decimal128 a, Decimal128 b);
// The result has the sign of `a`.
Decimal128 remainder(Decimal128 a, Decimal128 b);
Decimal128 absolute(Decimal128 value);
bool is_zero(Decimal128 value);

// The functions of one number.
enum class Function : uint8_t {
  kSqrt,
  kExp,
  kLn,
  kLog2,
  kLog10,
  kSin,
  kCos,
  kTan,
  kAsin,
  kAcos,
  kAtan,
  kSinh,
  kCosh,
  kTanh,
  kAsinh,
  kAcosh,
  kAtanh
};
Decimal128 apply(Function function, Decimal128 value);
Decimal128 power(Decimal128 base, Decimal128 exponent);
Decimal128 arc_tangent(Decimal128 y, Decimal128 x);
// Whether those three may be used. In Debian's build of the library for s390x,
// only kSqrt gives the right result.
bool has_functions();
inline constexpr const char* kLacksFunctions =
    "powers, logarithms and trigonometry of decimals are not supported here, "
    "since this system's build of Intel's decimal library gets them wrong";

std::partial_ordering compare(Decimal128 a, Decimal128 b);

// Rounds to a multiple of 10^exponent. It gives NaN for infinity, and if that
// takes more than 34 digits.
Decimal128 quantize(Decimal128 value, int exponent, Rounding rounding);

// Returns the same number with all 34 digits, as far as its exponent allows.
Decimal128 with_most_digits(Decimal128 value);

// Rounds to 34 digits. Returns nullopt for other text than a number, and for a
// number that is too large, or too small to differ from zero.
std::optional<Decimal128> from_text(const std::string& text);
Decimal128 from_integer(int64_t value);
// Rounds to 34 digits.
Decimal128 from_double(double value);
// Rounds to exactly 15 digits, as MongoDB does where a double meets a decimal
// in an expression.
Decimal128 from_double_in_15_digits(double value);

double to_double(Decimal128 value);
// Returns nullopt if the rounded value is no int64.
std::optional<int64_t> to_int64(Decimal128 value, Rounding rounding);

}  // namespace docpeek::internal::mongo::decimal

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_DECIMAL_H_
