// BucketReader: makes the measurements of a time series out of one bucket.
//
//   {control: {version, min: {TIME: ...}, max: {TIME: ...}, count},
//    meta: VALUE,
//    data: {TIME: COLUMN, FIELD: COLUMN, ...}}
//
// In version 1 a column is an object whose keys number the measurements, and
// the bucket has no count. In versions 2 and 3 it is a compressed column. A
// measurement has its time, any meta value, and then the other fields that it
// has a value for.

#ifndef DOCPEEK_SRC_IO_EXPAND_BUCKET_READER_H_
#define DOCPEEK_SRC_IO_EXPAND_BUCKET_READER_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/bson/values.h"
#include "docpeek/view.h"
#include "src/column/column_decoder.h"
#include "src/io/sources/dump_metadata.h"

namespace docpeek::internal::io {

// The earliest and the latest time that a bucket's measurements may have.
struct TimeBounds {
  DateTime min;
  DateTime max;
};

// Returns nullopt where the bucket's own statement cannot be relied on.
std::optional<TimeBounds> time_bounds_of(const AnyView& bucket,
                                         const SeriesFields& fields);

// Returns how many measurements a bucket says it has, without unpacking any.
std::optional<uint64_t> count_measurements(const AnyView& bucket,
                                           const SeriesFields& fields);

// A bucket is held to the default ColumnLimits, as if it were one column.
class BucketReader {
 public:
  // A measurement gets its time and those of its fields that are among the
  // sorted `keys`, or all if that is null. The arguments must outlive the
  // reader.
  BucketReader(const AnyView& bucket, const SeriesFields& fields,
               const std::vector<std::string>* keys);
  BucketReader(const BucketReader&) = delete;
  BucketReader& operator=(const BucketReader&) = delete;
  ~BucketReader() = default;

  // Appends the next measurement as a BSON document. Returns false after the
  // last or at an error, which may leave a part of one, and must then not be
  // called again.
  bool next(std::string& out);

  // Its offset is one in the bucket.
  const Error& error() const { return error_; }

 private:
  struct Column {
    std::string_view key;
    Cursor entries;                 // For version 1.
    column::ColumnDecoder decoder;  // For the later versions.
  };

  bool fail(Fault fault);
  bool read_parts(const SeriesFields& fields,
                  const std::vector<std::string>* keys);
  bool add_column(std::string_view key, const Node& value);
  bool read_time(column::Cell& time);
  bool read_field(Column& field, column::Cell& cell);
  bool finish();

  Node bucket_;
  column::Allowance allowance_;
  bool is_compressed_ = false;
  std::vector<Column> columns_;  // The time's is the first.
  std::string meta_;             // As an element, or empty.
  std::optional<uint64_t> stated_count_;
  uint64_t count_ = 0;
  std::string_view index_;  // In version 1, the key of the time at hand.
  Error error_;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_EXPAND_BUCKET_READER_H_
