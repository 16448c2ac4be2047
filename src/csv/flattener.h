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
  // These two take the name from `name_`.
  Error put(const AnyView& value, const AnyView& parent, size_t depth);
  Error put_members(const AnyView& object, size_t depth);
  Error append_name(const Key& key);

  std::span<const CsvColumn> roots_;
  const CellFormatter& formatter_;
  KeyColumns& columns_;
  Projection projection_;
  std::string name_;
  std::string scratch_;
};

// Returns the cells of a row in the order that Flattener::settle() has given.
// Each cell has a comma after it, and those that the row lacks are empty.
std::string rearranged(std::string_view row, std::span<const size_t> order);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CSV_FLATTENER_H_
