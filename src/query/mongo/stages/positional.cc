// A find's projection with the positional $, which keeps the element of an
// array that the filter has matched.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/filter/condition.h"
#include "src/query/mongo/filter/match.h"
#include "src/query/mongo/shape/shape.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/fields.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

struct PositionalSpec {
  std::shared_ptr<const Reshaping> how;
  std::shared_ptr<const FilterPlan> filter;  // It may be null.
};

using PlaceOfTest = std::pair<int, std::vector<std::string>>;
using SortedTests = std::multimap<PlaceOfTest, const Condition*>;

// A server sorts the tests of a filter by their operators and then their paths,
// and the last one that passes through an array gives the position.
PlaceOfTest place_among_tests(const Condition& test) {
  constexpr std::array<uint8_t, 5> kComparisons = {
      kEqual, kLess | kEqual, kLess, kGreater, kGreater | kEqual};
  // By the alternatives of Condition::test. The comparisons take five places.
  constexpr std::array kPlaces = {9, 2, 10, 7, 12, 8, 11, 1, 0};
  static_assert(kPlaces.size() == std::variant_size_v<decltype(test.test)>);
  int place = kPlaces[test.test.index()];
  if (const auto* const comparison = std::get_if<CompareTest>(&test.test)) {
    place +=
        static_cast<int>(std::ranges::find(kComparisons, comparison->true_if) -
                         kComparisons.begin());
  }
  std::vector<std::string> keys;
  keys.reserve(test.path.steps.size());
  for (const Path::Step& step : test.path.steps) keys.push_back(step.key);
  return {place, keys};
}

// Lists the tests that must all hold.
// NOLINTNEXTLINE(misc-no-recursion): kMaxNesting bounds it.
void list_needed_tests(const Condition& condition, SortedTests& tests) {
  if (condition.op == Condition::Op::kTest) {
    tests.emplace(place_among_tests(condition), &condition);
  } else if (condition.op == Condition::Op::kAnd ||
             (condition.op == Condition::Op::kOr &&
              condition.parts.size() == 1)) {
    for (const Condition& part : condition.parts) {
      list_needed_tests(part, tests);
    }
  }
}

// NOLINTNEXTLINE(misc-no-recursion): kMaxNesting bounds it.
bool has_expression_or_schema(const Condition& condition) {
  return condition.expression || condition.schema ||
         std::ranges::any_of(condition.parts, has_expression_or_schema);
}

class PositionalStage final : public ReadingStage {
 public:
  PositionalStage(const Setup& setup, const PositionalSpec& spec)
      : ReadingStage(setup), spec_(spec) {
    if (!spec.filter) return;
    fields_of_filter_.emplace(spec.filter->reads, setup.layouts);
    list_needed_tests(spec.filter->condition, tests_);
    has_other_tests_ = has_expression_or_schema(spec.filter->condition);
  }

  bool push(const Node& document, StageContext& run) override {
    enter(document, run);
    const Node projected = reshape(*spec_.how, nullptr, run);
    const Steps path = spec_.how->positional->steps;
    if (has_other_tests_) {
      run.refuse(
          "as on a server, the positional $ cannot go with $expr or "
          "$jsonSchema");
    }
    Node array = document;
    size_t depth = 0;
    for (; depth < path.size() && is_object(array.kind()); ++depth) {
      array = value_at(array, path.subspan(depth, 1), run);
    }
    if (!run.ok() || !is_array(array.kind())) return emit(projected, run);

    std::optional<int64_t> position;
    if (fields_of_filter_) {
      run.enter(*fields_of_filter_, document);
      for (auto test = tests_.rbegin(); test != tests_.rend() && !position;
           ++test) {
        position = position_in_array(*test->second, run);
      }
    }
    const Node element =
        position ? element_of(array, *position, run) : missing();
    if (is_missing(element)) {
      run.refuse(
          "the positional $ needs a filter that matches an element of its "
          "array");
      return false;
    }
    const size_t start = run.composer.begin();
    run.composer.add(element);
    return emit(with_field(projected, path.first(depth),
                           run.composer.make_array(start), nullptr, run),
                run);
  }

 private:
  const PositionalSpec& spec_;
  std::optional<Fields> fields_of_filter_;
  SortedTests tests_;
  bool has_other_tests_ = false;
};

}  // namespace

StagePlan plan_positional(Reshaping how) {
  const auto shared = std::make_shared<const Reshaping>(how);
  StagePlan plan = plan_reshape(std::move(how));
  plan.with_filter = [shared](std::shared_ptr<const FilterPlan> filter) {
    return StagePlan{.make = maker_of<PositionalStage>(
                         PositionalSpec{shared, std::move(filter)})};
  };
  return plan;
}

}  // namespace docpeek::internal::mongo
