// Worker: one thread's part of a scan. It checks and filters records, finds the
// matches in them, and gives those to its handler.

#ifndef DOCPEEK_SRC_CLI_WORKER_H_
#define DOCPEEK_SRC_CLI_WORKER_H_

#include <cstdint>
#include <memory>
#include <optional>

#include "absl/status/status.h"
#include "docpeek/diagnosis.h"
#include "docpeek/finder.h"
#include "src/cli/verbs/handler.h"

namespace docpeek::cli {

// What one Worker has counted.
struct Tally {
  uint64_t records = 0;
  uint64_t taken = 0;  // Records or matches that count towards --limit.
  uint64_t bad = 0;    // Reported by check, or skipped by --skip-invalid.
};

// One thread's state in a scan. It is aligned so that two threads never write
// to one cache line.
class alignas(128) Worker {
 public:
  // `execution` is null unless the options have a pipeline. `first` is the
  // first worker's handler, or null for that worker.
  Worker(const Options& options, Sink& sink, mongo::Execution* execution,
         Handler* first);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() = default;

  // Handles the records of a batch, and returns once their output has been
  // written. kCancelled ends the scan quietly: the limit is reached, or nobody
  // reads the output any more.
  absl::Status work(const FileSummary& file, Batch& batch);
  // Handles a result of the pipeline.
  absl::Status take_result(const AnyView& result);

  Handler& handler() { return *handler_; }
  Output& output() { return output_; }
  Tally& tally() { return tally_; }
  Diagnosis& diagnosis() { return diagnosis_; }
  Diagnosis& diagnosis_of_results() { return diagnosis_of_results_; }
  bool is_done() const { return tally_.taken >= options_.limit; }
  // Whether the last batch had records that the limit left unread.
  bool left_records() const { return left_records_; }

 private:
  absl::Status work_on_records(const Batch& batch, bool splits_tables);
  // These three return false, and set `failure_`, if a bad record ends the run.
  bool work_on(const AnyView& record, const Place& place);
  bool work_on_rows(const AnyView& table, const Place& place);
  bool feed_pipeline(const AnyView& record, const Place& place);
  absl::Status why_pipeline_stopped(absl::Status status, const AnyView& record,
                                    const Place& place);
  Error check(const AnyView& record) const;
  Result<bool> admit(const AnyView& record);
  Error select(const AnyView& record, const Place& place);
  Error take(const AnyView& value, const Place& place);
  Error take_matches(const AnyView& record, const Place& place);
  absl::Status handle_bad_record(const Error& error, const Place& place);

  const Options& options_;
  Output output_;
  std::unique_ptr<Handler> handler_;
  std::optional<Filter> where_;
  std::optional<mongo::Filter> mongo_where_;
  std::optional<mongo::Execution::Lane> lane_;
  Batch* batch_ = nullptr;        // The one that the lane works on.
  std::optional<Finder> finder_;  // Not for a path that is a pattern.
  std::optional<Query> query_;
  Diagnosis diagnosis_;
  Diagnosis
      diagnosis_of_results_;  // Watches --fields where there is a pipeline.
  bool has_path_;
  bool validates_;
  absl::Status failure_;
  Tally tally_;
  bool left_records_ = false;
};

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_WORKER_H_
