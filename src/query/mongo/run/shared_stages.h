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
#include "src/platform/mutex.h"
#include "src/query/mongo/stages/demand.h"
#include "src/query/mongo/stages/parse_pipeline.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/stages/stage_list.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/random.h"

namespace docpeek::internal::mongo {

// Holds the stages from the first that needs the documents in order or all of
// them, and makes each lane's own stages, which come before that.
class SharedStages {
 public:
  SharedStages(StagePlans plans, const docpeek::mongo::Options& options,
               docpeek::mongo::TakeResult take);

  // Reads the collections to join, and makes the stages. Any thread may call
  // it, and only the first call works. After an error, the one stage fails with
  // it.
  absl::Status start();

  // These need start().
  const docpeek::mongo::Options& options() const { return resources_.options; }
  const docpeek::mongo::TakeResult& take() const { return take_; }

  const std::shared_ptr<RandomDraws>& draws() const { return draws_; }
  // What a lane may do for each record.
  const Allowance& full_allowance() const { return full_allowance_; }
  // Whether every stage is a lane's own.
  bool is_empty() const { return stages_.size() == 1 && status_.ok(); }
  // The first shared stage, or the one that gives a result to run.take.
  Stage& first() { return *stages_.front(); }

  // Makes a lane's stages, in the order of the pipeline. The final one pushes
  // to `last`.
  std::vector<std::unique_ptr<Stage>> make_lane(Stage& last, size_t& layouts,
                                                Allowance& allowance) const;
  // Makes one lane's partial instance of first(), or null if it has none.
  std::unique_ptr<Stage> make_partial(size_t& layouts,
                                      Allowance& allowance) const;

  // Raises the budget of steps that finish() will have.
  void count_input(uint64_t records, uint64_t bytes) {
    input_size_ += bytes + records * weight_;
  }

  // Whether a limit has been reached, so that no more input is wanted.
  bool is_limit_reached() const { return is_limit_reached_; }
  void set_limit_reached() { is_limit_reached_ = true; }

  absl::Status finish();

 private:
  absl::Status load_tables();
  bool is_shared(const StagePlan& plan) const;

  StageList list_;
  Resources resources_;
  docpeek::mongo::TakeResult take_;
  std::shared_ptr<RandomDraws> draws_ = std::make_shared<RandomDraws>();
  Mutex mutex_;
  bool has_started_ ABSL_GUARDED_BY(mutex_) = false;
  absl::Status status_;
  size_t first_shared_ = 0;
  size_t memory_ = 0;  // For each stage that holds documents.
  size_t weight_ = 0;
  size_t layouts_ = kMaxLayouts;
  Allowance full_allowance_;
  Allowance allowance_;  // For the shared stages.
  std::deque<std::unique_ptr<Stage>> stages_;
  uint64_t input_size_ = 0;
  bool is_limit_reached_ = false;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_RUN_SHARED_STAGES_H_
