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

std::vector<Path> paths_of(std::span<const CsvColumn> columns);

// Whether the value is an object, and no wrapper.
bool is_row(const Node& value);

inline constexpr Cause kNotRow{ErrorCode::kWrongType,
                               "a CSV row needs an object", OptionId::kColumns};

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
  bool is_frozen() const { return is_frozen_; }

  // Takes the columns of `other`, which is frozen.
  void copy_columns(const KeyColumns& other);

  // Writes a cell for each column so far to the line, which must be empty. A
  // record that gives an error adds no column.
  Error fill(const AnyView& record);

  // The steps of fill(), for a caller that finds the cells and their names
  // itself. `place` is the value that a cell stands for, and may be put twice.
  void begin_row(const Node& record);
  Error put_value(std::string_view name, const Node& place);
  Error put_text(std::string_view name, const Node& place,
                 std::string_view cell);
  // Adds a column with no cell, unless the columns are frozen.
  void put_gap(std::string_view name);
  Error end_row(Error error);

  const KeyIndex& names() const { return names_; }
  // Whether those steps have written a cell of the column that is not empty.
  bool has_value(size_t column) const { return cells_[column].has_value; }
  // Keeps only these columns, in this order.
  void rearrange(std::span<const size_t> order);

 private:
  // Where the last cell of a column lies in its line, with its comma.
  struct Cell {
    uint64_t row = 0;
    size_t begin = 0;
    size_t end = 0;
    bool has_value = false;
    size_t offset = 0;  // Of its `place`.
  };

  template <WireFormat F>
  Error fill_cells(const Node& record);
  Error move_to_column(const Key& key, const Node& value);
  Error move_to_column(std::string_view name, const Node& value);
  template <class Write>
  Error put_cell(std::string_view name, const Node& place, const Write& write);
  size_t add_column(std::string_view name);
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
  size_t known_columns_ = 0;  // Before this row.
  size_t known_name_bytes_ = 0;
  size_t column_ = 0;  // That of the next cell, if the keys go on in order.
  bool is_in_order_ = true;
  std::string scratch_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CSV_COLUMNS_H_
