// The operators that compare and choose, and $literal.

#include <algorithm>
#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

std::weak_ordering compare_arguments(const Expression& call, Evaluation& run) {
  const Node a = argument(call, 0, run);
  return run.compare(a, argument(call, 1, run));
}

template <bool (*Accepts)(std::partial_ordering)>
Node comparison(const Expression& call, Evaluation& run) {
  return bool_value(Accepts(compare_arguments(call, run)));
}

Node three_way(const Expression& call, Evaluation& run) {
  const std::weak_ordering order = compare_arguments(call, run);
  return run.make_int32(int{std::is_gt(order)} - int{std::is_lt(order)});
}

// Stops at the first argument whose truth is `Decisive`, which is then the
// result.
template <bool Decisive>
Node connective(const Expression& call, Evaluation& run) {
  for (const Expression& operand : call.arguments) {
    if (is_truthy(evaluate(operand, run)) == Decisive) {
      return bool_value(Decisive);
    }
  }
  return bool_value(!Decisive);
}

// An expression compares values of any two types without an error, so only a
// Diagnosis can point out a literal of the wrong type.
void parse_comparison(const Term& member, Compiler& compiler,
                      Expression& call) {
  parse_arguments(member, compiler, call);
  if (compiler.ok() && member.children[1].is_text() &&
      is_constant(call.arguments[1])) {
    compiler.expect_of(call.arguments[0].path, Type::kString,
                       quote(member.children[1].text(), '\''));
  }
}

Node logical_not(const Expression& call, Evaluation& run) {
  return bool_value(!is_truthy(argument(call, 0, run)));
}

Node first_true_case(const Expression& call, Evaluation& run) {
  const Expression* const branch = choose_branch(call, run);
  return branch != nullptr ? evaluate(*branch, run) : missing();
}

Node if_null(const Expression& call, Evaluation& run) {
  Node value = missing();
  for (size_t i = 0; i < call.arguments.size() && is_nullish(value); ++i) {
    value = argument(call, i, run);
  }
  return value;
}

void parse_switch(const Term& member, Compiler& compiler, Expression& call) {
  const auto parts =
      named_arguments(member, "branches default", 1, call.op->usage, compiler);
  if (!compiler.ok() ||
      !compiler.expect(parts[0]->is_array() && !parts[0]->children.empty(),
                       *parts[0], "an array of one or more {case, then}")) {
    return;
  }
  for (const Term& branch : parts[0]->children) {
    for (const Term* const half :
         named_arguments(branch, "case then", 2, call.op->usage, compiler)) {
      if (compiler.ok()) {
        call.arguments.push_back(parse_expression(*half, compiler));
      }
    }
  }
  if (parts[1] != nullptr) {
    call.arguments.push_back(parse_expression(*parts[1], compiler));
  }
}

void parse_literal(const Term& member, Compiler& compiler, Expression& call) {
  call = constant_expression(compiler.constant(member));
}

// The standard's own functions may not have their addresses taken.
constexpr bool is_same(std::partial_ordering order) {
  return std::is_eq(order);
}
constexpr bool is_other(std::partial_ordering order) {
  return std::is_neq(order);
}
constexpr bool is_above(std::partial_ordering order) {
  return std::is_gt(order);
}
constexpr bool is_not_below(std::partial_ordering order) {
  return std::is_gteq(order);
}
constexpr bool is_below(std::partial_ordering order) {
  return std::is_lt(order);
}
constexpr bool is_not_above(std::partial_ordering order) {
  return std::is_lteq(order);
}

constexpr Operator::Form kComparison{
    .fewest = 2, .most = 2, .parse = parse_comparison};
constexpr Operator::Form kConnective{
    .fewest = 0, .most = SIZE_MAX, .parse = parse_unordered_arguments<true>};

// clang-format off
constexpr auto kLogicOperators = std::to_array<Operator>({
    {"$eq", comparison<is_same>, "$eq takes two values in an array", kComparison},
    {"$ne", comparison<is_other>, "$ne takes two values in an array", kComparison},
    {"$gt", comparison<is_above>, "$gt takes two values in an array", kComparison},
    {"$gte", comparison<is_not_below>, "$gte takes two values in an array", kComparison},
    {"$lt", comparison<is_below>, "$lt takes two values in an array", kComparison},
    {"$lte", comparison<is_not_above>, "$lte takes two values in an array", kComparison},
    {"$cmp", three_way, "$cmp takes two values in an array", kComparison},
    {"$and", connective<false>, "$and takes any values", kConnective},
    {"$or", connective<true>, "$or takes any values", kConnective},
    {"$not", logical_not, "$not takes one value"},
    {"$cond", first_true_case, "$cond takes {if, then, else}, or the three in an array", {3, 3, "if then else", 3}},
    {"$ifNull", if_null, "$ifNull takes two or more values in an array", {2, SIZE_MAX}},
    {"$switch", first_true_case, "$switch takes {branches: [{case, then}], default}", {.parse = parse_switch}},
    {"$literal", nullptr, "$literal takes any value", {.parse = parse_literal}},
    {"$const", nullptr, "$const takes any value", {.parse = parse_literal}},
});
// clang-format on

}  // namespace

// The arguments are pairs of a condition and a result, and then the default.
const Expression* choose_branch(const Expression& call, Evaluation& run) {
  size_t i = 0;
  for (; has_argument(call, i + 1); i += 2) {
    if (is_truthy(argument(call, i, run))) return &call.arguments[i + 1];
  }
  if (has_argument(call, i)) return &call.arguments[i];
  run.refuse("no branch of $switch holds, and it has no default");
  return nullptr;
}

std::span<const Operator> logic_operators() { return kLogicOperators; }

}  // namespace docpeek::internal::mongo
