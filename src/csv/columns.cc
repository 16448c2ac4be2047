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

constexpr Cause kNewColumn{ErrorCode::kOutOfRange, "the header row has no column for this key", OptionId::kColumns};
constexpr Cause kKeyTwice{ErrorCode::kOutOfRange, "a CSV row cannot hold a key twice", OptionId::kColumns};
// clang-format on

struct EveryKind {
  static constexpr bool has(Kind /*kind*/) { return true; }
};

}  // namespace

std::vector<Path> paths_of(std::span<const CsvColumn> columns) {
  std::vector<Path> paths;
  paths.reserve(columns.size());
  for (const CsvColumn& column : columns) paths.push_back(column.path);
  return paths;
}

bool is_row(const Node& value) {
  const bool may_wrap = dispatch(
      value.format(), [&]<class F>(F) { return may_be_wrapper<F>(value); });
  return may_wrap ? logical_type(value) == Type::kObject
                  : is_object(value.kind());
}

NamedColumns::NamedColumns(std::span<const CsvColumn> columns,
                           const CellFormatter& formatter, Line& line)
    : formatter_(formatter),
      line_(line),
      writer_(formatter, line),
      projection_(paths_of(columns)) {
  for (const CsvColumn& column : columns) {
    header_.push_back(formatter.heading(column.name));
    has_patterns_ = has_patterns_ || is_pattern(column.path);
  }
}

Error NamedColumns::fill(const AnyView& record) {
  writer_.begin_record(NodeAccess::node(record));
  size_t column = 0;
  for (const AnyView value : projection_.find(record)) {
    const Path& path = projection_.paths()[column++];
    const bool has_matches = has_patterns_ && is_pattern(path);
    const Error error = has_matches
                            ? formatter_.format_matches(record, path, matches_)
                            : writer_.write(NodeAccess::node(value));
    if (!error.ok()) return error;
    if (has_matches) line_.out().put(matches_);
    line_.out().put(',');
  }
  return {};
}

void KeyColumns::copy_columns(const KeyColumns& other) {
  header_ = other.header_;
  names_ = other.names_;
  cells_.resize(header_.size());
  freeze();
}

size_t KeyColumns::add_column(std::string_view name) {
  cells_.emplace_back();
  name_bytes_ += 2 * name.size();
  header_.push_back(formatter_.heading(name));
  return names_.add(name);
}

void KeyColumns::skip_columns(size_t count) {
  for (; count > 0; --count) line_.out().put(',');
}

// Sets `column_` for a member that is not the expected one.
Error KeyColumns::move_to_column(const Key& key, const Node& value) {
  if (!value.ok()) return value.error();
  const Node& stored = NodeAccess::node(key);
  const Result<std::string_view> name =
      is_literal_text(stored.kind()) ? stored.bytes() : key.text(scratch_);
  if (!name) return name.error();
  const size_t known = header_.size();
  const Error error = move_to_column(*name, value);
  if (header_.size() == known || key.is_integer()) return error;
  // A text key is formatted as a value would be, so that bad UTF-8 in it is an
  // error where it is one in a value.
  return formatter_.format(NodeAccess::wrap<AnyView>(stored), header_.back());
}

Error KeyColumns::move_to_column(std::string_view name, const Node& value) {
  size_t column = names_.find(name);
  if (column == KeyIndex::kAbsent) {
    if (is_frozen_) return value.error(kNewColumn);
    column = add_column(name);
  }
  if (cells_[column].row == row_) return value.error(kKeyTwice);
  is_in_order_ = is_in_order_ && column >= column_;
  if (is_in_order_) skip_columns(column - column_);
  column_ = column;
  return {};
}

void KeyColumns::put_in_order() {
  scratch_ = line_.from(0);
  line_.truncate(0);
  for (const Cell& cell : cells_) {
    if (cell.row == row_) {
      line_.out().put({&scratch_[cell.begin], cell.end - cell.begin});
    } else {
      skip_columns(1);
    }
  }
}

template <WireFormat F>
Error KeyColumns::fill_cells(const Node& record) {
  // The framing of a whole record has been checked, so the walk that prints a
  // container can also say where it ends.
  const bool is_framed = !record.open_ended();
  Cursor cursor = F::enter(record);
  Error error;
  const auto write = [&](const Node& value) DOCPEEK_INLINE_LAMBDA {
    const bool is_quick = writer_.try_write<F>(value);
    if (!is_quick) [[unlikely]] {
      error = value.ok() ? writer_.write(value.copy()) : value.error();
      if (!error.ok()) return false;
    }
    if (F::kCounted && value.open_ended() && is_quick && is_framed) {
      cursor.in.resume_at(writer_.end_of_container());
    } else if (const Fault fault = move_past<F>(cursor, value)) {
      error = cursor.origin.error(fault);
      return false;
    }
    return true;
  };
  const auto write_any = [&]() DOCPEEK_INLINE_LAMBDA {
    return write(F::read_value(cursor));
  };

  while (F::advance(cursor)) {
    const Node key = F::read_key(cursor);
    if (!key.ok()) return key.error();
    if (!names_.is_at(column_, key) || cells_[column_].row == row_)
        [[unlikely]] {
      Cursor ahead = cursor.copy();
      error = move_to_column(NodeAccess::wrap<Key>(key.copy()),
                             F::read_value(ahead));
      if (!error.ok()) return error;
    }
    Cell& cell = cells_[column_++];
    cell.row = row_;
    cell.begin = line_.size();
    if (!with_common_value<F, EveryKind>(cursor, write, write_any)) {
      return error;
    }
    line_.out().put(',');
    cell.end = line_.size();
  }
  return {};
}

Error KeyColumns::fill(const AnyView& record) {
  if (!is_row(NodeAccess::node(record))) return kNotRow.at(record.offset());
  const Node& node = NodeAccess::node(record);
  begin_row(node);
  return end_row(
      dispatch(node.format(), [&]<class F>(F) { return fill_cells<F>(node); }));
}

void KeyColumns::begin_row(const Node& record) {
  known_columns_ = header_.size();
  known_name_bytes_ = name_bytes_;
  ++row_;
  column_ = 0;
  is_in_order_ = true;
  writer_.begin_record(record);
}

Error KeyColumns::end_row(Error error) {
  if (!error.ok()) {
    header_.resize(known_columns_);
    names_.truncate(known_columns_);
    cells_.resize(known_columns_);
    name_bytes_ = known_name_bytes_;
  } else if (is_in_order_) {
    skip_columns(header_.size() - column_);
  } else {
    put_in_order();
  }
  return error;
}

template <class Write>
Error KeyColumns::put_cell(std::string_view name, const Node& place,
                           const Write& write) {
  const size_t offset = NodeAccess::wrap<AnyView>(place).offset();
  if (!names_.is_at(column_, name) || cells_[column_].row == row_) {
    const size_t known = names_.find(name);
    if (known != KeyIndex::kAbsent && cells_[known].row == row_ &&
        cells_[known].offset == offset) {
      return {};
    }
    if (const Error error = move_to_column(name, place); !error.ok()) {
      return error;
    }
  }
  Cell& cell = cells_[column_++];
  cell.row = row_;
  cell.offset = offset;
  cell.begin = line_.size();
  const Error error = write();
  cell.has_value = cell.has_value || line_.size() > cell.begin;
  line_.out().put(',');
  cell.end = line_.size();
  return error;
}

Error KeyColumns::put_value(std::string_view name, const Node& place) {
  return put_cell(name, place, [&] { return writer_.write(place); });
}

Error KeyColumns::put_text(std::string_view name, const Node& place,
                           std::string_view cell) {
  return put_cell(name, place, [&] {
    line_.out().put(cell);
    return Error();
  });
}

void KeyColumns::put_gap(std::string_view name) {
  if (!is_frozen_ && !names_.contains(name)) add_column(name);
}

void KeyColumns::rearrange(std::span<const size_t> order) {
  const Headings header = std::exchange(header_, {});
  const KeyIndex names = std::exchange(names_, {});
  for (const size_t column : order) {
    header_.push_back(header[column]);
    names_.add(names[column]);
  }
  cells_.assign(order.size(), {});
}

}  // namespace docpeek::internal
