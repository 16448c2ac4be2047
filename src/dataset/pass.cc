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

// One thread's way from records to its consumer.
class Worker {
 public:
  Worker(const Plan& plan, std::unique_ptr<Consumer> consumer,
         docpeek::mongo::Execution* execution, bool splits_tables)
      : options_(plan.options),
        splits_tables_(splits_tables),
        filter_(plan.filter),
        query_(plan.query),
        consumer_(std::move(consumer)) {
    if (plan.filter) of_records_.watch(*plan.filter);
    if (plan.pipeline) of_records_.watch(*plan.pipeline);
    if (plan.query) of_results_.watch(*plan.query);
    for (const Path& path : plan.expected) of_values_.watch(path);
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
      status = take_record(records[i], i);
    }
    if (lane_) {
      if (absl::Status flushed = lane_->flush(); !flushed.ok()) {
        status = flushed;
      }
    }
    if (absl::Status handed = hand_on(); !handed.ok()) status = handed;
    batch_ = nullptr;
    return status;
  }

  // Takes a record that has passed the filter, or a result of the pipeline.
  absl::Status take_result(const AnyView& result) {
    if (!query_) return take_value(result);
    of_results_.add(result);
    absl::Status status;
    const Result<void> done = query_->for_each(result, [&](AnyView match) {
      status = take_value(match);
      return status.ok();
    });
    return done ? status : status_with_path(result, done.error());
  }

  absl::Status hand_on() {
    return wait_for_turn() ? consumer_->hand_on() : absl::CancelledError();
  }

  // Takes in what another thread has to tell.
  void merge(const Worker& other) {
    skipped_ += other.skipped_;
    of_records_.merge(other.of_records_);
    of_results_.merge(other.of_results_);
    of_values_.merge(other.of_values_);
  }

  std::vector<absl::Status> notes() const {
    std::vector<absl::Status> all;
    if (skipped_ > 0) {
      all.push_back(absl::DataLossError(absl::StrCat(
          "skipped ", skipped_,
          skipped_ == 1 ? " invalid record" : " invalid records")));
    }
    for (const Diagnosis* diagnosis :
         {&of_records_, &of_results_, &of_values_}) {
      std::ranges::move(diagnosis->notes(), std::back_inserter(all));
    }
    return all;
  }

 private:
  bool wait_for_turn() { return batch_ == nullptr || batch_->wait_for_turn(); }

  bool is_valid(const AnyView& record) const {
    return options_.input.invalid_utf8 == InvalidUtf8::kError
               ? validate(record).ok()
               : validate_except_utf8(record).ok();
  }

  absl::Status take_record(const AnyView& record, size_t index) {
    if (options_.skip_invalid && !is_valid(record)) {
      ++skipped_;
      return absl::OkStatus();
    }
    if (!splits_tables_ || !is_table(record)) return take_row(record, index);
    for (const AnyView row : record.elements()) {
      if (absl::Status status = take_row(row, index); !status.ok()) {
        return status;
      }
    }
    return absl::OkStatus();
  }

  absl::Status take_row(const AnyView& row, size_t index) {
    if (!row.ok()) return batch_->explain(index, row.error());
    of_records_.add(row);
    if (filter_) {
      const Result<bool> passes = filter_->matches(row);
      if (!passes.ok()) return batch_->explain(index, passes.error());
      if (!*passes) return absl::OkStatus();
    }
    if (lane_ && options_.skip_invalid && !row.is_object()) {
      ++skipped_;
      return absl::OkStatus();
    }
    absl::Status status = lane_ ? lane_->add(row) : take_result(row);
    return status.ok() ? status : batch_->name_record(index, status);
  }

  absl::Status take_value(const AnyView& value) {
    of_values_.add(value);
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
  uint64_t skipped_ = 0;
  Diagnosis of_records_;
  Diagnosis of_results_;
  Diagnosis of_values_;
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

Opened::Hooks hooks_for(Watch& watch) {
  return {[&watch] { return watch.is_cancelled.load(); },
          [&watch](const Notice& notice) {
            tell(watch, {notice.is_damage ? absl::StatusCode::kDataLoss
                                          : absl::StatusCode::kUnknown,
                         notice.message});
          }};
}

}  // namespace

absl::Status run_pass(const Plan& plan, const MakeConsumer& make_consumer,
                      Watch& watch) {
  absl::StatusOr<Opened> opened = plan.open(hooks_for(watch));
  if (!opened.ok()) return opened.status();

  std::optional<docpeek::mongo::Execution> execution;
  std::deque<Worker> workers;
  uint64_t late_results = 0;
  if (plan.pipeline) {
    execution.emplace(*plan.pipeline, [&](AnyView result) {
      ++late_results;
      if (watch.is_cancelled) return absl::CancelledError();
      absl::Status status = workers.front().take_result(result);
      return status.ok()
                 ? status
                 : with_prefix(absl::StrCat("result ", late_results), status);
    });
  }
  const bool splits_tables =
      (plan.splits_tables || plan.pipeline) && !opened->unwraps_json;
  while (workers.size() < plan.options.threads) {
    workers.emplace_back(plan, make_consumer(),
                         execution ? &*execution : nullptr, splits_tables);
  }

  absl::Status status =
      opened->input.scan(workers.size(), [&](Batch& batch, size_t thread) {
        absl::Status worked = workers[thread].work(batch);
        const std::scoped_lock lock(watch.mutex);
        watch.progress = {watch.progress.records + batch.records().size(),
                          opened->input.progress()};
        return worked;
      });
  // A pipeline cancels the scan once it wants no more records.
  if (execution && !watch.is_cancelled &&
      (status.ok() || absl::IsCancelled(status))) {
    status = execution->finish();
    status.Update(workers.front().hand_on());
  }
  if (!status.ok()) return status;
  for (size_t i = 1; i < workers.size(); ++i) workers.front().merge(workers[i]);
  for (absl::Status& note : workers.front().notes()) {
    tell(watch, std::move(note));
  }
  return status;
}

}  // namespace docpeek::internal::dataset
