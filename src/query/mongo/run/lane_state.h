// LaneState: one thread's part of a pipeline's run.

#ifndef DOCPEEK_SRC_QUERY_MONGO_RUN_LANE_STATE_H_
#define DOCPEEK_SRC_QUERY_MONGO_RUN_LANE_STATE_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/run/shared_stages.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/unwound_row.h"

namespace docpeek::internal::mongo {

// Pushes records through the lane's own stages. It is itself the stage after
// those: it buffers their results, up to a bound, and passes them to the shared
// stages in this lane's turn.
class alignas(128) LaneState final : private Stage {
 public:
  LaneState(SharedStages& shared, std::function<bool()> wait_for_turn,
            docpeek::mongo::TakeResult take_here);

  // add() and flush() implement those of Execution::Lane.
  DOCPEEK_INLINE absl::Status add(const Node& record) {
    if (!is_object(record.kind())) [[unlikely]] {
      return refuse(record);
    }
    run_.begin(record);
    ++records_;
    allowance_.pairs = shared_.full_allowance().pairs;
    allowance_.grants = shared_.full_allowance().grants;
    bytes_ += record.size();
    return first_->push(record, run_) ? absl::OkStatus() : stop_status(record);
  }
  absl::Status flush();

 private:
  bool push(const Node& document, StageContext& run) override;
  bool push_unwound(const UnwoundRow& row, StageContext& run) override;
  bool bound_partial();
  bool acquire_turn();
  bool flush_to_shared();
  static absl::Status refuse(const Node& record);
  absl::Status stop_status(const Node& record);

  SharedStages& shared_;
  std::function<bool()> wait_for_turn_;
  docpeek::mongo::TakeResult take_here_;
  StageContext run_;
  size_t layouts_ = kMaxLayouts;
  std::vector<std::unique_ptr<Stage>> stages_;
  Stage* first_ = this;
  bool has_no_shared_stage_ = false;
  Allowance allowance_;

  std::unique_ptr<Stage> partial_;  // Set if a blocking stage follows.
  std::string results_;             // As save() writes them.
  bool has_turn_ = false;
  uint64_t records_ = 0;
  uint64_t bytes_ = 0;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_RUN_LANE_STATE_H_
