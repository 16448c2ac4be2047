// BuiltRows: rows whose bytes an expander has put together, and that are
// waiting to be passed on.

#ifndef DOCPEEK_SRC_IO_EXPAND_BUILT_ROWS_H_
#define DOCPEEK_SRC_IO_EXPAND_BUILT_ROWS_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "src/io/expand/expander.h"

namespace docpeek::internal::io {

class BuiltRows final : private Rows {
 public:
  // Words an error in a row that was sound when it was built. `row` is its
  // position among those of the input's row `index`.
  using Describe = std::function<absl::Status(
      const AnyView& built, size_t index, uint64_t row, const Error&)>;

  // At most `max_rows` are passed on at a time.
  BuiltRows(size_t max_rows, Describe describe)
      : max_rows_(max_rows), describe_(std::move(describe)) {}

  // Append a row's bytes here, and then call add().
  std::string& bytes() { return bytes_; }
  size_t size() const { return entries_.size(); }

  // Makes a row of the bytes that have been appended since the last one.
  void add(Format format, size_t index, uint64_t row) {
    entries_.push_back({bytes_.size(), index, row, format});
  }

  // Adds a bad record in place of the input's row `index`.
  void add_error(size_t index, const Error& error, absl::Status described);

  // Takes back all but the first `size` rows.
  void truncate(size_t size);

  // Passes the rows on, in one call or more, and forgets them.
  absl::Status flush(const Rows& input, UseRows use, bool more_follow);

 private:
  struct Entry {
    size_t end;  // Of its bytes.
    size_t index;
    uint64_t row;
    Format format;
  };

  struct Failure {
    AnyView view;
    absl::Status status;
  };

  bool is_from_text(size_t /*i*/) const override { return true; }
  absl::Status describe(size_t i, const Error& error) const override;

  size_t max_rows_;
  Describe describe_;
  std::string bytes_;
  std::vector<Entry> entries_;
  std::map<size_t, Failure> failures_;  // By their positions in `entries_`.
  // These are for the rows that are being passed on.
  size_t first_ = 0;
  std::vector<AnyView> views_;
  std::vector<RowOrigin> origins_;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_EXPAND_BUILT_ROWS_H_
