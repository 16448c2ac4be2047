#include "src/csv/columns.h"

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/pattern.h"

namespace docpeek::internal {

namespace {

// clang-format off
constexpr Cause kNotRow{ErrorCode::kWrongType, "a CSV row needs an object", OptionId::kColumns};
constexpr Cause kNewColumn{ErrorCode::kOutOfRange, "the header row has no column for this key", OptionId::kColumns};
constexpr Cause kKeyTwice{ErrorCode::kOutOfRange, "a CSV row cannot hold a key twice", OptionId::kColumns};
// clang-format on

std::vector<Path> paths_of(std::span<const CsvColumn> columns) {
  std::vector<Path> paths;
  paths.reserve(columns.size());
  for (const CsvColumn& column : columns) paths.push_back(column.path);
  return paths;
}

}  // namespace

NamedColumns::NamedColumns(std::span<const CsvColumn> columns,
                           const CellFormatter& cells)
    : cells_(cells), projection_(paths_of(columns)) {
  for (const CsvColumn& column : columns) {
    header_.push_back(cells.heading(column.name));
    has_patterns_ = has_patterns_ || is_pattern(column.path);
  }
}

Error NamedColumns::fill(const AnyView& record, Row& row) {
  row.resize(header_.size());
  size_t column = 0;
  for (const AnyView value : projection_.find(record)) {
    const Error error =
        has_patterns_ && is_pattern(projection_.paths()[column])
            ? cells_.format_matches(record, projection_.paths()[column],
                                    row[column])
            : cells_.format(value, row[column]);
    if (!error.ok()) return error;
    ++column;
  }
  return {};
}

void KeyColumns::copy_columns(const KeyColumns& other) {
  header_ = other.header_;
  names_ = other.names_;
  freeze();
}

// Returns the number of columns for a name that has none.
size_t KeyColumns::column_of(std::string_view name, size_t likely) const {
  if (names_.is_at(likely, name)) return likely;
  const size_t known = names_.find(name);
  return known != KeyIndex::kAbsent ? known : header_.size();
}

template <class F>
Error KeyColumns::fill_cells(const View<F>& record, Row& row) {
  // The cells keep their memory from row to row.
  row.resize(header_.size());
  for (std::string& cell : row) cell.clear();
  is_filled_.assign(header_.size(), 0);
  std::string scratch;
  size_t next_column = 0;
  for (const auto [key, value] : record.members()) {
    if (!value.ok()) return value.error();
    const Node& stored = NodeAccess::node(key);
    const Result<std::string_view> name =
        is_literal_text(stored.kind()) ? stored.bytes() : key.text(scratch);
    if (!name) return name.error();
    const size_t column = column_of(*name, next_column);
    next_column = column + 1;
    if (column == header_.size()) {
      if (is_frozen_) return kNewColumn.at(value.offset());
      if (const Error error = add_column(key, *name); !error.ok()) return error;
      row.emplace_back();
      is_filled_.push_back(0);
    }
    if (std::exchange(is_filled_[column], 1) != 0) {
      return kKeyTwice.at(value.offset());
    }
    if (const Error error = cells_.format(value, row[column]); !error.ok()) {
      return error;
    }
  }
  return {};
}

Error KeyColumns::fill(const AnyView& record, Row& row) {
  if (record.logical_type() != Type::kObject) {
    return kNotRow.at(record.offset());
  }
  const size_t known = header_.size();
  const size_t known_bytes = name_bytes_;
  const Error error =
      record.visit([&](const auto& typed) { return fill_cells(typed, row); });
  if (error.ok()) return {};
  header_.resize(known);
  names_.truncate(known);
  name_bytes_ = known_bytes;
  return error;
}

Error KeyColumns::add_column(const Key& key, std::string_view name) {
  std::string cell = cells_.heading(name);
  // A text key is formatted as a value would be, so that bad UTF-8 in it is an
  // error where it is one in a value.
  if (!key.is_integer()) {
    const Error error =
        cells_.format(NodeAccess::wrap<AnyView>(NodeAccess::node(key)), cell);
    if (!error.ok()) return error;
  }
  names_.add(name);
  name_bytes_ += 2 * name.size();
  header_.push_back(std::move(cell));
  return {};
}

}  // namespace docpeek::internal
