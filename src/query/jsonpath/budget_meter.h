// Limits the work that one run of a query may do.

#ifndef DOCPEEK_SRC_QUERY_JSONPATH_BUDGET_METER_H_
#define DOCPEEK_SRC_QUERY_JSONPATH_BUDGET_METER_H_

#include <cstddef>
#include <cstdint>

#include "absl/base/macros.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/query.h"
#include "src/query/step_meter.h"

namespace docpeek::internal::query {

// clang-format off
inline constexpr Cause kOverBudget{ErrorCode::kTooLarge, "the query has used up its budget of steps for a document of this size; narrow it"};
inline constexpr Cause kRegexpTooLarge{ErrorCode::kTooLarge, "the regular expression is too large; a count may be 1000 at most"};
// clang-format on

// The StepMeter of one run on `root`, which a spent budget is blamed on. fail()
// and the spend methods return whether the run may go on; after any error, they
// all return false.
class BudgetMeter {
 public:
  BudgetMeter(const QueryBudget& budget, const Node& root) : root_(root) {
    ABSL_ASSERT(root.ok());
    meter_.grant(budget.base_steps, budget.steps_per_byte, root.size());
  }

  bool ok() const { return meter_.ok(); }
  Error error() const { return meter_.error(); }

  bool fail(const Error& error) {
    meter_.fail(error);
    return false;
  }

  DOCPEEK_INLINE bool spend(uint64_t steps) {
    return meter_.try_spend(steps) || fail(root_.error(kOverBudget));
  }

  DOCPEEK_INLINE bool spend_bytes(size_t bytes) {
    return spend(StepMeter::steps_to_read(bytes));
  }

 private:
  const Node& root_;
  StepMeter meter_;
};

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_SRC_QUERY_JSONPATH_BUDGET_METER_H_
