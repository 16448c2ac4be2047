// Lets a pass read only those records of a file that an index beside it picks.

#ifndef DOCPEEK_SRC_DATASET_INDEXES_USE_INDEX_H_
#define DOCPEEK_SRC_DATASET_INDEXES_USE_INDEX_H_

#include <cstdint>
#include <string>

#include "absl/functional/function_ref.h"
#include "docpeek/io.h"
#include "src/dataset/indexes/bounds.h"
#include "src/dataset/plan.h"

namespace docpeek::internal::dataset {

// Returns the bounds of the first test that the plan puts a record to. There
// are none if its options call for reading every record.
Bounds bounds_of(const Plan& plan);

// Narrows `input`, which is the file at `path`, by the best of its indexes, and
// returns how many records that leaves out. An index that is stale or damaged
// is a notice, and changes nothing.
uint64_t use_index(const Bounds& bounds, const std::string& path, Input& input,
                   absl::FunctionRef<void(const Notice&)> on_notice);

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_INDEXES_USE_INDEX_H_
