// BucketBuilder: packs the measurements of a time series into buckets of
// version 1, which have no compression. src/io/expand/bucket_reader.h has their
// layout.

#ifndef DOCPEEK_SRC_BACKUP_WRITE_BUCKET_BUILDER_H_
#define DOCPEEK_SRC_BACKUP_WRITE_BUCKET_BUILDER_H_

#include <cstddef>
#include <cstdint>
#include <deque>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "docpeek/view.h"
#include "src/io/sources/dump_metadata.h"

namespace docpeek::internal::backup {

class BucketBuilder {
 public:
  explicit BucketBuilder(const io::DumpMetadata& metadata);

  // Takes a valid measurement, and appends a bucket to `out` if that has no
  // room for it. Only consecutive measurements share a bucket.
  absl::Status add(const BsonView& measurement, std::string& out);
  // Appends the last bucket.
  absl::Status flush(std::string& out);

 private:
  struct Column {
    std::string_view name;
    BsonView min;
    BsonView max;
    std::vector<std::pair<size_t, BsonView>> values =
        {};  // With the number of each measurement.
  };

  bool has_room_for(const BsonView& measurement, int64_t time) const;

  io::SeriesFields fields_;
  bool has_collation_;
  int64_t rounding_;  // Of a bucket's start, in milliseconds.
  int64_t span_;      // The most milliseconds of a bucket.
  uint64_t buckets_ = 0;

  int64_t start_ = 0;
  std::deque<std::string> measurements_;
  size_t bytes_ = 0;
  std::vector<Column> columns_;
  absl::flat_hash_map<std::string_view, size_t> positions_;
};

}  // namespace docpeek::internal::backup

#endif  // DOCPEEK_SRC_BACKUP_WRITE_BUCKET_BUILDER_H_
