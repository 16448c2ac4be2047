// Finds the bounds of a filter in MongoDB's language.

#include <algorithm>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "src/core/value/order_key.h"
#include "src/dataset/indexes/bounds.h"
#include "src/query/mongo/access.h"
#include "src/query/mongo/filter/condition.h"

namespace docpeek::internal::dataset {
namespace {

using mongo::Condition;

std::optional<KeyRanges> ranges_of_test(const mongo::CompareTest& test) {
  // MinKey and MaxKey compare with values of every type.
  const Kind kind = test.literal.kind();
  OrderKey key;
  if (kind == Kind::kMinKey || kind == Kind::kMaxKey ||
      !key.append(test.literal).ok()) {
    return std::nullopt;
  }
  return ranges_of_comparison(
      {std::string(key.bytes()), key_after(key.bytes())},
      /*is_exact=*/true, test.true_if);
}

std::optional<KeyRanges> ranges_of_test(
    const std::shared_ptr<const mongo::InTest>& test) {
  if (!test->patterns.empty()) return std::nullopt;
  KeyRanges ranges;
  ranges.reserve(test->keys.size());
  for (const std::string& key : test->keys) {
    ranges.push_back({key, key_after(key)});
  }
  normalize(ranges);
  return ranges;
}

std::optional<KeyRanges> ranges_of_test(const auto& /*other_test*/) {
  return std::nullopt;
}

Bounds bounds_of_test(const Condition& test, IsIndexed is_indexed) {
  Path path(test.path.steps);
  if (!is_indexed(path)) return {};
  const std::optional<KeyRanges> ranges = std::visit(
      [](const auto& each) { return ranges_of_test(each); }, test.test);
  if (!ranges) return {};
  return {{std::move(path), *ranges, {*ranges}}};
}

// NOLINTBEGIN(misc-no-recursion): kMaxNesting bounds it.
bool has_expression(const Condition& condition) {
  return condition.op == Condition::Op::kExpression ||
         std::ranges::any_of(condition.parts, has_expression);
}

// An $expr may fail, and must do so with an index as it does without. So the
// tests after one, which a record meets only later, give no bounds.
Bounds bounds_of_condition(const Condition& condition, IsIndexed is_indexed) {
  if (condition.op == Condition::Op::kTest) {
    return bounds_of_test(condition, is_indexed);
  }
  if (condition.op == Condition::Op::kOr) {
    std::vector<Bounds> branches;
    branches.reserve(condition.parts.size());
    for (const Condition& part : condition.parts) {
      branches.push_back(bounds_of_condition(part, is_indexed));
    }
    return any_of(branches);
  }
  Bounds all;
  if (condition.op != Condition::Op::kAnd) return all;
  for (const Condition& part : condition.parts) {
    add_conjunct(bounds_of_condition(part, is_indexed), all);
    if (has_expression(part)) break;
  }
  return all;
}
// NOLINTEND(misc-no-recursion)

}  // namespace

Bounds bounds_of(const docpeek::mongo::Filter& filter, IsIndexed is_indexed) {
  return bounds_of_condition(mongo::Access::plan_of(filter)->condition,
                             is_indexed);
}

Bounds bounds_of(const docpeek::mongo::Pipeline& pipeline,
                 IsIndexed is_indexed) {
  const mongo::StagePlans& stages = mongo::Access::stages_of(pipeline);
  if (stages.empty() || stages[0]->filter == nullptr) return {};
  return bounds_of_condition(stages[0]->filter->condition, is_indexed);
}

}  // namespace docpeek::internal::dataset
