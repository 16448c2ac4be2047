// Defines select() and test() of docpeek/internal/query/program.h. They start
// an Evaluator in the value's format, unless one lookup answers the query.

#include "src/query/jsonpath/evaluator.h"

#include "docpeek/internal/lookup/any_format.h"
#include "src/query/jsonpath/compare.h"
#include "src/query/jsonpath/evaluator_filter.h"

namespace docpeek::internal::query {
namespace {

template <class F>
DOCPEEK_INLINE Node look_up(Program& program, Node node) {
  for (StepFinder& finder : program.finders) node = finder.find<F>(node);
  return node;
}

template <class F>
DOCPEEK_OUTLINE Error select_as(Program& program, const Node& root,
                                bool with_paths, MatchSink sink) {
  if (with_paths || !program.plan->is_one_lookup) {
    return Evaluator<F>(program, root).select_all(with_paths, sink);
  }
  const Node match = look_up<F>(program, root);
  if (!match.ok()) return match.error().is_absent() ? Error() : match.error();
  sink(match, "");
  return {};
}

template <class F>
DOCPEEK_OUTLINE Result<bool> test_in_full(Program& program, const Node& root) {
  if (!root.ok()) return root.error();
  return Evaluator<F>(program, root).test_root();
}

// Finishes a one-lookup filter where its QuickComparison gave no answer:
// compares `value`, the result of the lookup, with the filter's literal.
DOCPEEK_OUTLINE Result<bool> compare_in_full(const JsonPathPlan& plan,
                                             const Node& root, Node value) {
  if (!root.ok() || (!value.ok() && !value.error().is_absent())) {
    return value.error();
  }
  if (!value.ok()) return (kUnordered & plan.condition.true_if) != 0;
  BudgetMeter meter(plan.budget, root);
  const Outcomes outcome =
      compare_scalars(value, plan.condition.operands[1].literal.node, meter)
          .value_or(kUnordered);
  if (!meter.ok()) return meter.error();
  return (outcome & plan.condition.true_if) != 0;
}

}  // namespace

Error select(Program& program, const Node& root, bool with_paths,
             MatchSink sink) {
  if (!root.ok()) return root.error();
  return dispatch(root.format(), [&]<class F>(F) {
    return select_as<F>(program, root, with_paths, sink);
  });
}

template <class F>
Result<bool> test(Program& program, const Node& root) {
  const JsonPathPlan& plan = *program.plan;
  if (!plan.is_one_lookup) return test_in_full<F>(program, root);
  const Node value = look_up<F>(program, root);
  if (bool holds = false; plan.condition.quick.decide(value, holds)) {
    return holds;
  }
  return compare_in_full(plan, root, value);
}

#define DOCPEEK_INSTANTIATE(F) \
  template Result<bool> test<F>(Program&, const Node&);
DOCPEEK_FOR_EACH_FORMAT(DOCPEEK_INSTANTIATE)
#undef DOCPEEK_INSTANTIATE

}  // namespace docpeek::internal::query
