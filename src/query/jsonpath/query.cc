// Compiles queries: parses them, and decides what a run may remember.

#include "docpeek/query.h"

#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "src/query/jsonpath/compare.h"
#include "src/query/jsonpath/parse.h"
#include "src/query/jsonpath/plan.h"

namespace docpeek {
namespace internal::query {
namespace {

// A Layout takes 20 KiB, so only this many names get one.
constexpr size_t kMaxLayouts = 64;

// NOLINTBEGIN(misc-no-recursion): kMaxQueryNesting bounds it.

// Decides which parts of a plan get a layout, a memo or a quick comparison. A
// lookup by layout is not charged to the budget, so layouts go only to the
// names that a run looks up at most once. An expression that may run repeatedly
// and does not depend on
// @ gets a memo, so that it is computed once.
class Planner {
 public:
  explicit Planner(JsonPathPlan& plan) : plan_(plan) {}

  void route(Route& route, bool runs_once) {
    for (Segment& segment : route.segments) {
      runs_once = runs_once && segment.is_singular();
      for (Selector& selector : segment.selectors) {
        if (selector.filter) expression(*selector.filter, /*runs_once=*/false);
        if (runs_once && selector.type == Selector::Type::kName &&
            plan_.layout_keys.size() < kMaxLayouts) {
          selector.finder = plan_.layout_keys.size();
          plan_.layout_keys.push_back(selector.name);
        }
      }
    }
  }

  void expression(Expression& part, bool runs_once) {
    route(part.route, runs_once);
    part.uses_current = !part.route.from_root;
    for (Expression& operand : part.operands) {
      expression(operand, runs_once);
      part.uses_current = part.uses_current || operand.uses_current;
    }
    if (part.type == Expression::Type::kCompare &&
        part.operands[1].type == Expression::Type::kLiteral) {
      part.quick = quick_comparison(part.operands[1].literal, part.true_if);
    }
    if (!runs_once && !part.uses_current &&
        part.type != Expression::Type::kLiteral) {
      part.memo = plan_.memos++;
    }
  }

 private:
  JsonPathPlan& plan_;
};
// NOLINTEND(misc-no-recursion)

bool is_one_lookup(const Route& route, const JsonPathPlan& plan) {
  return route.is_singular() &&
         route.segments.size() == plan.layout_keys.size();
}

Program start(std::shared_ptr<const JsonPathPlan> plan) {
  Program program{std::move(plan), {}};
  program.finders.reserve(program.plan->layout_keys.size());
  for (const std::string& key : program.plan->layout_keys) {
    program.finders.emplace_back(Path::Step::member(key));
  }
  return program;
}

absl::StatusOr<Program> compile_query(std::string_view text,
                                      QueryBudget budget) {
  auto plan = std::make_shared<JsonPathPlan>();
  plan->budget = budget;
  if (absl::Status status = parse_query(text, *plan); !status.ok()) {
    return status;
  }
  Planner(*plan).route(plan->route, /*runs_once=*/true);
  plan->is_one_lookup = is_one_lookup(plan->route, *plan);
  return start(std::move(plan));
}

absl::StatusOr<Program> compile_filter(std::string_view text,
                                       QueryBudget budget) {
  auto plan = std::make_shared<JsonPathPlan>();
  plan->budget = budget;
  if (absl::Status status = parse_filter(text, *plan); !status.ok()) {
    return status;
  }
  Expression& condition = plan->condition;
  Planner(*plan).expression(condition, /*runs_once=*/true);
  plan->is_one_lookup =
      condition.type == Expression::Type::kCompare &&
      condition.operands[0].type == Expression::Type::kSingular &&
      condition.operands[1].type == Expression::Type::kLiteral &&
      is_one_lookup(condition.operands[0].route, *plan);
  return start(std::move(plan));
}

}  // namespace
}  // namespace internal::query

absl::StatusOr<Query> Query::parse(std::string_view text, QueryBudget budget) {
  absl::StatusOr<internal::query::Program> program =
      internal::query::compile_query(text, budget);
  if (!program.ok()) return program.status();
  return Query(*std::move(program));
}

absl::StatusOr<Filter> Filter::parse(std::string_view text,
                                     QueryBudget budget) {
  absl::StatusOr<internal::query::Program> program =
      internal::query::compile_filter(text, budget);
  if (!program.ok()) return program.status();
  return Filter(*std::move(program));
}

}  // namespace docpeek
