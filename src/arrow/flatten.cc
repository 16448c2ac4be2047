#include "src/arrow/flatten.h"

#include <set>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

namespace docpeek::internal::arrow {

namespace {

using docpeek::arrow::Column;

void hoist(Column column, std::vector<Column>& leaves) {
  if (column.type != docpeek::arrow::ColumnType::kStruct ||
      column.children.empty()) {
    leaves.push_back(std::move(column));
    return;
  }
  for (Column& field : column.children) {
    field.name = column.name + "." + field.name;
    field.is_nullable = field.is_nullable || column.is_nullable;
    hoist(std::move(field), leaves);
  }
}

}  // namespace

absl::StatusOr<docpeek::arrow::Table> flattened(docpeek::arrow::Table table) {
  for (Column& column : std::exchange(table.columns, {})) {
    hoist(std::move(column), table.columns);
  }
  table.holds_whole_values =
      table.holds_whole_values && table.columns.size() == 1;
  std::set<std::string_view> names;
  for (const Column& column : table.columns) {
    if (!names.insert(column.name).second) {
      return absl::InvalidArgumentError(
          "two flat columns would have the name " + column.name);
    }
  }
  return table;
}

}  // namespace docpeek::internal::arrow
