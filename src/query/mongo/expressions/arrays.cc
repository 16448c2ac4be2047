// The operators on arrays.

#include <algorithm>
#include <array>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <ranges>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/strings/ascii.h"
#include "docpeek/internal/wire/node.h"
#include "src/core/value/order_key.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/ranked.h"
#include "src/query/mongo/values/slice.h"
#include "src/query/mongo/values/sum.h"
#include "src/query/mongo/values/types.h"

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

Node concatenate_arrays(const Expression& call, Evaluation& run) {
  absl::InlinedVector<Node, 4> arrays;
  for (const Expression& operand : call.arguments) {
    const Node array = arrays.emplace_back(evaluate(operand, run));
    if (is_nullish(array)) return null_value();
    if (!is_array(array.kind())) return misuse(call, array, run);
  }
  const size_t start = run.composer.begin();
  for (const Node& array : arrays) {
    for (Children each(array, run); each.next();) {
      run.composer.add(each.stored());
    }
  }
  return run.composer.make_array(start);
}

Node reverse_array(const Expression& call, Evaluation& run) {
  const Node array = argument(call, 0, run);
  if (is_nullish(array)) return null_value();
  if (!is_array(array.kind())) return misuse(call, array, run);
  const std::vector<Node> elements = elements_of(array, run);
  const size_t start = run.composer.begin();
  for (const Node& element : std::views::reverse(elements)) {
    run.composer.add(element);
  }
  return run.composer.make_array(start);
}

Node index_of_element(const Expression& call, Evaluation& run) {
  const Node array = argument(call, 0, run);
  if (is_nullish(array)) return null_value();
  if (!is_array(array.kind())) return misuse(call, array, run);
  const Node wanted = argument(call, 1, run);
  const auto [first, end] = search_range(call, run);
  int64_t index = 0;
  for (Children each(array, run); index < end && each.next(); ++index) {
    if (index >= first && std::is_eq(run.compare(wanted, each.load()))) {
      return run.make_int32(index);
    }
  }
  return run.make_int32(-1);
}

Node range_of_integers(const Expression& call, Evaluation& run) {
  std::array<int64_t, 3> given = {0, 0, 1};
  for (size_t i = 0; i < call.arguments.size(); ++i) {
    const Node value = argument(call, i, run);
    const std::optional<int32_t> whole = exact_int32(value);
    if (!whole) return misuse(call, value, run);
    given[i] = *whole;
  }
  const auto [first, end, step] = given;
  if (step == 0) return misuse(call, run);
  const size_t start = run.composer.begin();
  for (int64_t i = first; (step > 0 ? i < end : i > end) && run.ok();
       i += step) {
    run.composer.add(run.make_int32(i));
  }
  return run.composer.make_array(start);
}

struct Zipping {
  size_t inputs;
  bool is_as_long_as_longest;
};

// The arguments are the inputs, and then any defaults.
void parse_zip(const Term& member, Compiler& compiler, Expression& call) {
  const auto parts =
      named_arguments(member, call.op->form.names, 1, call.op->usage, compiler);
  if (!compiler.ok()) return;
  const Term& inputs = *parts[0];
  const Term* const longest = parts[1];
  const Term* const defaults = parts[2];
  const Zipping how{inputs.children.size(),
                    longest != nullptr && is_truthy(longest->value)};
  compiler.expect(inputs.is_array() && how.inputs > 0, inputs,
                  "a list of one or more arrays");
  if (longest != nullptr) {
    compiler.expect(is_bool(longest->value.kind()), *longest, "true or false");
  }
  for (const Term& input : inputs.children) {
    call.arguments.push_back(parse_expression(input, compiler));
  }
  call.state = std::make_shared<Zipping>(how);
  if (defaults == nullptr) return;
  const size_t count = defaults->children.size();
  compiler.expect(
      defaults->is_array() &&
          (count == 0 || (how.is_as_long_as_longest && count == how.inputs)),
      *defaults, "a value for each input, and needs useLongestLength");
  for (const Term& value : defaults->children) {
    call.arguments.push_back(parse_expression(value, compiler));
  }
}

Node zip_arrays(const Expression& call, Evaluation& run) {
  const auto& how = state_of<Zipping>(call);
  std::vector<std::vector<Node>> columns;
  size_t shortest = SIZE_MAX;
  size_t longest = 0;
  for (size_t i = 0; i < how.inputs; ++i) {
    const Node array = argument(call, i, run);
    if (is_nullish(array)) return null_value();
    if (!is_array(array.kind())) return misuse(call, array, run);
    const size_t size = columns.emplace_back(elements_of(array, run)).size();
    shortest = std::min(shortest, size);
    longest = std::max(longest, size);
  }
  const size_t rows = how.is_as_long_as_longest ? longest : shortest;
  std::vector<Node> defaults;
  for (size_t i = 0; i < how.inputs && rows > shortest; ++i) {
    defaults.push_back(or_null(argument(call, how.inputs + i, run)));
  }
  const size_t start = run.composer.begin();
  for (size_t row = 0; row < rows && run.ok(); ++row) {
    const size_t inner = run.composer.begin();
    for (size_t i = 0; i < how.inputs; ++i) {
      run.composer.add(row < columns[i].size() ? columns[i][row] : defaults[i]);
    }
    run.composer.add(run.composer.make_array(inner));
  }
  return run.composer.make_array(start);
}

// A path with no steps stands for the element itself.
struct ElementOrder {
  FieldPath path;
  bool descends;
};

void parse_sort_array(const Term& member, Compiler& compiler,
                      Expression& call) {
  const auto parts =
      named_arguments(member, call.op->form.names, 2, call.op->usage, compiler);
  if (!compiler.ok()) return;
  call.arguments.push_back(parse_expression(*parts[0], compiler));
  const Term& by = *parts[1];
  std::vector<ElementOrder> order;
  for (const Term& field : by.is_object() && !by.children.empty()
                               ? std::span(by.children)
                               : std::span(&by, 1)) {
    const int64_t direction = exact_int64(field.value).value_or(0);
    compiler.expect(direction == 1 || direction == -1, field,
                    "1 to ascend, or -1 to descend");
    order.push_back({&field == &by ? FieldPath() : compiler.any_path(field),
                     direction < 0});
    for (const Path::Step& step : order.back().path.steps) {
      if (step.key.empty()) {
        compiler.fail_at_key(field, "a field's name cannot be empty");
      }
    }
  }
  call.state = std::make_shared<std::vector<ElementOrder>>(std::move(order));
}

// Unlike the stage $sort, it takes an array on the path as a whole.
Node sort_array(const Expression& call, Evaluation& run) {
  const Node array = argument(call, 0, run);
  if (is_nullish(array)) return null_value();
  if (!is_array(array.kind())) return misuse(call, array, run);
  std::vector<Ranked> ranked;
  OrderKey key;
  for (const Node& element : elements_of(array, run)) {
    key.clear();
    for (const auto& [path, descends] :
         state_of<std::vector<ElementOrder>>(call)) {
      const size_t start = key.size();
      const bool has_fields = path.steps.empty() || is_object(element.kind());
      run.append_key(
          or_null(has_fields ? value_at(element, path.steps, run) : missing()),
          key);
      if (descends) key.invert_from(start);
    }
    if (!run.has_room_for(key.size())) return missing();
    ranked.push_back({run.arena().copy(key.bytes()), element});
  }
  choose(Choice::kLowest, UINT64_MAX, ranked);
  return array_of(ranked, run);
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
    {"$concatArrays", concatenate_arrays, "$concatArrays takes arrays", kAnyArguments},
    {"$reverseArray", reverse_array, "$reverseArray takes one array"},
    {"$indexOfArray", index_of_element, "$indexOfArray takes an array, a value, and perhaps a start and an end, which are 32-bit integers from 0", {2, 4}},
    {"$range", range_of_integers, "$range takes a start, an end and perhaps a step other than 0, in 32-bit integers", {2, 3}},
    {"$zip", zip_arrays, "$zip takes {inputs: a list of arrays, useLongestLength, defaults}", by_name("inputs useLongestLength defaults", 1, parse_zip)},
    {"$sortArray", sort_array, "$sortArray takes {input: an array, sortBy: 1, -1 or an object such as {name: 1}}", by_name("input sortBy", 2, parse_sort_array)},
});
// clang-format on

}  // namespace

std::span<const Operator> array_operators() { return kArrayOperators; }

}  // namespace docpeek::internal::mongo
