// Gives each field of a struct a column of its own, for Options::flatten.
// ColumnData::flatten() does the same to the rows.

#ifndef DOCPEEK_SRC_ARROW_FLATTEN_H_
#define DOCPEEK_SRC_ARROW_FLATTEN_H_

#include "absl/status/statusor.h"
#include "docpeek/arrow.h"

namespace docpeek::internal::arrow {

// It fails if two columns would have one name.
absl::StatusOr<docpeek::arrow::Table> flattened(docpeek::arrow::Table table);

}  // namespace docpeek::internal::arrow

#endif  // DOCPEEK_SRC_ARROW_FLATTEN_H_
