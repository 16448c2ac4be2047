#include "src/query/mongo/filter/matcher.h"

#include <algorithm>
#include <cstddef>
#include <memory>
#include <optional>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "docpeek/internal/lookup/any_format.h"
#include "src/query/mongo/filter/match.h"

namespace docpeek::internal::mongo {
namespace {

Verdict verdict_of(bool answer, const Evaluation& run) {
  if (!run.ok()) return Verdict::kFailed;
  return answer ? Verdict::kYes : Verdict::kNo;
}

}  // namespace

DocumentTester::DocumentTester(std::shared_ptr<const FilterPlan> plan,
                               size_t& layouts)
    : plan_(std::move(plan)) {
  const Condition& condition = plan_->condition;
  const std::vector<Path::Step>& steps = condition.path.steps;
  const auto* const comparison = std::get_if<CompareTest>(&condition.test);
  // A key with a $ might be found inside a wrapper, which has no fields.
  const auto has_dollar = [](const Path::Step& step) {
    return step.key.starts_with('$');
  };
  if (comparison == nullptr || !comparison->quick.is_usable() ||
      steps.size() > layouts || std::ranges::any_of(steps, has_dollar)) {
    fields_.emplace(plan_->reads, layouts);
    return;
  }
  comparison_ = comparison;
  layouts -= steps.size();
  for (const Path::Step& step : steps) steps_.emplace_back(step);
}

template <WireFormat F>
DOCPEEK_INLINE Verdict DocumentTester::compare(const Node& document,
                                               Evaluation& run,
                                               bool is_new_record) {
  Node stored = document.copy();
  size_t taken = 0;
  for (StepFinder& step : steps_) {
    if (stored.kind() != Kind::kObject) [[unlikely]] {
      return finish_comparison(document, stored.copy(), taken, run,
                               is_new_record);
    }
    stored = step.find<F>(stored);
    ++taken;
  }
  if (bool holds = false; comparison_->quick.decide(stored, holds)) [[likely]] {
    return holds ? Verdict::kYes : Verdict::kNo;
  }
  return finish_comparison(document, stored.copy(), taken, run, is_new_record);
}

DOCPEEK_OUTLINE Verdict DocumentTester::finish_comparison(const Node& document,
                                                          Node stored,
                                                          size_t steps_taken,
                                                          Evaluation& run,
                                                          bool is_new_record) {
  if (stored.kind() == Kind::kNull) return Verdict::kNo;
  if (is_new_record) run.begin(document);
  const Condition& condition = plan_->condition;
  const Steps rest = Steps(condition.path.steps).subspan(steps_taken);
  return verdict_of(holds_from(condition, stored, rest, run), run);
}

Verdict DocumentTester::test(const Node& document, Evaluation& run,
                             bool is_new_record) {
  ABSL_ASSERT(is_object(document.kind()));
  if (comparison_ != nullptr) {
    return dispatch(document.format(), [&]<class F>(F) DOCPEEK_INLINE_LAMBDA {
      return compare<F>(document, run, is_new_record);
    });
  }
  if (is_new_record) run.begin(document);
  run.enter(*fields_, document);
  return verdict_of(holds(plan_->condition, run), run);
}

std::optional<Verdict> DocumentTester::test(const UnwoundRow& row,
                                            Evaluation& run) {
  if (size_t no_layouts = 0; !fields_) {
    fields_.emplace(plan_->reads, no_layouts);
  }
  if (!run.enter(*fields_, row)) return std::nullopt;
  return verdict_of(holds(plan_->condition, run), run);
}

Verdict Matcher::test_other(const Node& record) {
  const Node nothing = empty_object();
  if (record.ok()) return tester_.test(nothing, run_, /*is_new_record=*/true);
  run_.begin(nothing);
  run_.fail(record.error());
  return Verdict::kFailed;
}

}  // namespace docpeek::internal::mongo
