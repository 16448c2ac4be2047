// Worker: one thread's part of a scan. It checks and filters records, finds the
// matches in them, and gives those to its handler.

#ifndef DOCPEEK_SRC_CLI_WORKER_H_
#define DOCPEEK_SRC_CLI_WORKER_H_

#include <cstdint>
#include <memory>
#include <optional>

#include "absl/status/status.h"
#include "docpeek/finder.h"
#include "src/cli/findings.h"
#include "src/cli/verbs/handler.h"

namespace docpeek::cli {

// One thread's state in a scan. It is aligned so that two threads never write
// to one cache line.
class alignas(128) Worker {
 public:
  // `total` is shared by the workers. `execution` is null unless the options
  // have a pipeline. `first` is the first worker's handler, or null for that
  // worker.
  Worker(const Options& options, Sink& sink, Findings& total,
         mongo::Execution* execution, Handler* first);
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() = default;

  // Handles the records of a batch, and returns once their output has been
  // written and their findings added to the total. A batch that gets no turn
  // leaves neither. It may return any Stop but kInterrupted.
  absl::Status work(const FileSummary& file, Batch& batch);
  // Handles a result of the pipeline.
  absl::Status take_result(const AnyView& result);
  // Adds to the total what has been found since the last call.
  void publish_findings();

  Handler& handler() { return *handler_; }
  Output& output() { return output_; }
  bool is_done() const { return own_.tally.taken >= options_.limit; }
  // Whether the last batch had records that the limit left unread.
  bool left_records() const { return left_records_; }

 private:
  absl::Status work_on_records(const Batch& batch, bool splits_tables);
  // These three return false, and set `failure_`, if a bad record ends the run.
  bool work_on(const AnyView& record, uint64_t number, const Place& place);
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
  Findings& total_;
  Findings own_;
  Tally published_;       // The part of `own_` that `total_` has.
  uint64_t results_ = 0;  // In the batch at hand, or since the last one.
  bool has_path_;
  bool validates_;
  absl::Status failure_;
  bool left_records_ = false;
};

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_WORKER_H_
