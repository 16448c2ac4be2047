#include "src/query/mongo/run/lane_state.h"

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/run/shared_stages.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/query/mongo/values/types.h"
#include "src/query/mongo/values/unwound_row.h"

namespace docpeek::internal::mongo {
namespace {

// A lane that holds more than this waits for its turn.
constexpr size_t kMaxHeld = size_t{2} << 20;

}  // namespace

LaneState::LaneState(SharedStages& shared, std::function<bool()> wait_for_turn,
                     docpeek::mongo::TakeResult take_here)
    : shared_(shared),
      wait_for_turn_(std::move(wait_for_turn)),
      take_here_(std::move(take_here)),
      run_(shared.options()) {
  shared.start().IgnoreError();
  has_no_shared_stage_ = shared.is_empty();
  run_.take = take_here_ ? &take_here_ : &shared.take();
  run_.draws = shared.draws();
  partial_ = shared.make_partial(layouts_, allowance_);
  stages_ = shared.make_lane(*this, layouts_, allowance_);
  if (!stages_.empty()) first_ = stages_.front().get();
}

bool LaneState::push(const Node& document, StageContext& run) {
  if (partial_) {
    if (!partial_->push(document, run)) return false;
    if (!partial_->take_declined()) return bound_partial();
  }
  if (has_no_shared_stage_ && take_here_) {
    return shared_.first().push(document, run);
  }
  if (has_no_shared_stage_ && wait_for_turn_ && !has_turn_ &&
      !document.open_ended() && results_.size() + document.size() < kMaxHeld) {
    save(document, results_);
    return true;
  }
  if (!flush_to_shared()) return false;
  if (shared_.first().push(document, run)) return true;
  if (run.ok() && run.failure.ok()) shared_.set_limit_reached();
  return false;
}

bool LaneState::push_unwound(const UnwoundRow& row, StageContext& run) {
  if (partial_) {
    if (!partial_->push_unwound(row, run)) return false;
    if (!partial_->take_declined()) return bound_partial();
  }
  return Stage::push_unwound(row, run);
}

bool LaneState::bound_partial() {
  return partial_->size() < kMaxHeld || flush_to_shared();
}

// Waits until the earlier batches are flushed. Returns false if the lane should
// stop.
bool LaneState::acquire_turn() {
  has_turn_ = has_turn_ || !wait_for_turn_ || wait_for_turn_();
  return has_turn_ && !shared_.is_limit_reached();
}

// Gives what the lane holds to the shared stages, in its turn. That work is not
// charged to the budget of the current record.
bool LaneState::flush_to_shared() {
  if (!acquire_turn()) return false;
  if (partial_) {
    const uint64_t steps = run_.exchange_steps(UINT64_MAX);
    shared_.first().combine(*partial_, run_);
    if (run_.ok()) run_.exchange_steps(steps);
  }
  for (std::string_view rest = results_; !rest.empty();) {
    if (!shared_.first().push(restore_next(rest), run_)) break;
  }
  results_.clear();
  return run_.ok() && run_.failure.ok();
}

absl::Status LaneState::flush() {
  run_.begin(empty_object());
  const bool goes_on = flush_to_shared();
  if (has_turn_) {
    shared_.count_input(
        std::exchange(records_, 0),
        std::exchange(bytes_, 0) + std::exchange(allowance_.granted, 0));
  }
  absl::Status status =
      goes_on ? absl::OkStatus() : stop_status(empty_object());
  has_turn_ = false;
  return status;
}

absl::Status LaneState::refuse(const Node& record) {
  if (!record.ok()) return status_with_offset(record.error());
  return absl::InvalidArgumentError(absl::StrCat(
      "a query in MongoDB's language needs an object, and this is of type ",
      as_absl(to_string(type_of(record.kind())))));
}

absl::Status LaneState::stop_status(const Node& record) {
  absl::Status status = status_of(run_, record);
  run_.failure = absl::OkStatus();
  // With no error, a lane stops at a limit or because it is denied its turn.
  if (status.ok()) return stopped(has_turn_ ? Stop::kEnough : Stop::kScanEnded);
  return status;
}

}  // namespace docpeek::internal::mongo
