// Expander: turns each stored record of a batch into any number of rows.
//
// A *stored record* is what a Source finds in a file, and a *row* is what
// Batch::records() holds. Expanders run one after another on the thread that
// will work on the rows:
//
//   stored records   [{"a":1},{"a":2}]    []    {"a":3}     as JSON text
//   json_expander    [{"a":1},{"a":2}]    []    {"a":3}     in a binary format
//   table_expander    {"a":1} {"a":2}           {"a":3}
//   RowOrigin         0, 0    0, 1              2, 0
//
// They pass on many rows at a time, so a batch that needs no expander costs
// nothing for each record.

#ifndef DOCPEEK_SRC_IO_EXPAND_EXPANDER_H_
#define DOCPEEK_SRC_IO_EXPAND_EXPANDER_H_

#include <cstddef>
#include <memory>
#include <span>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "docpeek/io.h"
#include "src/io/sources/batch_data.h"

namespace docpeek::internal::io {

// Consecutive rows of one batch, and where each came from.
class Rows {
 public:
  virtual ~Rows() = default;

  // Whether views[i] was parsed from JSON text.
  virtual bool is_from_text(size_t i) const = 0;
  // Words an error in views[i] with its path and place in the stored record.
  // The caller adds the names of the file and the record.
  virtual absl::Status describe(size_t i, const Error& error) const = 0;

  RowOrigin origin(size_t i) const {
    return origins.empty() ? RowOrigin{i, 0} : origins[i];
  }

  std::span<const AnyView> views;
  // One for each view, or none if views[i] stands for the stored record i.
  std::span<const RowOrigin> origins;
  bool has_more = false;  // Whether further rows of the batch follow these.
};

// Receives rows, which last for the call. An error ends the expansion.
using UseRows = absl::FunctionRef<absl::Status(const Rows&)>;

// One step from stored records to rows. Each thread has its own, which keeps
// its buffers from batch to batch.
class Expander {
 public:
  virtual ~Expander() = default;

  // Calls `use` with the rows that `input` gives, in order. It makes at least
  // one call, even for no rows, and as many as it needs to bound its memory.
  // `input` comes from `batch`.
  virtual absl::Status expand(const BatchData& batch, const Rows& input,
                              UseRows use) = 0;
};

// Parses the records that are JSON text into a binary format. It must be the
// first expander. `options` must outlive it.
std::unique_ptr<Expander> json_expander(const InputOptions& options);

// The rest pass on at most `max_rows` rows at a time.

// Puts the measurements of each bucket of a time series in its place. It must
// come before any expander that changes the rows of such a batch.
std::unique_ptr<Expander> bucket_expander(size_t max_rows);

// Does what InputOptions::with_columns says. `options` must outlive it.
std::unique_ptr<Expander> columns_expander(const InputOptions& options,
                                           size_t max_rows);

// Puts the elements of each table (see is_table()) in its place.
std::unique_ptr<Expander> table_expander(size_t max_rows);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_EXPAND_EXPANDER_H_
