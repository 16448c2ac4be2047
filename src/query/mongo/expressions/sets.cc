// The operators on arrays as sets. A union and an intersection come sorted.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <string_view>
#include <utility>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

// Returns the distinct elements of an array, sorted. Of equal ones it keeps the
// first.
using ValueSet = std::map<std::string_view, Node>;

void add_to_set(const Node& array, ValueSet& set, Evaluation& run) {
  constexpr size_t kBytesPerEntry = 96;
  for (Children each(array, run);
       each.next() && run.may_hold(set.size() * kBytesPerEntry);) {
    const Node element = each.load();
    const std::string_view key = run.key_of(element);
    if (!set.contains(key) && run.has_room_for(key.size())) {
      set.emplace(run.arena().copy(key), element);
    }
  }
}

ValueSet set_of(const Node& array, Evaluation& run) {
  ValueSet set;
  add_to_set(array, set, run);
  return set;
}

template <bool IsUnion>
Node join_sets(const Expression& call, Evaluation& run) {
  ValueSet result;
  for (size_t i = 0; i < call.arguments.size(); ++i) {
    const Node array = argument(call, i, run);
    if (is_nullish(array)) return null_value();
    if (!is_array(array.kind())) return misuse(call, array, run);
    if (IsUnion || i == 0) {
      add_to_set(array, result, run);
      continue;
    }
    const ValueSet other = set_of(array, run);
    std::erase_if(result, [&](const auto& entry) {
      return !other.contains(entry.first);
    });
  }
  const size_t start = run.composer.begin();
  for (const auto& [key, value] : result) run.composer.add(value);
  return run.composer.make_array(start);
}

Node set_difference(const Expression& call, Evaluation& run) {
  const Node a = argument(call, 0, run);
  const Node b = argument(call, 1, run);
  if (is_nullish(a) || is_nullish(b)) return null_value();
  if (!is_array(a.kind())) return misuse(call, a, run);
  if (!is_array(b.kind())) return misuse(call, b, run);
  ValueSet seen = set_of(b, run);
  const size_t start = run.composer.begin();
  for (const Node& element : elements_of(a, run)) {
    const std::string_view key = run.key_of(element);
    if (seen.contains(key) || !run.has_room_for(key.size())) continue;
    seen.emplace(run.arena().copy(key), element);
    run.composer.add(element);
  }
  return run.composer.make_array(start);
}

// Returns whether the first set equals each of the others, or lies in them.
template <bool MustBeEqual>
Node compare_sets(const Expression& call, Evaluation& run) {
  ValueSet first;
  for (size_t i = 0; i < call.arguments.size(); ++i) {
    const Node array = argument(call, i, run);
    if (!is_array(array.kind())) return misuse(call, array, run);
    ValueSet set = set_of(array, run);
    if (i == 0) {
      first = std::move(set);
    } else if ((MustBeEqual && set.size() != first.size()) ||
               !std::ranges::all_of(first, [&](const auto& entry) {
                 return set.contains(entry.first);
               })) {
      return bool_value(false);
    }
  }
  return bool_value(true);
}

// Stops at the first element whose truth is `Decisive`, which is then the
// result.
template <bool Decisive>
Node truth_of_elements(const Expression& call, Evaluation& run) {
  const Node array = argument(call, 0, run);
  if (!is_array(array.kind())) return misuse(call, array, run);
  for (Children each(array, run); each.next();) {
    if (is_truthy(each.load()) == Decisive) return bool_value(Decisive);
  }
  return bool_value(!Decisive);
}

// clang-format off
constexpr auto kSetOperators = std::to_array<Operator>({
    {"$setUnion", join_sets<true>, "$setUnion takes arrays", kUnorderedArguments},
    {"$setIntersection", join_sets<false>, "$setIntersection takes arrays", kUnorderedArguments},
    {"$setDifference", set_difference, "$setDifference takes two arrays", kTwoArguments},
    {"$setEquals", compare_sets<true>, "$setEquals takes two or more arrays", {2, SIZE_MAX}},
    {"$setIsSubset", compare_sets<false>, "$setIsSubset takes two arrays", kTwoArguments},
    {"$anyElementTrue", truth_of_elements<true>, "$anyElementTrue takes one array"},
    {"$allElementsTrue", truth_of_elements<false>, "$allElementsTrue takes one array"},
});
// clang-format on

}  // namespace

std::span<const Operator> set_operators() { return kSetOperators; }

}  // namespace docpeek::internal::mongo
