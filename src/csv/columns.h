// The two ways in which a record becomes a row: by named paths, or by its keys.
// Here every cell of a row, even the last, has a comma after it.

#ifndef DOCPEEK_SRC_CSV_COLUMNS_H_
#define DOCPEEK_SRC_CSV_COLUMNS_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/csv.h"
#include "docpeek/projection.h"
#include "src/core/lookup/key_index.h"
#include "src/csv/cell_formatter.h"
#include "src/csv/cell_writer.h"
#include "src/csv/line.h"

namespace docpeek::internal {

// The cells of the header row, as they are printed.
using Headings = std::vector<std::string>;

// Columns that the caller has named.
class NamedColumns {
 public:
  NamedColumns(std::span<const CsvColumn> columns,
               const CellFormatter& formatter, Line& line);

  const Headings& header() const { return header_; }

  // Writes a cell for each column to the line, which must be empty.
  Error fill(const AnyView& record);

 private:
  const CellFormatter& formatter_;
  Line& line_;
  CellWriter writer_;
  Projection projection_;
  bool has_patterns_ = false;
  Headings header_;
  std::string matches_;
};

// A column for each key that the records have, in the order of first sight.
class KeyColumns {
 public:
  KeyColumns(const CellFormatter& formatter, Line& line)
      : formatter_(formatter), line_(line), writer_(formatter, line) {}

  const Headings& header() const { return header_; }
  // About how much memory the names take.
  size_t name_bytes() const { return name_bytes_; }

  // Makes any new key an error from now on. Call it when the header is written.
  void freeze() { is_frozen_ = true; }

  // Takes the columns of `other`, which is frozen.
  void copy_columns(const KeyColumns& other);

  // Writes a cell for each column so far to the line, which must be empty. A
  // record that gives an error adds no column.
  Error fill(const AnyView& record);

 private:
  // Where the last cell of a column lies in its line, with its comma.
  struct Cell {
    uint64_t row = 0;
    size_t begin = 0;
    size_t end = 0;
  };

  template <WireFormat F>
  Error fill_cells(const Node& record);
  Error move_to_column(const Key& key, const Node& value);
  Error add_column(const Key& key, std::string_view name);
  void skip_columns(size_t count);
  void put_in_order();

  const CellFormatter& formatter_;
  Line& line_;
  CellWriter writer_;
  Headings header_;
  KeyIndex names_;
  std::vector<Cell> cells_;  // For each column.
  size_t name_bytes_ = 0;
  bool is_frozen_ = false;

  // Of the row at hand, whose cells are written in the order of its keys.
  uint64_t row_ = 0;
  size_t column_ = 0;  // That of the next cell, if the keys go on in order.
  bool is_in_order_ = true;
  std::string scratch_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CSV_COLUMNS_H_
