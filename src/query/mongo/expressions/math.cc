// Powers, logarithms, trigonometry, and $rand.

#include <algorithm>
#include <array>
#include <cmath>
#include <compare>
#include <cstdint>
#include <limits>
#include <memory>
#include <numbers>
#include <optional>
#include <span>

#include "absl/functional/function_ref.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/decimal.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/random.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

using decimal::Function;

// Which numbers a function takes. Each takes NaN.
enum class Domain : uint8_t {
  kAll,
  kFinite,
  kFromZero,
  kAboveZero,
  kFromOne,
  kWithinOne
};

bool is_in(Domain domain, const Number& x) {
  const auto against = [&](int bound) {
    return compare(x, Number::whole(bound));
  };
  if (x.is_nan()) return true;
  switch (domain) {
      // clang-format off
    case Domain::kFinite:    return x.is_finite();
    case Domain::kFromZero:  return std::is_gteq(against(0));
    case Domain::kAboveZero: return std::is_gt(against(0));
    case Domain::kFromOne:   return std::is_gteq(against(1));
    case Domain::kWithinOne: return std::is_gteq(against(-1)) && std::is_lteq(against(1));
    case Domain::kAll:       break;
      // clang-format on
  }
  return true;
}

Number apply_function(Function function, const Number& number) {
  if (number.type == Number::Type::kDecimal) {
    return Number::of(decimal::apply(function, number.decimal));
  }
  const double x = number.to_double();
  switch (function) {
      // clang-format off
    case Function::kSqrt:  return Number::of(std::sqrt(x));
    case Function::kExp:   return Number::of(std::exp(x));
    case Function::kLn:    return Number::of(std::log(x));
    case Function::kLog2:  return Number::of(std::log2(x));
    case Function::kLog10: return Number::of(std::log10(x));
    case Function::kSin:   return Number::of(std::sin(x));
    case Function::kCos:   return Number::of(std::cos(x));
    case Function::kTan:   return Number::of(std::tan(x));
    case Function::kAsin:  return Number::of(std::asin(x));
    case Function::kAcos:  return Number::of(std::acos(x));
    case Function::kAtan:  return Number::of(std::atan(x));
    case Function::kSinh:  return Number::of(std::sinh(x));
    case Function::kCosh:  return Number::of(std::cosh(x));
    case Function::kTanh:  return Number::of(std::tanh(x));
    case Function::kAsinh: return Number::of(std::asinh(x));
    case Function::kAcosh: return Number::of(std::acosh(x));
    case Function::kAtanh: break;
      // clang-format on
  }
  return Number::of(std::atanh(x));
}

// Returns nullopt for numbers that the operator does not take.
using Formula =
    absl::FunctionRef<std::optional<Number>(const Number& x, const Number& y)>;

// Applies a formula to the one or two arguments of a call. One that
// `is_algebraic` does not depend on decimal::has_functions().
Node calculate(const Expression& call, Evaluation& run, Formula formula,
               bool is_algebraic = false) {
  const Node a = argument(call, 0, run);
  const Node b = has_argument(call, 1) ? argument(call, 1, run) : a;
  if (is_nullish(a) || is_nullish(b)) return null_value();
  const std::optional<Number> x = Number::of(a);
  const std::optional<Number> y = Number::of(b);
  if (!x || !y) return misuse(call, x ? b : a, run);
  constexpr uint64_t kStepsForDecimals = 64;
  if (std::max(x->type, y->type) == Number::Type::kDecimal) {
    if (!is_algebraic && !decimal::has_functions()) {
      return run.refuse(decimal::kLacksFunctions);
    }
    run.spend(kStepsForDecimals);
  }
  const std::optional<Number> result = formula(*x, *y);
  return result ? run.make(*result) : misuse(call, run);
}

Node function_within(Function function, Domain domain, const Expression& call,
                     Evaluation& run) {
  const auto formula = [&](const Number& x, const Number& /*same*/) {
    if (x.is_nan() && domain == Domain::kAboveZero) {
      return std::optional(Number::of(x.to_double()));
    }
    return is_in(domain, x) ? std::optional(apply_function(function, x))
                            : std::nullopt;
  };
  return calculate(call, run, formula, function == Function::kSqrt);
}

template <Function Which, Domain Takes = Domain::kAll>
Node function_of(const Expression& call, Evaluation& run) {
  return function_within(Which, Takes, call, run);
}

Node raise_to_power(const Expression& call, Evaluation& run) {
  return calculate(call, run, [](const Number& base, const Number& exponent) {
    return base.is_zero() && !is_in(Domain::kFromZero, exponent)
               ? std::nullopt
               : std::optional(power(base, exponent));
  });
}

Node logarithm(const Expression& call, Evaluation& run) {
  return calculate(
      call, run, [](Number x, Number base) -> std::optional<Number> {
        if (!is_in(Domain::kAboveZero, x) || !is_in(Domain::kAboveZero, base) ||
            std::is_eq(compare(base, Number::whole(1)))) {
          return std::nullopt;
        }
        if (x.is_nan() || base.is_nan()) {
          return Number::of(std::numeric_limits<double>::quiet_NaN());
        }
        if (std::max(x.type, base.type) == Number::Type::kDecimal) {
          x = Number::of(x.to_decimal());
          base = Number::of(base.to_decimal());
        }
        return divide(apply_function(Function::kLn, x),
                      apply_function(Function::kLn, base));
      });
}

Node sigmoid(const Expression& call, Evaluation& run) {
  return calculate(call, run, [](const Number& x, const Number& /*same*/) {
    const Number one = Number::whole(1);
    return divide(one,
                  add(one, apply_function(Function::kExp,
                                          multiply(Number::whole(-1), x))));
  });
}

Node angle_of_point(const Expression& call, Evaluation& run) {
  return calculate(call, run, [](const Number& y, const Number& x) {
    return std::max(x.type, y.type) == Number::Type::kDecimal
               ? Number::of(
                     decimal::arc_tangent(y.to_decimal(), x.to_decimal()))
               : Number::of(std::atan2(y.to_double(), x.to_double()));
  });
}

template <bool ToRadians>
Node convert_angle(const Expression& call, Evaluation& run) {
  const auto formula = [](const Number& angle, const Number& /*same*/) {
    const Number half_turn = Number::whole(180);
    const Number pi =
        angle.type == Number::Type::kDecimal
            ? Number::of(
                  Decimal128::parse("3.141592653589793238462643383279503")
                      .value_or(Decimal128()))
            : Number::of(std::numbers::pi);
    return multiply(angle,
                    ToRadians ? divide(pi, half_turn) : divide(half_turn, pi));
  };
  return calculate(call, run, formula, /*is_algebraic=*/true);
}

void parse_rand(const Term& member, Compiler& compiler, Expression& call) {
  compiler.expect(is_container(member.value.kind()) && member.children.empty(),
                  member, "{}");
  call.state = std::make_shared<RandomStream>(compiler.new_random_stream());
}

Node random_fraction(const Expression& call, Evaluation& run) {
  return run.make(Kind::kFloat64,
                  run.draws->next_fraction(state_of<RandomStream>(call)));
}

// clang-format off
constexpr auto kMathOperators = std::to_array<Operator>({
    {"$sqrt", function_of<Function::kSqrt, Domain::kFromZero>, "$sqrt takes one number from 0"},
    {"$exp", function_of<Function::kExp>, "$exp takes one number"},
    {"$ln", function_of<Function::kLn, Domain::kAboveZero>, "$ln takes one number above 0"},
    {"$log10", function_of<Function::kLog10, Domain::kAboveZero>, "$log10 takes one number above 0"},
    {"$log", logarithm, "$log takes a number above 0, and a base above 0 other than 1", kTwoArguments},
    {"$pow", raise_to_power, "$pow takes a base and an exponent, which is not negative if the base is 0", kTwoArguments},
    {"$sigmoid", sigmoid, "$sigmoid takes one number", {.parse = parse_sole_argument}},
    {"$sin", function_of<Function::kSin, Domain::kFinite>, "$sin takes one finite number"},
    {"$cos", function_of<Function::kCos, Domain::kFinite>, "$cos takes one finite number"},
    {"$tan", function_of<Function::kTan, Domain::kFinite>, "$tan takes one finite number"},
    {"$asin", function_of<Function::kAsin, Domain::kWithinOne>, "$asin takes one number from -1 to 1"},
    {"$acos", function_of<Function::kAcos, Domain::kWithinOne>, "$acos takes one number from -1 to 1"},
    {"$atan", function_of<Function::kAtan>, "$atan takes one number"},
    {"$atan2", angle_of_point, "$atan2 takes two numbers", kTwoArguments},
    {"$sinh", function_of<Function::kSinh>, "$sinh takes one number"},
    {"$cosh", function_of<Function::kCosh>, "$cosh takes one number"},
    {"$tanh", function_of<Function::kTanh>, "$tanh takes one number"},
    {"$asinh", function_of<Function::kAsinh>, "$asinh takes one number"},
    {"$acosh", function_of<Function::kAcosh, Domain::kFromOne>, "$acosh takes one number from 1"},
    {"$atanh", function_of<Function::kAtanh, Domain::kWithinOne>, "$atanh takes one number from -1 to 1"},
    {"$degreesToRadians", convert_angle<true>, "$degreesToRadians takes one number"},
    {"$radiansToDegrees", convert_angle<false>, "$radiansToDegrees takes one number"},
    {"$rand", random_fraction, "$rand takes {}", {0, 0, {}, 0, parse_rand}},
});
// clang-format on

}  // namespace

std::span<const Operator> math_operators() { return kMathOperators; }

}  // namespace docpeek::internal::mongo
