// Finds in an index the records that may pass a filter.

#ifndef DOCPEEK_SRC_DATASET_INDEXES_CANDIDATES_H_
#define DOCPEEK_SRC_DATASET_INDEXES_CANDIDATES_H_

#include <cstddef>
#include <optional>
#include <vector>

#include "absl/status/statusor.h"
#include "src/core/record_place.h"
#include "src/dataset/indexes/bounds.h"
#include "src/file_index/stored_index.h"

namespace docpeek::internal::dataset {

// Places in the file's order, which lie within it and do not overlap. It is
// nullopt where there would be too many.
using Candidates = std::optional<std::vector<RecordPlace>>;

// Returns the records within `bounds`, and those that a query must always read,
// unless that takes more than `most` entries of the index. Damage in the index
// is an error. fuzz/indexed_query.cc holds it to missing no record.
absl::StatusOr<Candidates> find_candidates(const file_index::StoredIndex& index,
                                           const PathBounds& bounds,
                                           size_t most);

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_INDEXES_CANDIDATES_H_
