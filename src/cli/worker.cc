#include "src/cli/worker.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <utility>

#include "docpeek/pattern.h"
#include "docpeek/validate.h"
#include "src/cli/hints.h"
#include "src/cli/messages.h"

namespace docpeek::cli {
namespace {

std::unique_ptr<Handler> make_handler(const Options& options, Output& output,
                                      Handler* first) {
  if (options.csv) return make_csv_printer(options, output, first);
  if (options.converts) return make_converter(options, output);
  switch (options.verb) {
    case Verb::kGet:
    case Verb::kCat:
    case Verb::kFind:
    case Verb::kAggregate:
      return make_printer(options, output);
    case Verb::kPeek:
      return make_peeker(options, output, first);
    case Verb::kCheck:
      return make_checker(options, output);
    case Verb::kSchema:
      return make_schema_finder(options, output, first);
    default:
      return make_counter(options, output);
  }
}

}  // namespace

Worker::Worker(const Options& options, Sink& sink, Findings& total,
               mongo::Execution* execution, Handler* first)
    : options_(options),
      output_(sink),
      handler_(make_handler(options, output_, first)),
      where_(options.where),
      mongo_where_(options.mongo_where),
      finder_(options.path && !is_pattern(*options.path) ? options.path
                                                         : std::nullopt),
      query_(options.query),
      total_(total),
      own_(options),
      has_path_(options.path || options.query),
      validates_(options.skip_invalid || options.verb == Verb::kCheck) {
  if (!options.pipeline) return;
  lane_.emplace(
      *execution, [this] { return batch_->wait_for_turn(); },
      [this](AnyView result) { return take_result(result); });
}

absl::Status Worker::work(const FileSummary& file, Batch& batch) {
  batch_ = &batch;
  output_.begin_batch(batch);
  handler_->begin_batch(file, batch);
  absl::Status status = work_on_records(batch, file.has_whole_tables);
  handler_->end_batch();
  if (lane_) {
    if (absl::Status flushed = lane_->flush(); !flushed.ok()) status = flushed;
  }
  results_ = 0;
  absl::Status written = output_.end_batch();
  if (stop_of(written) == Stop::kScanEnded) {
    own_ = Findings(options_);
    published_ = {};
  } else {
    publish_findings();
  }
  if (!written.ok()) return written;
  return status.ok() && is_done() ? stopped(Stop::kEnough) : status;
}

void Worker::publish_findings() {
  total_.tally.records += own_.tally.records - published_.records;
  total_.tally.taken += own_.tally.taken - published_.taken;
  total_.tally.bad += own_.tally.bad - published_.bad;
  published_ = own_.tally;
  total_.of_records.merge(own_.of_records);
  total_.of_results.merge(own_.of_results);
}

absl::Status Worker::work_on_records(const Batch& batch, bool splits_tables) {
  const std::span<const AnyView> records = batch.records();
  size_t index = 0;
  size_t tables = 0;  // Their rows count as records in their place.
  for (; index < records.size() && !is_done() && output_.status().ok();
       ++index) {
    const Place place{&batch, index};
    bool goes_on = true;
    if (splits_tables && is_table(records[index])) [[unlikely]] {
      ++tables;
      goes_on = work_on_rows(records[index], place);
    } else {
      goes_on = work_on(records[index], batch.number(index) + batch.row(index),
                        place);
    }
    if (!goes_on) [[unlikely]] {
      own_.tally.records += index + 1 - tables;
      return failure_;
    }
  }
  own_.tally.records += index - tables;
  left_records_ = index < records.size();
  return absl::OkStatus();
}

[[gnu::always_inline]] inline bool Worker::work_on(const AnyView& record,
                                                   uint64_t number,
                                                   const Place& place) {
  own_.of_records.add(record, number);
  const Result<bool> is_wanted = admit(record);
  if (is_wanted.ok() && !*is_wanted) return true;
  if (is_wanted.ok() && lane_) return feed_pipeline(record, place);
  const uint64_t taken_before = own_.tally.taken;
  output_.begin_record();
  const Error error =
      is_wanted.ok() ? select(record, place) : is_wanted.error();
  if (error.ok()) [[likely]] {
    return true;
  }
  own_.tally.taken = taken_before;
  failure_ = handle_bad_record(error, place);
  return failure_.ok();
}

bool Worker::work_on_rows(const AnyView& table, const Place& place) {
  uint64_t number = place.batch->number(place.index);
  for (const AnyView row : table.elements()) {
    if (is_done() || !output_.status().ok()) break;
    ++own_.tally.records;
    if (!work_on(row, number++, place)) return false;
  }
  return true;
}

[[gnu::always_inline]] inline bool Worker::feed_pipeline(const AnyView& record,
                                                         const Place& place) {
  if (validates_ && !record.is_object()) {
    ++own_.tally.bad;
    return true;
  }
  absl::Status status = lane_->add(record);
  if (status.ok()) [[likely]] {
    return true;
  }
  failure_ = why_pipeline_stopped(std::move(status), record, place);
  return false;
}

absl::Status Worker::why_pipeline_stopped(absl::Status status,
                                          const AnyView& record,
                                          const Place& place) {
  if (!record.is_object()) {
    status = {status.code(), std::string(status.message()) +
                                 "; --skip-invalid passes over it"};
  }
  // The printer may have met damage in a copy, where its offset means nothing.
  const Error damage = absl::IsDataLoss(status) ? check(record) : Error();
  return damage.ok() ? place.batch->name_record(place.index, status)
                     : handle_bad_record(damage, place);
}

absl::Status Worker::take_result(const AnyView& result) {
  own_.of_results.add(result, ++results_);
  output_.begin_record();
  const Error error = select(result, {nullptr, 0});
  if (!error.ok()) output_.drop_record();
  output_.stop_holding();
  if (error.ok()) return output_.status();
  --own_.tally.taken;
  ++own_.tally.bad;
  if (validates_) return absl::OkStatus();
  return absl::DataLossError(
      "a result cannot be written: " +
      message_of_bad_record(status_with_path(result, error),
                            /*ends_run=*/true));
}

Error Worker::check(const AnyView& record) const {
  if (options_.json.invalid_utf8 == InvalidUtf8::kError) {
    return validate(record, options_.limits).error();
  }
  return validate_except_utf8(record, options_.limits).error();
}

[[gnu::always_inline]] inline Result<bool> Worker::admit(
    const AnyView& record) {
  if (validates_) {
    if (const Error error = check(record); !error.ok()) return error;
  }
  if (where_) return where_->matches(record);
  if (mongo_where_) return mongo_where_->matches(record);
  if (!record.ok()) return record.error();
  return true;
}

[[gnu::always_inline]] inline Error Worker::select(const AnyView& record,
                                                   const Place& place) {
  const uint64_t taken_before = own_.tally.taken;
  const Error error =
      has_path_ ? take_matches(record, place) : take(record, place);
  if (!error.ok()) return error;
  if (!output_.has_dropped_record()) return {};
  own_.tally.taken = taken_before;
  output_.stop_holding();
  return take_matches(record, {place.batch, place.index, /*is_repeat=*/true});
}

[[gnu::always_inline]] inline Error Worker::take(const AnyView& value,
                                                 const Place& place) {
  ++own_.tally.taken;
  return handler_->take(value, place);
}

inline Error Worker::take_matches(const AnyView& record, const Place& place) {
  if (query_ || (options_.path && !finder_)) {
    Error error;
    const auto take_one = [&](AnyView match) {
      error = take(match, place);
      return error.ok() && !is_done() && output_.status().ok();
    };
    const Result<void> done =
        query_ ? query_->for_each(record, take_one)
               : for_each_at(record, *options_.path, take_one);
    return done ? error : done.error();
  }
  const AnyView value = finder_ ? finder_->find(record) : record;
  if (value.ok()) return take(value, place);
  return value.error().is_absent() ? Error() : value.error();
}

absl::Status Worker::handle_bad_record(const Error& error, const Place& place) {
  output_.drop_record();
  output_.stop_holding();
  ++own_.tally.bad;
  if (options_.verb == Verb::kCheck) {
    ++own_.tally.taken;
    output_.put_line(inert_line(message_of_bad_record(
        place.batch->explain(place.index, error), /*ends_run=*/false)));
  }
  if (validates_) return absl::OkStatus();
  return absl::DataLossError(message_of_bad_record(
      place.batch->explain(place.index, error), /*ends_run=*/true));
}

}  // namespace docpeek::cli
