// Worker: one thread's way from the records of a batch, through the question,
// to its consumer.

#ifndef DOCPEEK_SRC_DATASET_WORKER_H_
#define DOCPEEK_SRC_DATASET_WORKER_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <utility>

#include "absl/status/status.h"
#include "docpeek/consumer.h"
#include "docpeek/finder.h"
#include "src/dataset/findings.h"
#include "src/dataset/origin_writer.h"
#include "src/dataset/plan.h"

namespace docpeek::internal::dataset {

// It is aligned so that two threads never write to one cache line.
class alignas(128) Worker {
 public:
  // The workers of a pass share `total` and `execution`. That is null unless
  // this worker feeds a pipeline.
  Worker(const Plan& plan, std::unique_ptr<Consumer> consumer, Findings& total,
         docpeek::mongo::Execution* execution,
         const ConsumerTraits& traits = {});
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() = default;

  // Works on the records of a batch, and commits in its turn. After
  // Stop::kScanEnded the worker must not be used again.
  absl::Status work(const InputFile& file, Batch& batch);
  // Whether the last batch had records that a stop left unread.
  bool left_records() const { return left_records_; }

  // Takes a result of the pipeline. `number` counts from 1, among all that come
  // after the last file, or else since the last commit.
  absl::Status take_result(const AnyView& result, uint64_t number);
  // Says how to wait for the turn outside any batch.
  void take_turns_by(std::function<bool()> wait) {
    consumer_->wait_for_earlier_results_ = std::move(wait);
  }
  // Waits for the turn, adds the findings to the total, and lets the consumer
  // publish.
  absl::Status commit();

 private:
  using Place = Consumer::Place;

  absl::Status take_record(const AnyView& record, size_t index);
  absl::Status take_bad_record(const Error& error, size_t index);
  Error check(const AnyView& record) const;
  Result<bool> passes_filter(const AnyView& record);
  absl::Status feed_pipeline(const AnyView& record, size_t index);
  absl::Status explain_pipeline_error(absl::Status status, size_t index);

  // These give values to the consumer. They return false if the record is bad,
  // and set `fault_`, or if the consumer has failed, and set `failure_`.
  bool deliver(const AnyView& record, Place place);
  bool deliver_once(const AnyView& record, Place& place);
  bool deliver_matches(const AnyView& record, Place& place);
  bool deliver_match(const AnyView& match, Place& place);
  bool deliver_value(const AnyView& value, Place& place);
  Error try_query(const AnyView& record);
  absl::Status give(const AnyView& value, Place& place);
  absl::Status take_with_origin(const AnyView& value, Place& place);

  bool has_enough() const { return own_.values >= quota_; }
  void set_quota();

  const Plan& plan_;
  const bool skips_invalid_;
  const bool selects_;
  std::optional<Filter> filter_;
  std::optional<docpeek::mongo::Filter> mongo_filter_;
  std::optional<docpeek::mongo::Execution::Lane> lane_;
  std::optional<Query> query_;
  std::optional<Finder> finder_;  // For a path that is no pattern.
  std::unique_ptr<Consumer> consumer_;
  std::optional<OriginWriter> origins_;
  // Whether a query is run once for its error alone, before its matches go to a
  // consumer that could not take them back.
  const bool tries_query_;

  Findings& total_;
  Findings own_;                     // Its counts are since the last commit.
  uint64_t quota_ = Plan::kNoLimit;  // The most that `own_.values` may reach.
  uint64_t results_ = 0;             // Since the last commit.

  Batch* batch_ = nullptr;
  bool left_records_ = false;
  Error fault_;
  absl::Status failure_;
};

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_WORKER_H_
