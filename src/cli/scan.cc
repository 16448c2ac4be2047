// Runs every verb but split: opens each file, scans it with one Worker for each
// thread, and sums up the result as an exit code.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <system_error>
#include <utility>

#include "docpeek/hint.h"
#include "src/cli/hints.h"
#include "src/cli/messages.h"
#include "src/cli/run.h"
#include "src/cli/worker.h"

namespace docpeek::cli {
namespace {

constexpr size_t kMostThreads = 32;

bool is_same_file(const std::string& in, const std::string& out) {
  std::error_code ignored;
  return out != "-" && std::filesystem::equivalent(
                           in == "-" ? "/dev/stdin" : in, out, ignored);
}

// Whether each element of an array of objects counts as a record. In CSV the
// array is one row if a field selects among its elements.
bool wants_rows_of_tables(const Options& options) {
  return options.pipeline ||
         (options.csv &&
          std::ranges::none_of(options.fields, [](const Path& path) {
            return path.steps().empty() || path.steps()[0].index.has_value() ||
                   path.steps()[0].index_only;
          }));
}

bool is_ok_or_enough(const absl::Status& status) {
  return status.ok() || stop_of(status) == Stop::kEnough;
}

// One run of a verb over all its files.
class Scan {
 public:
  explicit Scan(const Options& options) : options_(options), total_(options) {}

  ExitCode run() {
    if (const absl::Status status = sink_.open(options_.out); !status.ok()) {
      return conclude(status);
    }
    if (options_.to != FileFormat::kJson && sink_.is_terminal()) {
      report_usage(
          "binary output would go to the terminal; name a file, or use a pipe");
      return ExitCode::kBadUsage;
    }
    if (!options_.csv && !options_.raw_strings &&
        options_.verb != Verb::kCheck && options_.verb != Verb::kCount) {
      sink_.expect_json();
    }
    if (options_.json_array) sink_.expect_elements();
    if (options_.to == FileFormat::kBeve) sink_.expect_delimiters();
    make_workers();

    absl::Status status;
    for (const std::string& file : options_.files) {
      status = scan_file(file);
      if (options_.verb == Verb::kCheck) status = note_for_check(status);
      if (!status.ok()) break;
    }
    if (is_ok_or_enough(status)) {
      status = execution_ ? execution_->finish() : absl::OkStatus();
      first().publish_findings();
    }
    return finish(status);
  }

 private:
  Worker& first() { return workers_.front(); }

  void make_workers() {
    if (options_.pipeline) {
      execution_.emplace(*options_.pipeline, [this](AnyView result) {
        return first().take_result(result);
      });
    }
    mongo::Execution* const execution = execution_ ? &*execution_ : nullptr;
    workers_.emplace_back(options_, sink_, total_, execution, nullptr);
    const size_t threads = options_.limit == kNoLimit
                               ? std::min(options_.threads, kMostThreads)
                               : 1;
    while (workers_.size() < threads) {
      workers_.emplace_back(options_, sink_, total_, execution,
                            &first().handler());
    }
  }

  size_t threads_for(const FileSummary& file) {
    // The results of a blocking pipeline all go to the first worker.
    const bool is_blocking =
        options_.pipeline && options_.pipeline->is_blocking();
    return first().handler().is_serial(file) && !is_blocking ? 1
                                                             : workers_.size();
  }

  // Returns why the output may not replace this input, or OK.
  absl::Status check_not_replaced(const std::string& name,
                                  const Input& input) const {
    const char* loss = nullptr;
    if (input.is_dump_or_database() || options_.input.range) {
      loss = "all but the part that is read";
    } else if (options_.input.recover) {
      loss = "what --recover skips; name another file";
    }
    if (loss == nullptr || !is_same_file(name, options_.out)) {
      return absl::OkStatus();
    }
    return absl::FailedPreconditionError(
        std::string("OUT is IN, and would lose ") + loss);
  }

  // A slip in a query must not empty the file that it reads.
  absl::Status check_not_emptied() const {
    const auto is_out = [this](const std::string& name) {
      return is_same_file(name, options_.out);
    };
    return options_.pipeline && std::ranges::any_of(options_.files, is_out)
               ? absl::AbortedError(
                     "there is no result, so --out, which is also an input, is "
                     "left as it was")
               : absl::OkStatus();
  }

  absl::Status scan_file(const std::string& name) {
    InputOptions how = options_.input;
    how.on_notice = [this](const Notice& notice) { take_notice(notice); };
    absl::StatusOr<Input> input = Input::open(name, how);
    if (!input.ok()) return input.status();
    if (absl::Status status = check_not_replaced(name, *input); !status.ok()) {
      return status;
    }
    if (!std::exchange(has_begun_, true)) first().handler().begin();
    first().output().flush();

    if (wants_rows_of_tables(options_)) input->unwrap(Unwrap::kTables);
    const FileSummary file{name, input->format_name()};
    may_unwrap_ = may_unwrap_ && input->format_name() == "json" &&
                  !how.unwrap_array && !options_.pipeline;
    uint64_t records = 0;
    const auto work = [&](Batch& batch, size_t thread) {
      absl::Status status = workers_[thread].work(file, batch);
      if (status.ok()) {
        sink_.progress_bar().update(input->progress(),
                                    records += batch.records().size());
      }
      return status;
    };
    absl::Status status = first().is_done()
                              ? stopped(Stop::kEnough)
                              : input->scan(threads_for(file), work);
    sink_.progress_bar().erase();
    const bool reached_end = stop_of(status) == Stop::kEnough &&
                             !first().left_records() && input->at_end();
    first().handler().end_file(file, status.ok() || reached_end);
    if (status.ok() && total_.tally.bad == 0 && options_.verb == Verb::kCount &&
        !options_.has_where() && !options_.path && !options_.query) {
      if (const absl::Status note = input->note_on_count(); !note.ok()) {
        report("note: " + message_of(note));
      }
    }
    const std::span<const absl::Status> faults = input->faults();
    if (options_.verb == Verb::kCheck && faults.size() > 1) {
      status = absl::OkStatus();
      for (const absl::Status& fault : faults) {
        status.Update(note_for_check(fault));
      }
    }
    return status;
  }

  bool compares_text() const {
    return (options_.mongo_where && options_.mongo_where->compares_text()) ||
           (options_.pipeline && options_.pipeline->compares_text());
  }

  // For check, damage that the scan went on from is a finding like any other.
  void take_notice(const Notice& notice) {
    sink_.progress_bar().erase();
    if (notice.is_about_collation && !compares_text()) return;
    if (options_.verb == Verb::kCheck && notice.is_damage) {
      ++total_.tally.bad;
      notices_written_.Update(sink_.write(inert_line(notice.message) + "\n"));
    } else {
      report(notice);
    }
  }

  // For check, an error that ends a file or keeps it from being opened is a
  // finding. This counts and prints it, and returns OK so that the next file is
  // still read. Any other status is returned as it is.
  absl::Status note_for_check(const absl::Status& status) {
    if (absl::IsNotFound(status) || absl::IsPermissionDenied(status)) {
      ++total_.tally.bad;
      report(status);
      return absl::OkStatus();
    }
    if (!absl::IsDataLoss(status) && !absl::IsInvalidArgument(status) &&
        !absl::IsResourceExhausted(status)) {
      return status;
    }
    ++total_.tally.bad;
    first().output().put_line(inert_line(message_of(status)));
    first().output().flush();
    return first().output().status();
  }

  ExitCode finish(absl::Status status) {
    const Tally& total = total_.tally;
    absl::Status written = notices_written_;
    for (Worker& worker : workers_) written.Update(worker.output().status());
    const bool input_failed = !status.ok() && written.ok();
    if (written.ok()) {
      first().handler().end(total.taken, status.ok());
      first().output().flush();
      status.Update(first().output().status());
    }
    status.Update(written);
    if (status.ok() && total.taken == 0) status = check_not_emptied();
    if (status.ok()) status = sink_.commit();
    sink_.end_notes();
    if (input_failed) return conclude_input(status);
    // The exit code of check still tells of bad records if the reader of its
    // output has gone. How many it had found by then is a matter of chance.
    if (stop_of(status) == Stop::kReaderGone && options_.verb == Verb::kCheck &&
        total.bad > 0) {
      status = absl::DataLossError("at least one fault");
    }
    if (!status.ok()) return conclude(status);
    return summarize(total);
  }

  // Says which parts of the question applied to no record.
  void report_notes(const Diagnosis& diagnosis) const {
    for (const absl::Status& note : diagnosis.notes()) {
      report(may_unwrap_ ? message_of(note)
                         : reword(note, [](const Hint&) { return ""; }));
    }
  }

  ExitCode summarize(const Tally& total) const {
    if (options_.verb == Verb::kCheck) {
      return conclude(total.bad == 0
                          ? absl::OkStatus()
                          : absl::DataLossError(counted(total.bad, "fault")));
    }
    if (total.bad > 0) {
      report("skipped " + counted(total.bad, "invalid record"));
    }
    const bool selects =
        options_.path || options_.query || options_.pipeline ||
        (options_.has_where() && options_.verb != Verb::kCount);
    if (selects && total.taken == 0 && options_.limit > 0) {
      report((options_.pipeline && !options_.lists_matches ? "no result from "
                                                           : "no match in ") +
             counted(total.records, "record"));
    }
    report_notes(total_.of_records);
    report_notes(total_.of_results);
    return ExitCode::kSuccess;
  }

  const Options& options_;
  Sink sink_;
  Findings total_;
  std::optional<mongo::Execution> execution_;
  std::deque<Worker> workers_;
  bool has_begun_ = false;
  // Whether --unwrap-array would suit every file so far, and so may be offered.
  bool may_unwrap_ = true;
  absl::Status notices_written_;
};

}  // namespace

ExitCode scan_files(const Options& options) { return Scan(options).run(); }

}  // namespace docpeek::cli
