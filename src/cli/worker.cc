#include "src/cli/worker.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>

#include "docpeek/validate.h"
#include "src/cli/hints.h"
#include "src/cli/messages.h"

namespace docpeek::cli {
namespace {

std::unique_ptr<Handler> make_handler(const Options& options, Output& output) {
  switch (options.verb) {
    case Verb::kGet:
    case Verb::kCat:
      return options.csv ? make_csv_printer(options, output)
                         : make_printer(options, output);
    case Verb::kPeek:
      return make_peeker(options, output);
    case Verb::kCheck:
      return make_checker(options, output);
    case Verb::kSchema:
      return make_schema_finder(options, output);
    case Verb::kConvert:
      return make_converter(options, output);
    default:
      return make_counter(options, output);
  }
}

}  // namespace

Worker::Worker(const Options& options, Sink& sink)
    : options_(options),
      output_(sink),
      handler_(make_handler(options, output_)),
      where_(options.where),
      finder_(options.path),
      query_(options.query),
      validates_(options.skip_invalid || options.verb == Verb::kCheck) {}

absl::Status Worker::work(const FileSummary& file, Batch& batch) {
  output_.set_batch(&batch);
  handler_->begin_batch(file, batch);
  absl::Status status = work_on_records(batch);
  output_.stop_holding();
  output_.flush();
  output_.set_batch(nullptr);
  if (!output_.status().ok()) return output_.status();
  return status.ok() && is_done() ? absl::CancelledError() : status;
}

absl::Status Worker::work_on_records(const Batch& batch) {
  const std::span<const AnyView> records = batch.records();
  size_t index = 0;
  for (; index < records.size() && !is_done() && output_.status().ok();
       ++index) {
    const Result<bool> is_wanted = admit(records[index]);
    if (is_wanted.ok() && !*is_wanted) continue;
    const Place place{batch, index};
    const uint64_t taken_before = tally_.taken;
    output_.begin_record();
    const Error error =
        is_wanted.ok() ? select(records[index], place) : is_wanted.error();
    if (!error.ok()) [[unlikely]] {
      tally_.taken = taken_before;
      if (absl::Status status = handle_bad_record(error, place); !status.ok()) {
        return status;
      }
    }
  }
  tally_.records += index;
  left_records_ = index < records.size();
  return absl::OkStatus();
}

Error Worker::check(const AnyView& record) const {
  if (options_.json.invalid_utf8 == InvalidUtf8::kError) {
    return validate(record, options_.limits).error();
  }
  return validate_except_utf8(record, options_.limits).error();
}

inline Result<bool> Worker::admit(const AnyView& record) {
  if (validates_) {
    if (const Error error = check(record); !error.ok()) return error;
  }
  if (where_) return where_->matches(record);
  if (!record.ok()) return record.error();
  return true;
}

inline Error Worker::select(const AnyView& record, const Place& place) {
  const uint64_t taken_before = tally_.taken;
  const Error error = take_matches(record, place);
  if (!error.ok() || !output_.has_dropped_record()) return error;
  tally_.taken = taken_before;
  output_.stop_holding();
  return take_matches(record, place);
}

inline Error Worker::take(const AnyView& value, const Place& place) {
  ++tally_.taken;
  return handler_->take(value, place);
}

inline Error Worker::take_matches(const AnyView& record, const Place& place) {
  if (query_) {
    Error error;
    const Result<void> done = query_->for_each(record, [&](AnyView match) {
      error = take(match, place);
      return error.ok() && !is_done() && output_.status().ok();
    });
    return done ? error : done.error();
  }
  const AnyView value = finder_ ? finder_->find(record) : record;
  if (value.ok()) return take(value, place);
  return value.error().is_absent() ? Error() : value.error();
}

absl::Status Worker::handle_bad_record(const Error& error, const Place& place) {
  output_.drop_record();
  output_.stop_holding();
  ++tally_.bad;
  if (options_.verb == Verb::kCheck) {
    ++tally_.taken;
    output_.put_line(inert_line(message_of_bad_record(
        place.batch.explain(place.index, error), /*ends_run=*/false)));
  }
  if (validates_) return absl::OkStatus();
  return absl::DataLossError(message_of_bad_record(
      place.batch.explain(place.index, error), /*ends_run=*/true));
}

}  // namespace docpeek::cli
