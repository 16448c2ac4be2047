// Lists the paths and comparisons of a JSONPath query or filter, and gives each
// a Probe. MongoDB's are listed in src/query/mongo/watch.cc, so that this layer
// does not need that one.

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "docpeek/diagnosis.h"
#include "src/core/lookup/pattern_steps.h"
#include "src/query/diagnosis/probe.h"
#include "src/query/jsonpath/plan.h"

namespace docpeek {
namespace internal::diagnosis {
namespace {

using query::Expression;
using query::Route;
using query::Segment;
using query::Selector;

using Steps = std::vector<Path::Step>;

Path::Step step_for(const Segment& segment) {
  if (!segment.is_singular()) return each_element();
  const Selector& selector = segment.selectors[0];
  if (selector.type == Selector::Type::kName) {
    return Path::Step::member(selector.name);
  }
  if (*selector.start >= 0) {
    return Path::Step::element(static_cast<uint64_t>(*selector.start));
  }
  return {.key = std::to_string(*selector.start),
          .index = std::nullopt,
          .index_only = true};
}

// NOLINTBEGIN(misc-no-recursion): kMaxQueryNesting bounds it.
void watch_condition(const Expression& condition, const Steps& current,
                     std::vector<Probe>& probes);

// Watches `route` and the filters in it. `current` is the path from the record
// to @.
void watch_route(const Route& route, const Steps& current, Subject subject,
                 std::vector<Probe>& probes) {
  if (!route.from_root) {
    subject.steps = current;
    subject.current = current.size();
  }
  for (const Segment& segment : route.segments) {
    if (segment.descends || subject.steps.size() > kMaxProbedSteps) break;
    subject.steps.push_back(step_for(segment));
    for (const Selector& selector : segment.selectors) {
      if (selector.filter) {
        watch_condition(*selector.filter, subject.steps, probes);
      }
    }
  }
  // Only the steps before `..` are watched, and their value is not the one that
  // is compared.
  if (subject.steps.size() <
      route.segments.size() + subject.current.value_or(0)) {
    subject.literal_type = Type::kNone;
    subject.is_uuid = false;
  }
  add_probe(std::move(subject), probes);
}

void watch_condition(const Expression& condition, const Steps& current,
                     std::vector<Probe>& probes) {
  using enum Expression::Type;
  const std::vector<Expression>& operands = condition.operands;
  const bool tests_value = condition.type == kCompare ||
                           condition.type == kMatch ||
                           condition.type == kSearch;
  if (tests_value && operands[0].type == kSingular &&
      operands[1].type == kLiteral) {
    watch_route(operands[0].route, current,
                {.use = Subject::Use::kOperand,
                 .literal_type = type_of(operands[1].literal.node.kind()),
                 .comparator = condition.spelling,
                 .literal = operands[1].spelling,
                 .is_uuid = is_uuid(operands[1].literal.node)},
                probes);
  } else if (condition.type == kSingular || condition.type == kValue) {
    watch_route(condition.route, current, {.use = Subject::Use::kOperand},
                probes);
  } else if (condition.type == kExists || condition.type == kCount) {
    watch_route(condition.route, current, {.use = Subject::Use::kExistence},
                probes);
  } else {
    for (const Expression& operand : operands) {
      watch_condition(operand, current, probes);
    }
  }
}
// NOLINTEND(misc-no-recursion)

}  // namespace

}  // namespace internal::diagnosis

void Diagnosis::watch(const Query& query) {
  internal::diagnosis::watch_route(
      query.program_.plan->route, {},
      {.use = internal::diagnosis::Subject::Use::kQuery}, probes_);
  has_pending_probes_ = true;
}

void Diagnosis::watch(const Filter& filter) {
  internal::diagnosis::watch_condition(filter.program_.plan->condition, {},
                                       probes_);
  has_pending_probes_ = true;
}

}  // namespace docpeek
