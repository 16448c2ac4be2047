// UnwoundRow: a result of $unwind that has not been built.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_UNWOUND_ROW_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_UNWOUND_ROW_H_

#include <cstdint>

#include "absl/functional/function_ref.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/values/field_path.h"

namespace docpeek::internal::mongo {

// Stands for `document` with `element` in place of the array at `path`. A stage
// that only looks up paths can do so in these two, and nothing is copied.
// fuzz/mongo_pipeline.cc holds that equal to building each row.
struct UnwoundRow {
  const Node& document;
  // It leads through plain objects only, and is the same for all the rows that
  // one stage gets.
  Steps path;
  uint64_t document_number;  // Counts from 1.
  const Node& element;       // As it is stored.
  // Makes the row as a document, or returns missing() after an error.
  absl::FunctionRef<Node()> build;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_UNWOUND_ROW_H_
