#ifndef DOCPEEK_SRC_ARROW_STREAM_H_
#define DOCPEEK_SRC_ARROW_STREAM_H_

#include <functional>
#include <optional>

#include "absl/status/statusor.h"
#include "docpeek/arrow.h"
#include "src/arrow/column_data.h"

namespace docpeek::internal::arrow {

using Rows = std::optional<ColumnData>;  // A batch, or nullopt for the end.

// Gives the next batch.
using Batches = std::function<absl::StatusOr<Rows>()>;

// The columns of a table, and the source of its rows.
struct Stream {
  docpeek::arrow::Table table;
  Batches batches;
};

// Infers the columns, unless `options.table` gives them.
absl::StatusOr<Stream> open_stream(const Dataset& given,
                                   const docpeek::arrow::Options& options);

}  // namespace docpeek::internal::arrow

#endif  // DOCPEEK_SRC_ARROW_STREAM_H_
