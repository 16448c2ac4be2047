#include "src/dataset/pass.h"

#include <cstddef>
#include <cstdint>
#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "docpeek/hint.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/dataset/findings.h"
#include "src/dataset/indexes/index_picker.h"
#include "src/dataset/keys_read.h"
#include "src/dataset/origin_writer.h"
#include "src/dataset/other_collections.h"
#include "src/dataset/result_relay.h"
#include "src/dataset/view_source.h"
#include "src/dataset/worker.h"
#include "src/io/input_access.h"
#include "src/query/mongo/access.h"

namespace docpeek::internal::dataset {
namespace {

bool is_ok_or_enough(const absl::Status& status) {
  return status.ok() || stop_of(status) == Stop::kEnough;
}

class Pass {
 public:
  Pass(const Plan& plan, Collector& collector,
       std::function<bool()> should_stop, std::optional<Input> opened)
      : plan_(plan),
        opened_(std::move(opened)),
        collector_(collector),
        traits_(collector.traits()),
        keys_read_(keys_read_by(plan, traits_)),
        should_stop_(std::move(should_stop)),
        picker_(plan),
        total_(plan),
        others_(plan, collector, should_stop_) {
    if (!plan.pipeline) return;
    execution_.emplace(
        others_.supplied_to(*plan.pipeline),
        [this](AnyView result) { return take_late_result(result); });
  }

  PassResult run() {
    absl::Status status;
    if (plan_.tells_origins && plan_.pipeline &&
        plan_.pipeline->is_blocking()) {
      return {no_origin_error()};
    }
    for (size_t i = 0; i < plan_.files->size() && status.ok(); ++i) {
      status = read_file(i);
    }
    if (execution_ && is_ok_or_enough(status)) status = finish_pipeline();
    if (is_ok_or_enough(status)) status = absl::OkStatus();
    return {status, total_.records, total_.values, total_.bad_records,
            status.ok() ? notes() : std::vector<absl::Status>()};
  }

 private:
  absl::StatusOr<Input> open(const FileOpener& opener) {
    InputCallbacks callbacks{
        should_stop_, [this](const Notice& notice) { take_notice(notice); }};
    if (opened_) {
      io::InputAccess::set_callbacks(*opened_, callbacks.should_stop,
                                     callbacks.on_notice);
      return *std::exchange(opened_, std::nullopt);
    }
    absl::StatusOr<Input> input =
        opener.open(plan_.options.input, std::move(callbacks));
    return input.ok() ? with_view(plan_, opener, *std::move(input))
                      : std::move(input);
  }

  absl::Status read_file(size_t position) {
    const FileOpener& opener = (*plan_.files)[position];
    absl::StatusOr<Input> input = open(opener);
    if (!input.ok()) return collector_.on_open_error(input.status());
    if (plan_.pipeline) {
      input->unwrap(Unwrap::kTablesAndJsonArrays);
    } else if (plan_.unwraps_tables) {
      input->unwrap(Unwrap::kTables);
    }
    if (keys_read_) io::InputAccess::read_only_keys(*input, *keys_read_);
    can_unwrap_array_ = can_unwrap_array_ && input->can_unwrap_array();

    const InputFile file{opener.path(), input->format_name(), *input};
    if (absl::Status status = collector_.begin_file(file); !status.ok()) {
      return status;
    }
    if (execution_) {
      others_.take_note_of(opener, *input);
      if (absl::Status status = execution_->start(); !status.ok()) {
        return status;
      }
    }
    const uint64_t records_before = total_.records;
    picker_.attach_to(*input);
    FileResult result = scan(*input, file, position);
    const uint64_t left_out = picker_.take_left_out();
    if (result.was_read_to_end) total_.records += left_out;
    if (left_out > 0) narrowed_by_ = picker_.narrowed_by();
    for (const Notice& notice : picker_.take_notices()) take_notice(notice);
    result.records = total_.records - records_before;
    if (result.status.ok()) take_note_on_array(input->note_on_count(), result);
    return collector_.end_file(file, result);
  }

  // `note` says that a file is one JSON array. If that is the only file, a
  // question's own notes say so; among several, the other files may hide it.
  void take_note_on_array(absl::Status note, FileResult& result) {
    constexpr size_t kMaxNotes = 10;
    if (note.ok()) return;
    if (!plan_.filters() && !plan_.selects()) {
      if (total_.bad_records == 0) result.note_on_count = std::move(note);
    } else if (plan_.files->size() > 1 && file_notes_.size() < kMaxNotes) {
      file_notes_.push_back(std::move(note));
    }
  }

  FileResult scan(Input& input, const InputFile& file, size_t position) {
    if (total_.values >= plan_.limit) {
      return {stopped(Stop::kEnough), input.at_end()};
    }
    // Random numbers are drawn in the order of the records.
    const bool is_random =
        plan_.mongo_filter &&
        mongo::Access::plan_of(*plan_.mongo_filter)->reads.is_random;
    const bool is_serial = is_random || plan_.limit != Plan::kNoLimit ||
                           collector_.needs_one_thread(file);
    const size_t threads = is_serial ? 1 : plan_.options.threads;
    while (workers_.size() < threads) {
      workers_.emplace_back(plan_, collector_.make_consumer(), total_,
                            execution_ ? &*execution_ : nullptr, traits_);
    }
    const absl::Status status =
        input.scan(threads, [&](Batch& batch, size_t thread) {
          absl::Status worked = workers_[thread].work(file, batch);
          // A worker that has committed still has the turn.
          if (worked.ok()) collector_.on_progress(progress(input, position));
          return worked;
        });
    const bool was_read_to_end =
        status.ok() || (stop_of(status) == Stop::kEnough && threads == 1 &&
                        !workers_[0].left_records() && input.at_end());
    // Those that were denied their turn hold what must not be published.
    if (!status.ok()) workers_.clear();
    return {status, was_read_to_end};
  }

  Progress progress(const Input& input, size_t position) const {
    std::optional<double> fraction = input.progress();
    if (fraction) {
      fraction = (static_cast<double>(position) + *fraction) /
                 static_cast<double>(plan_.files->size());
    }
    return {total_.records, fraction};
  }

  void take_notice(const Notice& notice) const {
    const bool compares_text =
        (plan_.mongo_filter && plan_.mongo_filter->compares_text()) ||
        (plan_.pipeline && plan_.pipeline->compares_text());
    if (notice.topic == Notice::Topic::kCollation
            ? compares_text
            : !(notice.is_about_metadata() &&
                plan_.omits_notices_of_metadata)) {
      collector_.on_notice(notice);
    }
  }

  absl::Status finish_pipeline() {
    const bool is_shared =
        traits_.shares_results && plan_.limit == Plan::kNoLimit;
    relay_.emplace(plan_, collector_, total_,
                   is_shared ? plan_.options.threads : 1);
    const absl::Status finished = execution_->finish();
    const absl::Status committed = relay_->finish();
    return committed.ok() ? finished : committed;
  }

  absl::Status take_late_result(const AnyView& result) {
    if (should_stop_ && should_stop_()) return stopped(Stop::kInterrupted);
    return relay_->add(result);
  }

  // A note offers to unwrap arrays only if that would suit every file.
  std::vector<absl::Status> notes() const {
    std::vector<absl::Status> all = total_.notes();
    const InputOptions& input = plan_.options.input;
    for (absl::Status& note : all) {
      note = with_prefix(narrowed_by_, note);
      if (!input.with_columns.empty() &&
          absl::StartsWith(note.message(), "no record read has")) {
        note = with_suffix(
            note,
            "; with other columns, the document is the member " + input.column);
      }
    }
    all.insert(all.begin(), file_notes_.begin(), file_notes_.end());
    for (absl::Status& note : all) {
      if (!can_unwrap_array_) {
        note = {note.code(), reword(note, [](const Hint&) { return ""; })};
      }
    }
    all.insert(all.begin(), others_.notes().begin(), others_.notes().end());
    return all;
  }

  const Plan& plan_;
  std::optional<Input> opened_;
  Collector& collector_;
  ConsumerTraits traits_;
  std::optional<std::vector<std::string>> keys_read_;
  std::function<bool()> should_stop_;
  IndexPicker picker_;
  Findings total_;
  OtherCollections others_;
  std::optional<docpeek::mongo::Execution> execution_;
  std::deque<Worker> workers_;
  std::optional<ResultRelay> relay_;
  std::vector<absl::Status> file_notes_;
  bool can_unwrap_array_ = true;
  std::string_view narrowed_by_;  // Empty unless a record has been ruled out.
};

}  // namespace

PassResult run_pass(const Plan& plan, Collector& collector,
                    std::function<bool()> should_stop,
                    std::optional<Input> opened) {
  return Pass(plan, collector, std::move(should_stop), std::move(opened)).run();
}

}  // namespace docpeek::internal::dataset
