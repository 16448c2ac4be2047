// The operators on numbers, and on dates as numbers of milliseconds.

#include <algorithm>
#include <array>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <utility>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/values/decimal.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

using decimal::Rounding;

Number milliseconds_of(const Node& date) {
  return Number::whole(date.load<int64_t>(), Number::Type::kInt64);
}

// Rounds a number of milliseconds. A double's ties go away from zero, and a
// decimal's to even.
std::optional<int64_t> whole_milliseconds(Number number) {
  if (number.type == Number::Type::kDouble) {
    number.real = std::round(number.real);
  }
  return number.to_int64(Rounding::kNearest);
}

// Returns the date that lies `offset` after or before the one at `start`.
Node shifted_date(const Number& start, const Number& offset,
                  Number (*shift)(const Number&, const Number&),
                  Evaluation& run) {
  const std::optional<int64_t> from = whole_milliseconds(start);
  const std::optional<int64_t> by = whole_milliseconds(offset);
  if (from && by) {
    const Number moved = shift(Number::whole(*from), Number::whole(*by));
    if (moved.is_integer()) return run.make(Kind::kDateTime, moved.integer);
  }
  return run.refuse("the date is out of range");
}

// Goes on with a $add or a $multiply from its operand number `first`, whose
// value is given. `so_far` is the result of the earlier ones.
using FoldRest = Node (*)(const Expression& call, size_t first, Node value,
                          Number so_far, Evaluation& run);

Node add_rest(const Expression& call, size_t first, Node value, Number total,
              Evaluation& run) {
  bool is_date = false;
  for (size_t i = first; i < call.arguments.size(); ++i) {
    if (i > first) value = argument(call, i, run);
    if (is_nullish(value)) return null_value();
    const bool begins_date = value.kind() == Kind::kDateTime && !is_date;
    const std::optional<Number> term =
        begins_date ? milliseconds_of(value) : Number::of(value);
    if (!term) return misuse(call, value, run);
    is_date = is_date || begins_date;
    total = is_date ? milliseconds_of(shifted_date(total, *term, add, run))
                    : add(total, *term);
  }
  return is_date ? run.make(Kind::kDateTime, total.integer) : run.make(total);
}

Node multiply_rest(const Expression& call, size_t first, Node value,
                   Number product, Evaluation& run) {
  for (size_t i = first; i < call.arguments.size(); ++i) {
    if (i > first) value = argument(call, i, run);
    if (is_nullish(value)) return null_value();
    const std::optional<Number> factor = Number::of(value);
    if (!factor) return misuse(call, value, run);
    product = multiply(product, *factor);
  }
  return run.make(product);
}

// Works in registers for as long as there are only int32s and doubles, and then
// leaves the rest to its plain twin. `Apply` is std::plus or std::multiplies.
template <class Apply, int32_t Identity, FoldRest Rest>
Node fold_operands(const Expression& call, Evaluation& run) {
  int64_t whole = Identity;
  double real = Identity;
  bool is_real = false;
  for (size_t i = 0; i < call.arguments.size() && run.spend(1); ++i) {
    const Node value = evaluate_inline(call.arguments[i], run);
    const bool is_int32 = value.kind() == Kind::kInt32;
    if (value.kind() == Kind::kFloat64) {
      real = Apply()(real, value.load<double>());
      is_real = true;
    } else if (is_int32 && is_real) {
      real = Apply()(real, static_cast<double>(value.load<int32_t>()));
    } else if (is_int32 &&
               std::in_range<int32_t>(Apply()(whole, value.load<int32_t>()))) {
      whole = Apply()(whole, value.load<int32_t>());
      real = static_cast<double>(whole);
    } else {
      return Rest(call, i, value.copy(),
                  is_real ? Number::of(real) : Number::whole(whole), run);
    }
  }
  return is_real ? run.make(Kind::kFloat64, real)
                 : run.make(Kind::kInt32, static_cast<int32_t>(whole));
}

Node subtract_operands(const Expression& call, Evaluation& run) {
  const Node a = argument(call, 0, run);
  const Node b = argument(call, 1, run);
  if (is_nullish(a) || is_nullish(b)) return null_value();
  const std::optional<Number> x = Number::of(a);
  const std::optional<Number> y = Number::of(b);
  if (a.kind() != Kind::kDateTime) {
    return x && y ? run.make(subtract(*x, *y)) : misuse(call, x ? b : a, run);
  }
  if (y) return shifted_date(milliseconds_of(a), *y, subtract, run);
  if (b.kind() != Kind::kDateTime) return misuse(call, b, run);
  const Number span = subtract(milliseconds_of(a), milliseconds_of(b));
  return span.is_integer() ? run.make(span)
                           : run.refuse("the dates are too far apart");
}

template <Number (*Divide)(const Number&, const Number&)>
Node division(const Expression& call, Evaluation& run) {
  const Node a = argument(call, 0, run);
  const Node b = argument(call, 1, run);
  if (is_nullish(a) || is_nullish(b)) return null_value();
  const std::optional<Number> x = Number::of(a);
  const std::optional<Number> y = Number::of(b);
  if (!x || !y) return misuse(call, x ? b : a, run);
  return y->is_zero()
             ? run.refuse(Divide == divide ? "$divide cannot divide by zero"
                                           : "$mod cannot divide by zero")
             : run.make(Divide(*x, *y));
}

// Applies a function that gives nullopt where the result is out of range.
template <std::optional<Number> (*Apply)(const Number&)>
Node of_one_number(const Expression& call, Evaluation& run) {
  const Node value = argument(call, 0, run);
  if (is_nullish(value)) return null_value();
  const std::optional<Number> number = Number::of(value);
  if (!number) return misuse(call, value, run);
  const std::optional<Number> result = Apply(*number);
  return result ? run.make(*result) : misuse(call, run);
}

std::optional<Number> absolute(const Number& number) {
  if (number.type == Number::Type::kDecimal) {
    return Number::of(decimal::absolute(number.decimal));
  }
  if (!number.is_integer()) return Number::of(std::fabs(number.real));
  if (number.integer == INT64_MIN) return std::nullopt;
  return Number::whole(std::max(number.integer, -number.integer), number.type);
}

template <Rounding Direction>
std::optional<Number> to_whole(const Number& number) {
  if (number.is_integer()) return number;
  if (number.type == Number::Type::kDecimal) {
    return Number::of(decimal::quantize(number.decimal, 0, Direction));
  }
  return Number::of(Direction == Rounding::kDown ? std::floor(number.real)
                                                 : std::ceil(number.real));
}

// Rounds to `places` digits after the point.
std::optional<Number> round_to(const Number& number, int places,
                               Rounding rounding) {
  if (number.is_integer() && places >= 0) return number;
  const Decimal128 exact = number.type == Number::Type::kDouble
                               ? decimal::from_double(number.real)
                               : number.to_decimal();
  Decimal128 rounded = decimal::quantize(exact, -places, rounding);
  // A number that has no digit so far to the right is rounded already.
  if (rounded.is_nan()) rounded = decimal::with_most_digits(exact);
  if (number.type == Number::Type::kDecimal) return Number::of(rounded);
  if (!number.is_integer()) return Number::of(decimal::to_double(rounded));
  const std::optional<int64_t> whole =
      decimal::to_int64(rounded, Rounding::kNearest);
  return whole ? std::optional(Number::whole(*whole, number.type))
               : std::nullopt;
}

template <Rounding How>
Node round_operand(const Expression& call, Evaluation& run) {
  const Node value = argument(call, 0, run);
  if (is_nullish(value)) return null_value();
  const std::optional<Number> number = Number::of(value);
  if (!number) return misuse(call, value, run);
  int places = 0;
  if (call.arguments.size() > 1) {
    const Node given = argument(call, 1, run);
    if (is_nullish(given)) return null_value();
    places = exact_int32(given).value_or(INT32_MAX);
  }
  if (places < -20 || places > 100) return misuse(call, run);
  const std::optional<Number> rounded = round_to(*number, places, How);
  return rounded ? run.make(*rounded)
                 : run.refuse("the result of $round exceeds int64");
}

template <class Apply, int Start>
Node combine_bits(const Expression& call, Evaluation& run) {
  Number bits = Number::whole(Start);
  for (const Expression& operand : call.arguments) {
    const Node value = evaluate(operand, run);
    if (is_nullish(value)) return null_value();
    const std::optional<Number> number = Number::of(value);
    if (!number || !number->is_integer()) return misuse(call, value, run);
    bits = Number::whole(Apply()(bits.integer, number->integer),
                         std::max(bits.type, number->type));
  }
  return run.make(bits);
}

// clang-format off
constexpr auto kArithmeticOperators = std::to_array<Operator>({
    {"$add", fold_operands<std::plus<>, 0, add_rest>, "$add takes numbers, and one date at most", kAnyArguments},
    {"$subtract", subtract_operands, "$subtract takes two numbers, two dates, or a date and a number", kTwoArguments},
    {"$multiply", fold_operands<std::multiplies<>, 1, multiply_rest>, "$multiply takes numbers", kAnyArguments},
    {"$divide", division<divide>, "$divide takes two numbers", kTwoArguments},
    {"$mod", division<remainder>, "$mod takes two numbers", kTwoArguments},
    {"$abs", of_one_number<absolute>, "$abs takes one number other than the lowest int64"},
    {"$floor", of_one_number<to_whole<Rounding::kDown>>, "$floor takes one number"},
    {"$ceil", of_one_number<to_whole<Rounding::kUp>>, "$ceil takes one number"},
    {"$trunc", round_operand<Rounding::kTowardZero>, "$trunc takes a number, and perhaps a count of places from -20 to 100", {1, 2}},
    {"$bitAnd", combine_bits<std::bit_and<>, -1>, "$bitAnd takes ints and longs", kUnorderedArguments},
    {"$bitOr", combine_bits<std::bit_or<>, 0>, "$bitOr takes ints and longs", kUnorderedArguments},
    {"$bitXor", combine_bits<std::bit_xor<>, 0>, "$bitXor takes ints and longs", kUnorderedArguments},
    {"$bitNot", combine_bits<std::bit_xor<>, -1>, "$bitNot takes one int or long"},
    {"$round", round_operand<Rounding::kNearest>, "$round takes a number, and perhaps a count of places from -20 to 100", {1, 2}},
});
// clang-format on

}  // namespace

std::span<const Operator> arithmetic_operators() {
  return kArithmeticOperators;
}

}  // namespace docpeek::internal::mongo
