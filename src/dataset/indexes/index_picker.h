// IndexPicker: picks the records of a file that a pass must read, by the best
// of the indexes beside it, and the buckets of a time series by their bounds.

#ifndef DOCPEEK_SRC_DATASET_INDEXES_INDEX_PICKER_H_
#define DOCPEEK_SRC_DATASET_INDEXES_INDEX_PICKER_H_

#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/io.h"
#include "src/dataset/indexes/candidates.h"
#include "src/dataset/plan.h"
#include "src/io/input_access.h"

namespace docpeek::internal::dataset {

class IndexPicker {
 public:
  // Goes by the first test that the plan puts a record to. It picks nothing if
  // the plan's options call for reading every record.
  explicit IndexPicker(const Plan& plan) : plan_(plan) {}

  // Narrows an input that has not been read. The picker must outlive its scan.
  void attach_to(Input& input);

  // These two are for after a scan, and forget what they return.
  //
  // How many records have been ruled out.
  uint64_t take_left_out() { return std::exchange(left_out_, 0); }
  // One notice for each index that is stale or damaged, and so was not used.
  std::vector<Notice> take_notices() { return std::exchange(notices_, {}); }

  // What a note begins with, once any record has been ruled out.
  std::string_view narrowed_by() const { return narrowed_by_; }

 private:
  Candidates pick(const std::string& path, const io::PickableFile& file);
  io::BucketTest pick_buckets(const io::SeriesFields& fields);

  const Plan& plan_;
  uint64_t left_out_ = 0;
  std::string_view narrowed_by_;
  std::vector<Notice> notices_;
};

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_INDEXES_INDEX_PICKER_H_
