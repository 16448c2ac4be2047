// BucketFilter: rules out buckets of a time series by a filter's Bounds on the
// time, and on the value that all of a bucket's measurements share.

#ifndef DOCPEEK_SRC_DATASET_INDEXES_BUCKET_FILTER_H_
#define DOCPEEK_SRC_DATASET_INDEXES_BUCKET_FILTER_H_

#include <utility>

#include "docpeek/path.h"
#include "docpeek/view.h"
#include "src/core/value/order_key.h"
#include "src/dataset/indexes/bounds.h"
#include "src/io/sources/dump_metadata.h"

namespace docpeek::internal::dataset {

class BucketFilter {
 public:
  // Whether a bucket says anything about the values at a path.
  static bool can_test(const io::SeriesFields& fields, const Path& path);

  // All the paths of `bounds` must pass can_test().
  BucketFilter(io::SeriesFields fields, Bounds bounds)
      : fields_(std::move(fields)), bounds_(std::move(bounds)) {}

  // Returns false only if no measurement of the bucket can pass the filter.
  bool may_pass(const AnyView& bucket);

 private:
  bool has_time_in(const AnyView& bucket, const KeyRanges& ranges);
  bool has_meta_in(const AnyView& bucket, const PathBounds& bounds);

  io::SeriesFields fields_;
  Bounds bounds_;
  OrderKey keys_;
};

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_INDEXES_BUCKET_FILTER_H_
