// SharedStages: the part of a pipeline's run that threads use in turn.

#ifndef DOCPEEK_SRC_QUERY_MONGO_RUN_SHARED_STAGES_H_
#define DOCPEEK_SRC_QUERY_MONGO_RUN_SHARED_STAGES_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "src/query/mongo/run/demand.h"
#include "src/query/mongo/stages/parse_pipeline.h"

namespace docpeek::internal::mongo {

// Holds the stages from the first that needs the documents in order or all of
// them, and makes each lane's own stages, which come before that.
class SharedStages {
 public:
  SharedStages(StagePlans plans, const docpeek::mongo::Options& options,
               docpeek::mongo::TakeResult take);

  const docpeek::mongo::Options& options() const { return options_; }
  const docpeek::mongo::TakeResult& take() const { return take_; }

  // The role of the first shared stage, or nullopt if every stage is a lane's
  // own.
  std::optional<StagePlan::Role> first_role() const;
  // The first shared stage, or the one that gives a result to run.take.
  Stage& first() { return *stages_.front(); }

  // Makes a lane's stages, in the order of the pipeline. The final one pushes
  // to `last`.
  std::vector<std::unique_ptr<Stage>> make_lane(Stage& last,
                                                size_t& layouts) const;
  // Makes one lane's partial instance of first(), which must be a blocking
  // stage.
  std::unique_ptr<Stage> make_partial(size_t& layouts) const;

  // Raises the budget of steps that finish() will have.
  void count_input(uint64_t records, uint64_t bytes) {
    input_size_ += bytes + records * weight_;
  }

  // Whether a limit has been reached, so that no more input is wanted.
  bool is_limit_reached() const { return is_limit_reached_; }
  void set_limit_reached() { is_limit_reached_ = true; }

  absl::Status finish();

 private:
  std::unique_ptr<Stage> make(size_t index, Stage* next, size_t& layouts) const;

  StagePlans plans_;
  docpeek::mongo::Options options_;
  docpeek::mongo::TakeResult take_;
  std::vector<Demand> demands_;  // On each stage's results.
  size_t first_shared_ = 0;
  size_t memory_ = 0;  // For each blocking stage.
  size_t weight_ = 0;
  size_t layouts_ = kMaxLayouts;
  std::deque<std::unique_ptr<Stage>> stages_;
  uint64_t input_size_ = 0;
  bool is_limit_reached_ = false;
};

// Returns why `run` has failed, without an offset, or OK.
absl::Status status_of(const StageContext& run);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_RUN_SHARED_STAGES_H_
