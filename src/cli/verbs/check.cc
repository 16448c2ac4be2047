// The check verb: prints each fault that the pass meets, and notes what is
// valid but would not survive being printed.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "absl/strings/str_cat.h"
#include "docpeek/validate.h"
#include "src/cli/command.h"
#include "src/cli/hints.h"
#include "src/cli/messages.h"
#include "src/cli/verbs/verbs.h"

namespace docpeek::cli {
namespace {

class Checker final : public Consumer {
 public:
  explicit Checker(Sink& sink) : output_(sink, this) {}

  void begin_batch(const InputFile& file, const Batch& batch) override {
    name_ = file.path == "-" ? "standard input" : file.path;
    if (!batch.collection().empty()) name_.append(": ") += batch.collection();
  }

  absl::Status take(const AnyView& record, const Place& place) override {
    if (const std::optional<size_t> offset = find_misnumbered_element(record)) {
      output_.put_note(absl::StrCat(
          name_, ": record ", place.batch->number(place.index), ": ",
          path_at(record, *offset).to_string(), ": the array's keys are not ",
          "0, 1, 2 and so on (byte ", *offset, "), and printing drops them"));
    }
    return absl::OkStatus();
  }

  bool take_bad_record(const Error& error, const Place& place) override {
    output_.put_line(inert_line(message_of_bad_record(
        place.batch->explain(place.index, error), /*ends_run=*/false)));
    return true;
  }

  absl::Status commit() override { return output_.flush(); }

 private:
  Output output_;
  std::string name_;  // Of the file and the collection at hand.
};

// Damage that a scan goes on from, and an error that ends a file or keeps it
// from being opened, are faults like a bad record. The next file is still read.
class CheckCommand final : public Command {
 public:
  using Command::Command;

  std::unique_ptr<Consumer> make_consumer() override {
    return std::make_unique<Checker>(sink());
  }

  absl::Status on_open_error(const absl::Status& error) override {
    return take_fault(error);
  }

  absl::Status end_file(const InputFile& file,
                        const FileResult& result) override {
    absl::Status status = Command::end_file(file, result);
    const std::span<const absl::Status> faults = file.input.faults();
    if (faults.size() <= 1) return take_fault(status);
    status = absl::OkStatus();
    for (const absl::Status& fault : faults) status.Update(take_fault(fault));
    return status;
  }

  void on_notice(const Notice& notice) override {
    if (!notice.is_damage) return Command::on_notice(notice);
    sink().progress_bar().erase();
    // The sink keeps an error for the end of the run.
    print_fault(notice.message).IgnoreError();
  }

 private:
  bool prints_json() const override { return false; }

  ExitCode summarize(const PassResult& result,
                     const absl::Status& status) override {
    const uint64_t faults = result.bad_records + other_faults_;
    if (faults == 0) return conclude(status);
    if (status.ok()) {
      return conclude(absl::DataLossError(counted(faults, "fault")));
    }
    // The exit code still tells of faults if the reader of the output has gone.
    // How many had been found by then is a matter of chance.
    return conclude(stop_of(status) == Stop::kReaderGone
                        ? absl::DataLossError("at least one fault")
                        : status);
  }

  // Counts and prints a fault, and returns OK. Any other status is returned as
  // it is.
  absl::Status take_fault(const absl::Status& status) {
    if (!sink().status().ok()) return status;
    if (absl::IsNotFound(status) || absl::IsPermissionDenied(status)) {
      ++other_faults_;
      report(status);
      return absl::OkStatus();
    }
    const bool is_fault = absl::IsDataLoss(status) ||
                          absl::IsInvalidArgument(status) ||
                          absl::IsResourceExhausted(status);
    return is_fault ? print_fault(message_of(status)) : status;
  }

  absl::Status print_fault(const std::string& message) {
    ++other_faults_;
    output().put_line(inert_line(message));
    return output().flush();
  }

  uint64_t other_faults_ = 0;  // Those that are no bad record.
};

}  // namespace

ExitCode check_files(const Options& options) {
  return CheckCommand(options).run();
}

}  // namespace docpeek::cli
