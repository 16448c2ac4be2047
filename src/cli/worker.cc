#include "src/cli/worker.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "docpeek/pattern.h"
#include "docpeek/validate.h"
#include "src/cli/hints.h"
#include "src/cli/messages.h"

namespace docpeek::cli {
namespace {

std::unique_ptr<Handler> make_handler(const Options& options, Output& output) {
  if (options.csv) return make_csv_printer(options, output);
  switch (options.verb) {
    case Verb::kGet:
    case Verb::kCat:
      return make_printer(options, output);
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

// Whether an array of objects is printed as a row for each. It is one row if a
// field selects among its elements.
bool wants_rows_of_arrays(const Options& options) {
  return options.csv &&
         std::ranges::none_of(options.fields, [](const Path& path) {
           return path.steps().empty() || path.steps()[0].index.has_value() ||
                  path.steps()[0].index_only;
         });
}

bool is_table(const AnyView& record) {
  return record.is_array() &&
         (record[0].is_object() || record[0].error().is_absent());
}

}  // namespace

Worker::Worker(const Options& options, Sink& sink)
    : options_(options),
      output_(sink),
      handler_(make_handler(options, output_)),
      where_(options.where),
      finder_(options.path && !is_pattern(*options.path) ? options.path
                                                         : std::nullopt),
      query_(options.query),
      validates_(options.skip_invalid || options.verb == Verb::kCheck),
      splits_tables_(wants_rows_of_arrays(options)) {
  if (options.where) diagnosis_.watch(*options.where);
  if (options.query) diagnosis_.watch(*options.query);
  if (options.path) diagnosis_.watch(*options.path);
  for (const Path& field : options.fields) diagnosis_.watch(field);
}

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
  size_t tables = 0;  // Their rows count as records in their place.
  for (; index < records.size() && !is_done() && output_.status().ok();
       ++index) {
    const Place place{batch, index};
    bool goes_on = true;
    if (splits_tables_ && is_table(records[index])) [[unlikely]] {
      ++tables;
      goes_on = work_on_rows(records[index], place);
    } else {
      goes_on = work_on(records[index], place);
    }
    if (!goes_on) [[unlikely]] {
      return failure_;
    }
  }
  tally_.records += index - tables;
  left_records_ = index < records.size();
  return absl::OkStatus();
}

[[gnu::always_inline]] inline bool Worker::work_on(const AnyView& record,
                                                   const Place& place) {
  diagnosis_.add(record);
  const Result<bool> is_wanted = admit(record);
  if (is_wanted.ok() && !*is_wanted) return true;
  const uint64_t taken_before = tally_.taken;
  output_.begin_record();
  const Error error =
      is_wanted.ok() ? select(record, place) : is_wanted.error();
  if (error.ok()) [[likely]] {
    return true;
  }
  tally_.taken = taken_before;
  failure_ = handle_bad_record(error, place);
  return failure_.ok();
}

bool Worker::work_on_rows(const AnyView& table, const Place& place) {
  for (const AnyView row : table.elements()) {
    if (is_done() || !output_.status().ok()) break;
    ++tally_.records;
    if (!work_on(row, place)) return false;
  }
  return true;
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
