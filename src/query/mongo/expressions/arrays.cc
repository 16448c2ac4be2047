// The operators on arrays.

#include <algorithm>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "absl/strings/ascii.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/slice.h"
#include "src/query/mongo/values/sum.h"

namespace docpeek::internal::mongo {
namespace {

Node array_size(const Expression& call, Evaluation& run) {
  const Node array = argument(call, 0, run);
  return is_array(array.kind()) ? run.make_int32(size_of(array, run))
                                : misuse(call, array, run);
}

Node is_in_array(const Expression& call, Evaluation& run) {
  const Node wanted = argument(call, 0, run);
  const Node array = argument(call, 1, run);
  if (!is_array(array.kind())) return misuse(call, array, run);
  for (Children each(array, run); each.next();) {
    if (std::is_eq(run.compare(wanted, each.load()))) return bool_value(true);
  }
  return bool_value(false);
}

Node is_an_array(const Expression& call, Evaluation& run) {
  return bool_value(is_array(argument(call, 0, run).kind()));
}

Node element_at(const Expression& call, Evaluation& run) {
  const Node array = argument(call, 0, run);
  const Node index = argument(call, 1, run);
  if (is_nullish(array) || is_nullish(index)) return null_value();
  if (!is_array(array.kind())) return misuse(call, array, run);
  const std::optional<int32_t> position = exact_int32(index);
  return position ? element_of(array, *position, run)
                  : misuse(call, index, run);
}

template <int Index>
Node element_at_end(const Expression& call, Evaluation& run) {
  const Node array = argument(call, 0, run);
  if (is_nullish(array)) return null_value();
  return is_array(array.kind()) ? element_of(array, Index, run)
                                : misuse(call, array, run);
}

Node slice_array(const Expression& call, Evaluation& run) {
  const Node array = argument(call, 0, run);
  const Node second = argument(call, 1, run);
  if (is_nullish(array) || is_nullish(second)) return null_value();
  if (!is_array(array.kind())) return misuse(call, array, run);
  const std::optional<int32_t> first = exact_int32(second);
  if (!first) return misuse(call, second, run);
  if (call.arguments.size() == 2) {
    return slice_of(array, Slice::at_end(*first), run);
  }
  const Node third = argument(call, 2, run);
  if (is_nullish(third)) return null_value();
  const int32_t count = exact_int32(third).value_or(0);
  return count > 0 ? slice_of(array, {*first, count}, run) : misuse(call, run);
}

bool is_variable_name(std::string_view name) {
  const auto is_allowed = [](unsigned char c) {
    return c >= 0x80 || c == '_' || absl::ascii_isalnum(c);
  };
  return !name.empty() && std::ranges::all_of(name, is_allowed) &&
         ((name[0] & 0x80) != 0 || (name[0] >= 'a' && name[0] <= 'z'));
}

// Compiles $map and $filter. Their names are the input, the body, "as", and for
// $filter the limit. Only the body sees the variable.
void parse_loop(const Term& member, Compiler& compiler, Expression& call) {
  const auto parts =
      named_arguments(member, call.op->form.names, 2, call.op->usage, compiler);
  const std::string_view name = parts[2] != nullptr ? parts[2]->text() : "this";
  if (!is_variable_name(name)) {
    compiler.fail(*parts[2],
                  "a variable's name has letters, digits and _, and begins "
                  "with a small letter");
  }
  if (!compiler.ok()) return;
  call.arguments.push_back(parse_expression(*parts[0], compiler));
  compiler.variables().emplace_back(name);
  call.arguments.push_back(parse_expression(*parts[1], compiler));
  compiler.variables().pop_back();
  if (parts[3] != nullptr) {
    call.arguments.push_back(parse_expression(*parts[3], compiler));
  }
}

// Evaluates the body of $map or $filter for one element.
Node body_for(const Node& element, const Expression& call, Evaluation& run) {
  run.variables.push_back(element);
  const Node result = argument(call, 1, run);
  run.variables.pop_back();
  return result;
}

Node map_array(const Expression& call, Evaluation& run) {
  const Node array = argument(call, 0, run);
  if (is_nullish(array)) return null_value();
  if (!is_array(array.kind())) return misuse(call, array, run);
  const size_t start = run.composer.begin();
  for (Children each(array, run); each.next();) {
    const Node result = body_for(each.load(), call, run);
    run.composer.add(is_missing(result) ? null_value() : result);
  }
  return run.composer.make_array(start);
}

Node filter_array(const Expression& call, Evaluation& run) {
  const Node array = argument(call, 0, run);
  if (is_nullish(array)) return null_value();
  if (!is_array(array.kind())) return misuse(call, array, run);
  const Node limit = argument(call, 2, run);
  int64_t left = is_nullish(limit) ? INT64_MAX : exact_int32(limit).value_or(0);
  if (left <= 0) return misuse(call, run);
  const size_t start = run.composer.begin();
  for (Children each(array, run); left > 0 && each.next();) {
    const Arena::Mark mark = run.arena().mark();
    if (is_truthy(body_for(each.load(), call, run))) {
      run.composer.add(each.stored());
      --left;
    }
    run.arena().rewind(mark);
  }
  return run.composer.make_array(start);
}

// Calls `use` for each argument, or for each element of the only one.
template <class Use>
void for_each_operand(const Expression& call, Evaluation& run, const Use& use) {
  for (const Expression& operand : call.arguments) {
    const Node value = evaluate(operand, run);
    if (call.arguments.size() > 1 || !is_array(value.kind())) {
      use(value);
      continue;
    }
    for (Children each(value, run); each.next();) use(each.load());
  }
}

// Adds up the operands as MongoDB does outside $group. There an integer that is
// part of an inexact result goes in as two doubles, its low and high halves.
struct OperandSums {
  OperandSums(const Expression& call, Evaluation& run) {
    for_each_operand(call, run, [&](const Node& value) {
      if (const std::optional<Number> term = run.term_of_sum(value)) add(*term);
    });
  }

  void add(const Number& term) {
    exact.add(term);
    if (!term.is_integer()) {
      inexact.add(term);
      return;
    }
    const int64_t low = term.integer % (int64_t{1} << 32);
    inexact.add(Number::of(static_cast<double>(low)));
    if (term.integer != low) {
      inexact.add(Number::of(static_cast<double>(term.integer - low)));
    }
  }

  Sum exact;
  Sum inexact;
};

Node total_of(const Expression& call, Evaluation& run) {
  const OperandSums sums(call, run);
  const Number total = sums.exact.total();
  return run.make(total.is_integer() ? total : sums.inexact.total());
}

Node mean_of(const Expression& call, Evaluation& run) {
  const OperandSums sums(call, run);
  const auto count = static_cast<int64_t>(sums.exact.count());
  return count == 0
             ? null_value()
             : run.make(divide(sums.inexact.total(), Number::whole(count)));
}

template <bool WantsGreatest>
Node extreme_of(const Expression& call, Evaluation& run) {
  Node best = null_value();
  for_each_operand(call, run, [&](const Node& value) {
    if (is_nullish(value)) return;
    if (is_nullish(best) ||
        std::is_lt(WantsGreatest ? run.compare(best, value)
                                 : run.compare(value, best))) {
      best = value;
    }
  });
  return best;
}

// clang-format off
constexpr auto kArrayOperators = std::to_array<Operator>({
    {"$size", array_size, "$size takes one array"},
    {"$in", is_in_array, "$in takes a value and an array", kTwoArguments},
    {"$isArray", is_an_array, "$isArray takes one value"},
    {"$arrayElemAt", element_at, "$arrayElemAt takes an array and a 32-bit index", kTwoArguments},
    {"$first", element_at_end<0>, "$first takes one array"},
    {"$last", element_at_end<-1>, "$last takes one array"},
    {"$slice", slice_array, "$slice takes [array, count] or [array, position, count above 0], in 32-bit integers", {2, 3}},
    {"$map", map_array, "$map takes {input: an array, as, in}", {.names = {"input", "in", "as"}, .parse = parse_loop}},
    {"$filter", filter_array, "$filter takes {input: an array, as, cond, limit: a count above 0}", {.names = {"input", "cond", "as", "limit"}, .parse = parse_loop}},
    {"$sum", total_of, "$sum takes any values", kAnyArguments},
    {"$avg", mean_of, "$avg takes any values", kAnyArguments},
    {"$min", extreme_of<false>, "$min takes any values", kAnyArguments},
    {"$max", extreme_of<true>, "$max takes any values", kAnyArguments},
});
// clang-format on

}  // namespace

std::span<const Operator> array_operators() { return kArrayOperators; }

}  // namespace docpeek::internal::mongo
