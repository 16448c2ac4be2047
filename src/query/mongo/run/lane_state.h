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
#include "src/query/mongo/run/shared_stages.h"

namespace docpeek::internal::mongo {

// Pushes records through the lane's own stages. It is itself the stage after
// those, and keeps what reaches it until this lane's turn, where it can.
class alignas(128) LaneState final : private Stage {
 public:
  LaneState(SharedStages& shared, std::function<bool()> wait_for_turn,
            docpeek::mongo::TakeResult take_here);

  // As in Execution::Lane.
  DOCPEEK_INLINE absl::Status add(const Node& record) {
    if (!is_object(record.kind())) [[unlikely]] {
      return refuse(record);
    }
    run_.begin(record);
    ++records_;
    bytes_ += record.size();
    return first_->push(record, run_) ? absl::OkStatus() : why_stopped(record);
  }
  absl::Status flush();

 private:
  bool push(const Node& document, Run& run) override;
  bool take_turn();
  bool hand_over();
  static absl::Status refuse(const Node& record);
  absl::Status why_stopped(const Node& record);

  SharedStages& shared_;
  std::function<bool()> wait_for_turn_;
  docpeek::mongo::TakeResult take_here_;
  Run run_;
  size_t layouts_ = kMostLayouts;
  std::vector<std::unique_ptr<Stage>> stages_;
  Stage* first_ = this;
  bool is_unordered_;  // Whether no shared stage follows.

  std::unique_ptr<Stage> partial_;  // Set if a blocking stage follows.
  std::string results_;             // As save() writes them.
  bool has_turn_ = false;
  uint64_t records_ = 0;
  uint64_t bytes_ = 0;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_RUN_LANE_STATE_H_
