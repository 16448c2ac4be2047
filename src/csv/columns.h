// The two ways in which a record becomes a row: by named paths, or by its keys.

#ifndef DOCPEEK_SRC_CSV_COLUMNS_H_
#define DOCPEEK_SRC_CSV_COLUMNS_H_

#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "docpeek/csv.h"
#include "docpeek/projection.h"
#include "src/core/lookup/key_index.h"
#include "src/csv/cell_formatter.h"

namespace docpeek::internal {

// Columns that the caller has named.
class NamedColumns {
 public:
  NamedColumns(std::span<const CsvColumn> columns, const CellFormatter& cells);

  const Row& header() const { return header_; }

  // Overwrites `row` with a cell for each column.
  Error fill(const AnyView& record, Row& row);

 private:
  const CellFormatter& cells_;
  Projection projection_;
  bool has_patterns_ = false;
  Row header_;
};

// A column for each key that the records have, in the order of first sight.
class KeyColumns {
 public:
  explicit KeyColumns(const CellFormatter& cells) : cells_(cells) {}

  const Row& header() const { return header_; }
  // About how much memory the names take.
  size_t name_bytes() const { return name_bytes_; }

  // Makes any new key an error from now on. Call it when the header is written.
  void freeze() { is_frozen_ = true; }

  // Takes the columns of `other`, which is frozen.
  void copy_columns(const KeyColumns& other);

  // Overwrites `row` with a cell for each column so far. A record that gives an
  // error adds no column.
  Error fill(const AnyView& record, Row& row);

 private:
  template <class F>
  Error fill_cells(const View<F>& record, Row& row);
  size_t column_of(std::string_view name, size_t likely) const;
  Error add_column(const Key& key, std::string_view name);

  const CellFormatter& cells_;
  Row header_;
  KeyIndex names_;
  std::vector<char> is_filled_;  // For each column, in the row at hand.
  size_t name_bytes_ = 0;
  bool is_frozen_ = false;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CSV_COLUMNS_H_
