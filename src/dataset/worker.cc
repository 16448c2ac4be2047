#include "src/dataset/worker.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <utility>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/pattern.h"
#include "docpeek/validate.h"

namespace docpeek::internal::dataset {

Worker::Worker(const Plan& plan, std::unique_ptr<Consumer> consumer,
               Findings& total, docpeek::mongo::Execution* execution,
               const ConsumerTraits& traits)
    : plan_(plan),
      skips_invalid_(plan.options.skip_invalid),
      selects_(plan.selects()),
      filter_(plan.filter),
      mongo_filter_(plan.mongo_filter),
      query_(plan.query),
      finder_(plan.path && !is_pattern(*plan.path) ? plan.path : std::nullopt),
      consumer_(std::move(consumer)),
      tries_query_(skips_invalid_ && query_ && !consumer_->can_drop_record()),
      total_(total),
      own_(plan) {
  set_quota();
  if (plan.tells_origins && !traits.ignores_values) origins_.emplace(plan);
  if (execution == nullptr) return;
  lane_.emplace(
      *execution, [this] { return consumer_->wait_for_turn(); },
      [this](AnyView result) { return take_result(result, ++results_); });
}

// A pass with a limit has one thread, so the total may be read at any time.
void Worker::set_quota() {
  if (plan_.limit == Plan::kNoLimit) return;
  ABSL_ASSERT(total_.values <= plan_.limit);
  quota_ = plan_.limit - total_.values;
}

// Only here does a record begin for the consumer. Until then there is nothing
// of it to drop.
DOCPEEK_INLINE absl::Status Worker::give(const AnyView& value, Place& place) {
  absl::Status status = consumer_->take(value, place);
  place.is_first = false;
  return status;
}

absl::Status Worker::take_with_origin(const AnyView& value, Place& place) {
  if (batch_ == nullptr) return no_origin_error();
  const Result<AnyView> whole = origins_->wrap(value);
  if (!whole) return consumer_->reject(whole.error());
  // It lasts only for the call, as a result of a pipeline does.
  const Batch* const batch = std::exchange(place.batch, nullptr);
  absl::Status status = give(*whole, place);
  place.batch = batch;
  // An error must point into the value, and not into its copy.
  if (!consumer_->rejection_.ok()) {
    consumer_->rejection_.offset = value.offset();
  }
  return status;
}

DOCPEEK_INLINE bool Worker::deliver_value(const AnyView& value, Place& place) {
  ++own_.values;
  absl::Status status =
      origins_ ? take_with_origin(value, place) : give(value, place);
  if (status.ok()) [[likely]] {
    return true;
  }
  fault_ = std::exchange(consumer_->rejection_, {});
  if (fault_.ok()) failure_ = std::move(status);
  return false;
}

DOCPEEK_INLINE bool Worker::deliver_match(const AnyView& match, Place& place) {
  own_.of_matches.add(match, own_.values + 1);
  return deliver_value(match, place);
}

DOCPEEK_INLINE bool Worker::deliver_once(const AnyView& record, Place& place) {
  if (!selects_) return deliver_value(record, place);
  if (!finder_) return deliver_matches(record, place);
  const AnyView match = finder_->find(record);
  if (match.ok()) return deliver_match(match, place);
  if (!match.error().is_absent()) fault_ = match.error();
  return fault_.ok();
}

bool Worker::deliver_matches(const AnyView& record, Place& place) {
  if (tries_query_) {
    fault_ = try_query(record);
    if (!fault_.ok()) return false;
  }
  bool is_ok = true;
  const auto use = [&](const AnyView& match) {
    is_ok = deliver_match(match, place);
    return is_ok && !has_enough();
  };
  const Result<void> done = query_ ? query_->for_each(record, use)
                                   : for_each_at(record, *plan_.path, use);
  if (done.ok() || !is_ok) return is_ok;
  fault_ = done.error();
  return false;
}

Error Worker::try_query(const AnyView& record) {
  uint64_t values = own_.values;
  return query_->for_each(record, [&](AnyView) { return ++values < quota_; })
      .error();
}

DOCPEEK_INLINE bool Worker::deliver(const AnyView& record, Place place) {
  const uint64_t values_before = own_.values;
  bool is_ok = deliver_once(record, place);
  if (is_ok && !consumer_->wants_repeat_) [[likely]] {
    return true;
  }
  if (is_ok) {
    own_.values = values_before;
    place.is_first = place.is_repeat = true;
    is_ok = deliver_once(record, place);
  }
  consumer_->wants_repeat_ = false;
  if (!fault_.ok()) {
    own_.values = values_before;
    if (!place.is_first) consumer_->drop_record();
  }
  return is_ok;
}

Error Worker::check(const AnyView& record) const {
  const DatasetOptions& options = plan_.options;
  return options.input.invalid_utf8 == InvalidUtf8::kError
             ? validate(record, options.limits).error()
             : validate_except_utf8(record, options.limits).error();
}

DOCPEEK_INLINE Result<bool> Worker::passes_filter(const AnyView& record) {
  if (filter_) return filter_->matches(record);
  if (mongo_filter_) return mongo_filter_->matches(record);
  return true;
}

DOCPEEK_INLINE absl::Status Worker::feed_pipeline(const AnyView& record,
                                                  size_t index) {
  if (skips_invalid_ && !record.is_object()) {
    ++own_.bad_records;
    return absl::OkStatus();
  }
  absl::Status status = lane_->add(record);
  if (status.ok()) [[likely]] {
    return status;
  }
  return explain_pipeline_error(std::move(status), index);
}

absl::Status Worker::explain_pipeline_error(absl::Status status, size_t index) {
  const AnyView& record = batch_->records()[index];
  if (!record.is_object()) status = with_hint(status, {OptionId::kSkipInvalid});
  // A consumer may have met damage in a copy, where its offset means nothing.
  if (absl::IsDataLoss(status) && !skips_invalid_) {
    const Error damage = check(record);
    if (!damage.ok()) return take_bad_record(damage, index);
  }
  return batch_->name_record(index, status);
}

DOCPEEK_INLINE absl::Status Worker::take_record(const AnyView& record,
                                                size_t index) {
  own_.of_records.add(record, batch_->number(index) + batch_->row(index));
  if (skips_invalid_) {
    const Error error = check(record);
    if (!error.ok()) return take_bad_record(error, index);
  }
  const Result<bool> passes = passes_filter(record);
  if (!passes.ok()) [[unlikely]] {
    return take_bad_record(passes.error(), index);
  }
  if (!*passes) return absl::OkStatus();
  if (lane_) return feed_pipeline(record, index);
  if (deliver(record, {batch_, index})) [[likely]] {
    return has_enough() ? stopped(Stop::kEnough) : absl::OkStatus();
  }
  return fault_.ok() ? batch_->name_record(index, std::exchange(failure_, {}))
                     : take_bad_record(std::exchange(fault_, {}), index);
}

absl::Status Worker::take_bad_record(const Error& error, size_t index) {
  ++own_.bad_records;
  if (!skips_invalid_) return batch_->explain(index, error);
  if (consumer_->take_bad_record(error, {batch_, index})) ++own_.values;
  return has_enough() ? stopped(Stop::kEnough) : absl::OkStatus();
}

absl::Status Worker::take_result(const AnyView& result, uint64_t number) {
  if (has_enough()) return stopped(Stop::kEnough);
  own_.of_results.add(result, number);
  if (deliver(result, {})) [[likely]] {
    return has_enough() ? stopped(Stop::kEnough) : absl::OkStatus();
  }
  if (fault_.ok()) return std::exchange(failure_, {});
  const Error error = std::exchange(fault_, {});
  ++own_.bad_records;
  if (skips_invalid_) return absl::OkStatus();
  return with_prefix(selects_ ? "" : "a result cannot be written",
                     status_with_path(result, error));
}

absl::Status Worker::work(const InputFile& file, Batch& batch) {
  batch_ = consumer_->batch_ = &batch;
  consumer_->begin_batch(file, batch);
  if (origins_) origins_->begin_batch(file, batch);
  size_t read = 0;
  absl::Status status = batch.for_each(
      [&](const AnyView& record, size_t index) DOCPEEK_INLINE_LAMBDA {
        read = index + 1;
        return take_record(record, index);
      },
      [&](const Error& error, size_t index) {
        read = index + 1;
        return take_bad_record(error, index);
      });
  own_.records = read;
  left_records_ = read < batch.records().size();
  // An error in what earlier records have left to do comes first.
  if (lane_) {
    if (absl::Status flushed = lane_->flush(); !flushed.ok()) status = flushed;
  }
  if (absl::Status committed = commit(); !committed.ok()) status = committed;
  batch_ = consumer_->batch_ = nullptr;
  return status;
}

absl::Status Worker::commit() {
  if (!consumer_->wait_for_turn()) return stopped(Stop::kScanEnded);
  total_.merge(own_);
  results_ = 0;
  set_quota();
  return consumer_->commit();
}

}  // namespace docpeek::internal::dataset
