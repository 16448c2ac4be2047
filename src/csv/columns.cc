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

struct EveryKind {
  static constexpr bool has(Kind /*kind*/) { return true; }
};

// Whether the record is an object, and no wrapper.
bool is_row(const Node& record) {
  const bool may_wrap = dispatch(
      record.format(), [&]<class F>(F) { return may_be_wrapper<F>(record); });
  return may_wrap ? logical_type(record) == Type::kObject
                  : is_object(record.kind());
}

}  // namespace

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
  size_t column = names_.find(*name);
  if (column == KeyIndex::kAbsent) {
    if (is_frozen_) return value.error(kNewColumn);
    column = header_.size();
    if (const Error error = add_column(key, *name); !error.ok()) return error;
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
  const size_t known = header_.size();
  const size_t known_bytes = name_bytes_;
  ++row_;
  column_ = 0;
  is_in_order_ = true;
  const Node& node = NodeAccess::node(record);
  writer_.begin_record(node);
  const Error error =
      dispatch(node.format(), [&]<class F>(F) { return fill_cells<F>(node); });
  if (!error.ok()) {
    header_.resize(known);
    names_.truncate(known);
    cells_.resize(known);
    name_bytes_ = known_bytes;
  } else if (is_in_order_) {
    skip_columns(header_.size() - column_);
  } else {
    put_in_order();
  }
  return error;
}

Error KeyColumns::add_column(const Key& key, std::string_view name) {
  std::string cell = formatter_.heading(name);
  // A text key is formatted as a value would be, so that bad UTF-8 in it is an
  // error where it is one in a value.
  if (!key.is_integer()) {
    const Error error = formatter_.format(
        NodeAccess::wrap<AnyView>(NodeAccess::node(key)), cell);
    if (!error.ok()) return error;
  }
  names_.add(name);
  cells_.emplace_back();
  name_bytes_ += 2 * name.size();
  header_.push_back(std::move(cell));
  return {};
}

}  // namespace docpeek::internal
