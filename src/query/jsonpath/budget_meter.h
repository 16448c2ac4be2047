// Limits the work that one run of a query may do.

#ifndef DOCPEEK_SRC_QUERY_JSONPATH_BUDGET_METER_H_
#define DOCPEEK_SRC_QUERY_JSONPATH_BUDGET_METER_H_

#include <cstddef>
#include <cstdint>

#include "docpeek/internal/wire/node.h"
#include "docpeek/query.h"

namespace docpeek::internal::query {

// clang-format off
inline constexpr Cause kOverBudget{ErrorCode::kTooLarge, "the query has used up its budget of steps for a document of this size; narrow it"};
inline constexpr Cause kRegexpTooLarge{ErrorCode::kTooLarge, "the regular expression is too large; a count may be 1000 at most"};
// clang-format on

// Counts down the steps that a run may still take, and keeps the run's first
// error. fail() and the spend methods return whether the run may go on; after
// any error, they all return false.
class BudgetMeter {
 public:
  static constexpr size_t kBytesPerStep = 32;

  BudgetMeter(const QueryBudget& budget, const Node& root) : root_(root) {
    const absl::uint128 steps =
        absl::uint128(budget.steps_per_byte) * root.size() + budget.base_steps;
    left_ = absl::Uint128High64(steps) != 0 ? UINT64_MAX
                                            : absl::Uint128Low64(steps);
  }

  bool ok() const { return error_.ok(); }
  Error error() const { return error_; }

  bool fail(const Error& error) {
    if (ok()) error_ = error;
    left_ = 0;
    return false;
  }

  DOCPEEK_INLINE bool spend(uint64_t steps) {
    if (steps >= left_) [[unlikely]] {
      return fail(root_.error(kOverBudget));
    }
    left_ -= steps;
    return true;
  }

  DOCPEEK_INLINE bool spend_bytes(size_t bytes) {
    return spend(1 + bytes / kBytesPerStep);
  }

 private:
  const Node& root_;
  uint64_t left_;
  Error error_;
};

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_SRC_QUERY_JSONPATH_BUDGET_METER_H_
