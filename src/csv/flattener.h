// Flattener: makes a row of the leaves of a record, for CsvOptions::flatten.

#ifndef DOCPEEK_SRC_CSV_FLATTENER_H_
#define DOCPEEK_SRC_CSV_FLATTENER_H_

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/csv.h"
#include "docpeek/projection.h"
#include "src/csv/cell_formatter.h"
#include "src/csv/columns.h"

namespace docpeek::internal {

class Flattener {
 public:
  // It flattens what the `roots` select, or with none the whole record. The
  // arguments must outlive it.
  Flattener(std::span<const CsvColumn> roots, const CellFormatter& formatter,
            KeyColumns& columns)
      : roots_(roots),
        formatter_(formatter),
        columns_(columns),
        projection_(paths_of(roots)) {}

  // As KeyColumns::fill().
  Error fill(const AnyView& record);

  // Puts the columns of each object together, and drops those that have stood
  // only for an object that was null or empty. Returns the former position of
  // each column that is left.
  std::vector<size_t> settle();

 private:
  Error put_roots(const AnyView& record);
  // These take the name from `name_`.
  Error put(const AnyView& value);
  Error put_members(const AnyView& object);
  // Follows each cell, which may have added a column.
  Error note_column(const AnyView& value);
  Error append_name(const Key& key);

  std::span<const CsvColumn> roots_;
  const CellFormatter& formatter_;
  KeyColumns& columns_;
  Projection projection_;
  size_t root_ = 0;
  std::string name_;
  std::vector<size_t> open_objects_;  // The sizes of their names.
  // The names of the columns and of the objects above them, in the order of
  // first sight.
  KeyIndex paths_;
  size_t path_bytes_ = 0;
  // For each column: its root, and the numbers in `paths_` down to itself.
  std::vector<std::vector<size_t>> lineages_;
  std::string scratch_;
};

// Returns the cells of a row in the order that Flattener::settle() has given.
// Each cell has a comma after it, and those that the row lacks are empty.
std::string rearranged(std::string_view row, std::span<const size_t> order);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CSV_FLATTENER_H_
