// IndexPicker: picks the records of a file that a pass must read, by the best
// of the indexes beside it.

#ifndef DOCPEEK_SRC_DATASET_INDEXES_INDEX_PICKER_H_
#define DOCPEEK_SRC_DATASET_INDEXES_INDEX_PICKER_H_

#include <cstdint>
#include <string>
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
  // How many records the indexes have ruled out.
  uint64_t take_left_out() { return std::exchange(left_out_, 0); }
  // One notice for each index that is stale or damaged, and so was not used.
  std::vector<Notice> take_notices() { return std::exchange(notices_, {}); }

 private:
  Candidates pick(const std::string& path, const io::PickableFile& file);

  const Plan& plan_;
  uint64_t left_out_ = 0;
  std::vector<Notice> notices_;
};

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_INDEXES_INDEX_PICKER_H_
