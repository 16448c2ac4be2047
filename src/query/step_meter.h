// StepMeter: the budget of steps and the first error of one evaluation.

#ifndef DOCPEEK_SRC_QUERY_STEP_METER_H_
#define DOCPEEK_SRC_QUERY_STEP_METER_H_

#include <cstddef>
#include <cstdint>
#include <utility>

#include "docpeek/error.h"
#include "docpeek/internal/base/attributes.h"

namespace docpeek::internal {

// Counts down the steps that an evaluation may still take. An error takes all
// that are left, so a loop that spends a step in each turn needs no other
// check. Each language sets its own prices, and words its own error for a spent
// budget.
class StepMeter {
 public:
  // The price of visiting one value and reading `bytes` of it.
  static constexpr uint64_t steps_to_read(size_t bytes) {
    constexpr size_t kBytesPerStep = 32;
    return 1 + bytes / kBytesPerStep;
  }

  // Sets the budget to `base_steps + steps_per_byte * bytes`, which saturates.
  DOCPEEK_INLINE void grant(uint64_t base_steps, uint64_t steps_per_byte,
                            uint64_t bytes) {
    uint64_t steps = 0;
    left_ = __builtin_mul_overflow(steps_per_byte, bytes, &steps) ||
                    __builtin_add_overflow(steps, base_steps, &steps)
                ? UINT64_MAX
                : steps;
  }
  uint64_t steps_left() const { return left_; }
  // Sets how many steps are left, and returns how many were.
  uint64_t exchange_steps(uint64_t steps) {
    return std::exchange(left_, steps);
  }

  // Returns false if the budget is spent. The caller then has to fail().
  DOCPEEK_INLINE bool try_spend(uint64_t steps) {
    if (steps >= left_) [[unlikely]] {
      return false;
    }
    left_ -= steps;
    return true;
  }

  bool ok() const { return error_.ok(); }
  const Error& error() const { return error_; }

  // Records `error` unless there is one already, and empties the budget.
  void fail(const Error& error) {
    if (ok()) error_ = error;
    left_ = 0;
  }
  DOCPEEK_INLINE void clear_error() { error_.code = ErrorCode::kOk; }

 private:
  uint64_t left_ = UINT64_MAX;
  Error error_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_QUERY_STEP_METER_H_
