// Lists the parts of a question, and gives each a Probe.

#include "docpeek/diagnosis.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "src/core/lookup/pattern_steps.h"
#include "src/query/jsonpath/plan.h"
#include "src/query/jsonpath/probe.h"

namespace docpeek {
namespace internal::query {
namespace {

// A Probe has a Finder, so their number and the lengths of their paths are
// bounded.
constexpr size_t kMostProbes = 32;
constexpr size_t kMostProbedSteps = 64;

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

// Watches `route` and the filters in it. `current` leads to the value that @
// is.
void watch_route(const Route& route, const Steps& current, Subject subject,
                 std::vector<Probe>& probes) {
  if (!route.from_root) {
    subject.steps = current;
    subject.current = current.size();
  }
  for (const Segment& segment : route.segments) {
    if (segment.descends || subject.steps.size() > kMostProbedSteps) break;
    subject.steps.push_back(step_for(segment));
    for (const Selector& selector : segment.selectors) {
      if (selector.filter) {
        watch_condition(*selector.filter, subject.steps, probes);
      }
    }
  }
  // Behind `..`, the path that is watched is not the one that is compared.
  if (subject.steps.size() <
      route.segments.size() + subject.current.value_or(0)) {
    subject.literal_type = Type::kNone;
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
                 .literal = operands[1].spelling},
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

void add_probe(Subject subject, std::vector<Probe>& probes) {
  if (probes.size() < kMostProbes && subject.steps.size() <= kMostProbedSteps) {
    probes.emplace_back(std::move(subject));
  }
}

}  // namespace internal::query

using internal::query::Probe;
using internal::query::Subject;

Diagnosis::Diagnosis() = default;
Diagnosis::Diagnosis(Diagnosis&& other) noexcept = default;
Diagnosis& Diagnosis::operator=(Diagnosis&& other) noexcept = default;
Diagnosis::~Diagnosis() = default;

void Diagnosis::watch(const Path& path) {
  internal::query::add_probe(
      {.steps = {path.steps().begin(), path.steps().end()}}, probes_);
  has_doubts_ = true;
}

void Diagnosis::watch(const Query& query) {
  internal::query::watch_route(query.program_.plan->route, {},
                               {.use = Subject::Use::kQuery}, probes_);
  has_doubts_ = true;
}

void Diagnosis::watch(const Filter& filter) {
  internal::query::watch_condition(filter.program_.plan->condition, {},
                                   probes_);
  has_doubts_ = true;
}

void Diagnosis::look_at(const AnyView& record, uint64_t number) {
  has_doubts_ = false;
  for (Probe& probe : probes_) {
    if (!probe.has_applied()) probe.look_at(record, number);
    has_doubts_ = has_doubts_ || !probe.has_applied();
  }
}

void Diagnosis::merge(const Diagnosis& other) {
  for (size_t i = 0; i < std::min(probes_.size(), other.probes_.size()); ++i) {
    probes_[i].merge(other.probes_[i]);
  }
}

std::vector<absl::Status> Diagnosis::notes() const {
  std::vector<absl::Status> all = plain_mistakes_;
  for (const Probe& probe : probes_) {
    absl::Status note = probe.note();
    if (!note.ok() && std::ranges::find(all, note) == all.end()) {
      all.push_back(std::move(note));
    }
  }
  return all;
}

}  // namespace docpeek
