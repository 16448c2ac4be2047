#include "src/dataset/pass.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <iterator>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/diagnosis.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/validate.h"

namespace docpeek::internal::dataset {
namespace {

// What a pass learns on the way, and tells at its end.
struct Findings {
  explicit Findings(const Plan& plan) {
    if (plan.filter) of_records.watch(*plan.filter);
    if (plan.pipeline) of_records.watch(*plan.pipeline);
    if (plan.query) of_results.watch(*plan.query);
    for (const Path& path : plan.expected) of_values.watch(path);
  }

  // Takes over the counts of one thread, and what it has seen.
  void take(Findings& part) {
    records += std::exchange(part.records, 0);
    skipped += std::exchange(part.skipped, 0);
    of_records.merge(part.of_records);
    of_results.merge(part.of_results);
    of_values.merge(part.of_values);
  }

  std::vector<absl::Status> notes() const {
    std::vector<absl::Status> all;
    if (skipped > 0) {
      all.push_back(absl::DataLossError(
          absl::StrCat("skipped ", skipped,
                       skipped == 1 ? " invalid record" : " invalid records")));
    }
    for (const Diagnosis* diagnosis : {&of_records, &of_results, &of_values}) {
      std::ranges::move(diagnosis->notes(), std::back_inserter(all));
    }
    return all;
  }

  uint64_t records = 0;
  uint64_t skipped = 0;
  Diagnosis of_records;
  Diagnosis of_results;
  Diagnosis of_values;
};

// One thread's way from records to its consumer.
class Worker {
 public:
  Worker(const Plan& plan, std::unique_ptr<Consumer> consumer, Findings& total,
         docpeek::mongo::Execution* execution, bool splits_tables)
      : options_(plan.options),
        splits_tables_(splits_tables),
        filter_(plan.filter),
        query_(plan.query),
        consumer_(std::move(consumer)),
        total_(total),
        own_(plan) {
    if (execution == nullptr) return;
    lane_.emplace(
        *execution, [this] { return wait_for_turn(); },
        [this](AnyView result) { return take_result(result); });
  }

  absl::Status work(Batch& batch) {
    batch_ = &batch;
    absl::Status status;
    const std::span<const AnyView> records = batch.records();
    for (size_t i = 0; i < records.size() && status.ok(); ++i) {
      status = take_record(records[i], i, batch.number(i) + batch.row(i));
    }
    if (lane_) {
      if (absl::Status flushed = lane_->flush(); !flushed.ok()) {
        status = flushed;
      }
    }
    if (absl::Status handed = hand_on(); !handed.ok()) status = handed;
    batch_ = nullptr;
    results_ = values_ = 0;
    return status;
  }

  // Takes a record that has passed the filter, or a result of the pipeline.
  absl::Status take_result(const AnyView& result) {
    if (!query_) return take_value(result);
    own_.of_results.add(result, ++results_);
    absl::Status status;
    const Result<void> done = query_->for_each(result, [&](AnyView match) {
      status = take_value(match);
      return status.ok();
    });
    return done ? status : status_with_path(result, done.error());
  }

  // Passes on the values and the findings. A batch that gets no turn leaves
  // neither: its values are never handed on, since its thread works no more.
  absl::Status hand_on() {
    if (!wait_for_turn()) return stopped(Stop::kScanEnded);
    total_.take(own_);
    return consumer_->hand_on();
  }

 private:
  bool wait_for_turn() { return batch_ == nullptr || batch_->wait_for_turn(); }

  bool is_valid(const AnyView& record) const {
    return options_.input.invalid_utf8 == InvalidUtf8::kError
               ? validate(record).ok()
               : validate_except_utf8(record).ok();
  }

  absl::Status take_record(const AnyView& record, size_t index,
                           uint64_t number) {
    if (!splits_tables_ || !is_table(record)) {
      return take_row(record, index, number);
    }
    for (const AnyView row : record.elements()) {
      absl::Status status = take_row(row, index, number++);
      if (!status.ok()) return status;
    }
    return absl::OkStatus();
  }

  absl::Status take_row(const AnyView& row, size_t index, uint64_t number) {
    ++own_.records;
    if (options_.skip_invalid && !is_valid(row)) {
      ++own_.skipped;
      return absl::OkStatus();
    }
    if (!row.ok()) return batch_->explain(index, row.error());
    own_.of_records.add(row, number);
    if (filter_) {
      const Result<bool> passes = filter_->matches(row);
      if (!passes.ok()) return batch_->explain(index, passes.error());
      if (!*passes) return absl::OkStatus();
    }
    if (lane_ && options_.skip_invalid && !row.is_object()) {
      ++own_.skipped;
      return absl::OkStatus();
    }
    absl::Status status = lane_ ? lane_->add(row) : take_result(row);
    return status.ok() ? status : batch_->name_record(index, status);
  }

  absl::Status take_value(const AnyView& value) {
    own_.of_values.add(value, ++values_);
    absl::Status status = consumer_->take(value);
    return status.ok() && consumer_->is_full() ? hand_on() : status;
  }

  const DatasetOptions& options_;
  const bool splits_tables_;
  std::optional<Filter> filter_;
  std::optional<Query> query_;
  std::unique_ptr<Consumer> consumer_;
  std::optional<docpeek::mongo::Execution::Lane> lane_;
  Batch* batch_ = nullptr;  // Null after the scan.
  Findings& total_;
  Findings own_;
  // These count in the batch at hand, or since the last one.
  uint64_t results_ = 0;
  uint64_t values_ = 0;
};

// Queues a note, once there is room for it.
void tell(Watch& watch, absl::Status note) {
  constexpr size_t kMostWaiting = 64;
  std::unique_lock lock(watch.mutex);
  watch.changed.wait(lock, [&] {
    return watch.notes.size() < kMostWaiting || watch.is_cancelled;
  });
  if (!watch.is_cancelled) watch.notes.push_back(std::move(note));
  watch.changed.notify_all();
}

Opened::Hooks hooks_for(const Plan& plan, Watch& watch) {
  const bool compares_text = plan.pipeline && plan.pipeline->compares_text();
  return {[&watch] { return watch.is_cancelled.load(); },
          [&watch, compares_text](const Notice& notice) {
            if (notice.is_about_collation && !compares_text) return;
            tell(watch, {notice.is_damage ? absl::StatusCode::kDataLoss
                                          : absl::StatusCode::kUnknown,
                         notice.message});
          }};
}

// Fails if the input has fewer records than in an earlier pass that this one
// must agree with. A database is exempt: each pass sees one whole state of it.
absl::Status check_not_shrunk(const Plan& plan, const Input& input,
                              uint64_t records) {
  if (!plan.records_seen || input.format_name() == "sqlite") {
    return absl::OkStatus();
  }
  const uint64_t earlier = std::exchange(*plan.records_seen, records);
  if (records >= earlier) return absl::OkStatus();
  return absl::DataLossError(absl::StrCat(plan.path, ": the file shrank from ",
                                          earlier, " to ", records,
                                          " records while it was read"));
}

}  // namespace

absl::Status run_pass(const Plan& plan, const MakeConsumer& make_consumer,
                      Watch& watch) {
  absl::StatusOr<Opened> opened = plan.open(hooks_for(plan, watch));
  if (!opened.ok()) return opened.status();

  std::optional<docpeek::mongo::Execution> execution;
  Findings findings(plan);
  std::deque<Worker> workers;
  // It takes the results that come after the scan. A worker of the scan may be
  // left with values that it never got to hand on.
  std::optional<Worker> finisher;
  uint64_t late_results = 0;
  if (plan.pipeline) {
    execution.emplace(*plan.pipeline, [&](AnyView result) {
      ++late_results;
      if (watch.is_cancelled) return stopped(Stop::kReaderGone);
      absl::Status status = finisher->take_result(result);
      return status.ok()
                 ? status
                 : with_prefix(absl::StrCat("result ", late_results), status);
    });
  }
  if (plan.splits_tables || plan.pipeline) {
    opened->input.unwrap(Unwrap::kTables);
  }
  while (workers.size() < plan.options.threads) {
    workers.emplace_back(plan, make_consumer(), findings,
                         execution ? &*execution : nullptr, false);
  }

  absl::Status status =
      opened->input.scan(workers.size(), [&](Batch& batch, size_t thread) {
        absl::Status worked = workers[thread].work(batch);
        const std::scoped_lock lock(watch.mutex);
        watch.progress = {watch.progress.records + batch.records().size(),
                          opened->input.progress()};
        return worked;
      });
  if (execution && (status.ok() || stop_of(status) == Stop::kEnough)) {
    finisher.emplace(plan, make_consumer(), findings, nullptr, false);
    status = execution->finish();
    status.Update(finisher->hand_on());
  }
  if (status.ok()) {
    status = check_not_shrunk(plan, opened->input, findings.records);
  }
  if (!status.ok()) return status;
  for (absl::Status& note : findings.notes()) tell(watch, std::move(note));
  if (plan.is_count && findings.skipped == 0 && !plan.filter && !plan.query) {
    absl::Status note = opened->input.note_on_count();
    if (!note.ok()) tell(watch, std::move(note));
  }
  return status;
}

}  // namespace docpeek::internal::dataset
