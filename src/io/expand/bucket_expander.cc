// The Expander that puts the measurements of a time series in place of its
// buckets. One that cannot be unpacked to its end gives no measurement, since
// damage to a column may show only after it has spoilt some values.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/validate.h"
#include "src/io/expand/bucket_reader.h"
#include "src/io/expand/built_rows.h"
#include "src/io/expand/expander.h"
#include "src/io/sources/batch_data.h"

namespace docpeek::internal::io {
namespace {

constexpr Cause kOutOfBounds{ErrorCode::kMalformed,
                             "its time is outside the bucket's bounds"};

// Words an error in a measurement, whose bytes lie in no file.
absl::Status describe_measurement(const AnyView& bucket,
                                  const AnyView& measurement, uint64_t row,
                                  Error error) {
  const std::string path = path_at(measurement, error.offset).to_string();
  error.offset = bucket.offset();
  return with_prefix(absl::StrCat("measurement ", row + 1),
                     with_prefix(path, status_with_offset(error)));
}

class BucketExpander final : public Expander {
 public:
  explicit BucketExpander(size_t max_rows)
      : rows_(max_rows, std::bind_front(&BucketExpander::describe, this)) {}

  absl::Status expand(const BatchData& batch, const Rows& input,
                      UseRows use) override {
    series_ = batch.details().series();
    if (series_ == nullptr) return use(input);
    input_ = &input;
    for (size_t i = 0; i < input.views.size(); ++i) {
      if (series_->only_checks) {
        check(i);
        continue;
      }
      const bool is_whole = !series_->keys || batch.number(i) <= kWholeBuckets;
      const absl::Status status =
          unpack(i, is_whole ? nullptr : &*series_->keys, use);
      if (!status.ok()) return status;
    }
    return rows_.flush(input, use, input.has_more);
  }

 private:
  // The first buckets keep all their fields, for a Diagnosis.
  static constexpr uint64_t kWholeBuckets = 4;
  static constexpr size_t kMaxHeldBytes = size_t{4} << 20;

  absl::Status describe(const AnyView& built, size_t index, uint64_t row,
                        const Error& error) const {
    if (!series_->only_checks) {
      return describe_measurement(input_->views[index], built, row, error);
    }
    Error in_file = error;
    in_file.offset += input_->views[index].offset();
    return input_->describe(index, in_file);
  }

  absl::Status unpack(size_t index, const std::vector<std::string>* keys,
                      UseRows use) {
    const AnyView& bucket = input_->views[index];
    const size_t rows_before = rows_.size();
    BucketReader reader(bucket, series_->fields, keys);
    uint64_t row = 0;
    const bool has_more = fill(reader, index, row);
    Error error = reader.error();
    if (has_more) {
      // What is passed on cannot be taken back, so the rest is tried first.
      BucketReader trial(bucket, series_->fields, keys);
      do {
        scratch_.clear();
      } while (trial.next(scratch_));
      error = trial.error();
    }
    if (!error.ok()) {
      rows_.truncate(rows_before);
      rows_.add_error(index, error, input_->describe(index, error));
      return absl::OkStatus();
    }
    for (bool is_full = has_more; is_full; is_full = fill(reader, index, row)) {
      const absl::Status status =
          rows_.flush(*input_, use, /*more_follow=*/true);
      if (!status.ok()) return status;
    }
    return absl::OkStatus();
  }

  // Returns true if it has stopped for want of room.
  bool fill(BucketReader& reader, size_t index, uint64_t& row) {
    while (rows_.bytes().size() < kMaxHeldBytes) {
      if (!reader.next(rows_.bytes())) return false;
      rows_.add(Format::kBson, index, row++);
    }
    return true;
  }

  // Passes the bucket itself on, if all its measurements are sound.
  void check(size_t index) {
    const AnyView& bucket = input_->views[index];
    const std::optional<TimeBounds> bounds =
        time_bounds_of(bucket, series_->fields);
    BucketReader reader(bucket, series_->fields, nullptr);
    scratch_.clear();
    for (uint64_t row = 0; reader.next(scratch_); ++row, scratch_.clear()) {
      const BsonView measurement(scratch_);
      const DateTime time =
          measurement[series_->fields.time].get<DateTime>().value_or(
              DateTime());
      const Error error = bounds && (time < bounds->min || time > bounds->max)
                              ? kOutOfBounds.at(0)
                              : validate(measurement).error();
      if (!error.ok()) {
        rows_.add_error(index, error,
                        describe_measurement(bucket, measurement, row, error));
        return;
      }
    }
    if (const Error& error = reader.error(); !error.ok()) {
      rows_.add_error(index, error, input_->describe(index, error));
      return;
    }
    rows_.bytes() += bucket.raw()->payload;
    rows_.add(Format::kBson, index, 0);
  }

  BuiltRows rows_;
  std::string scratch_;
  // These two are valid during expand().
  const Series* series_ = nullptr;
  const Rows* input_ = nullptr;
};

}  // namespace

std::unique_ptr<Expander> bucket_expander(size_t max_rows) {
  return std::make_unique<BucketExpander>(max_rows);
}

}  // namespace docpeek::internal::io
