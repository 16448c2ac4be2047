// The table that is inferred from some records holds each of their values, and
// so does that from only the records that told something new. Damage is an
// error and no more.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <sstream>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/numeric/int128.h"
#include "docpeek/from_json.h"
#include "docpeek/pattern.h"
#include "docpeek/to_json.h"
#include "fuzz/target.h"
#include "src/arrow/inference.h"
#include "src/arrow/row_builder.h"
#include "src/arrow/types.h"

namespace docpeek::fuzz::arrow_target {

namespace {

using arrow::Column;
using arrow::ColumnType;
using internal::arrow::Inference;

// One cell, read as Arrow's specification says.
struct Cell {
  template <class T>
  T at(int buffer, size_t index) const {
    T value;
    std::memcpy(
        &value,
        static_cast<const char*>(array.buffers[buffer]) + index * sizeof(T),
        sizeof(T));
    return value;
  }
  bool bit(int buffer) const {
    return (at<uint8_t>(buffer, row / 8) >> row % 8 & 1) != 0;
  }
  bool is_null() const {
    return array.n_buffers == 0 || (array.buffers[0] != nullptr && !bit(0));
  }
  size_t offset(size_t index) const {
    return static_cast<size_t>(at<int32_t>(1, index));
  }
  std::string bytes() const {
    return {static_cast<const char*>(array.buffers[2]) + offset(row),
            offset(row + 1) - offset(row)};
  }

  const ArrowArray& array;
  size_t row;
};

void check_cell(const Column& column, const Cell& cell, const AnyView& value);

void check_children(const Column& column, const Cell& cell,
                    const AnyView& value) {
  if (column.type == ColumnType::kList) {
    size_t row = cell.offset(cell.row);
    for (const AnyView element : value.elements()) {
      check_cell(column.children[0], {*cell.array.children[0], row++}, element);
    }
    FUZZ_CHECK(row == cell.offset(cell.row + 1));
    return;
  }
  size_t present = 0;
  for (size_t i = 0; i < column.children.size(); ++i) {
    const AnyView member = value[column.children[i].name];
    present += member.ok() ? 1U : 0U;
    check_cell(column.children[i], {*cell.array.children[i], cell.row}, member);
  }
  FUZZ_CHECK(present == value.size().value_or(size_t{0}));
}

bool holds(const Column& column, const Cell& cell, const AnyView& value) {
  switch (column.type) {
      // clang-format off
    case ColumnType::kBool:      return value == cell.bit(1);
    case ColumnType::kInt64:     return value == cell.at<int64_t>(1, cell.row);
    case ColumnType::kUint64:    return value == cell.at<uint64_t>(1, cell.row);
    case ColumnType::kFloat64:   return value == cell.at<double>(1, cell.row);
    case ColumnType::kUuid:      return value == cell.at<Uuid>(1, cell.row);
    case ColumnType::kTimestamp: return value == cell.at<DateTime>(1, cell.row);
    case ColumnType::kString:    return value == cell.bytes();
    case ColumnType::kBinary:    return value == Blob{column.subtype, cell.bytes()};
    case ColumnType::kObjectId:  return value == *ObjectId::parse(cell.bytes());
    case ColumnType::kJson:      return *to_json(value) == cell.bytes();
    // clang-format on
    case ColumnType::kDecimal128: {
      std::ostringstream text;
      text << cell.at<absl::int128>(1, cell.row) << "E-" << column.scale;
      return value == *Decimal128::parse(text.str());
    }
    default:
      return false;
  }
}

void check_cell(const Column& column, const Cell& cell, const AnyView& value) {
  FUZZ_CHECK(std::cmp_less(cell.row, cell.array.length));
  FUZZ_CHECK(cell.is_null() == (!value.ok() || value.is_null()));
  if (cell.is_null()) return;
  if (column.type == ColumnType::kList || column.type == ColumnType::kStruct) {
    check_children(column, cell, value);
  } else {
    FUZZ_CHECK(holds(column, cell, value));
  }
}

void run(Format format, std::string_view input) {
  const ExactBytes bytes(input);
  std::vector<AnyView> records;
  Inference whole({});
  Inference of_news({});
  const std::vector patterns = {*parse_pattern("l[*].k[-1]"),
                                *parse_pattern("a[*]"),
                                *parse_pattern("[*][*]")};
  Inference of_patterns(patterns);
  for (const AnyView record : AnyRecords(format, bytes.view())) {
    const bool is_inferred = Inference({}).add(record).ok();
    std::ignore = Inference(patterns).add(record);
    // Text with a lone surrogate is valid, and has no UTF-8.
    if (!validate(record) ||
        to_json(record).value_or("\\ud").find("\\ud") != std::string::npos) {
      continue;
    }
    const uint64_t before = whole.changes();
    FUZZ_CHECK(is_inferred && whole.add(record).ok() &&
               of_patterns.add(record).ok());
    FUZZ_CHECK(whole.changes() == before || of_news.add(record).ok());
    records.push_back(record);
  }
  const arrow::Table table = whole.table();
  FUZZ_CHECK(table == of_news.table() && whole.notes() == of_news.notes() &&
             internal::arrow::check_table(table).ok());

  const Column schema = internal::arrow::as_struct(table);
  internal::arrow::ColumnData all(schema);
  internal::arrow::RowBuilder builder(table, {}, InvalidUtf8::kError);
  internal::arrow::RowBuilder matches(of_patterns.table(), patterns,
                                      InvalidUtf8::kError);
  std::vector<AnyView> rows;
  for (const AnyView record : AnyRecords(format, bytes.view())) {
    const bool is_sound = std::ranges::any_of(
        records, [&](const AnyView& sound) { return same(sound, record); });
    const bool is_added = builder.add(record).ok();
    FUZZ_CHECK(is_added || !is_sound);
    FUZZ_CHECK(matches.add(record).ok() || !is_sound);
    if (is_added) rows.push_back(is_sound ? record : AnyView());
    if (rows.size() % 3 == 0) builder.move_rows_to(all);
  }
  builder.move_rows_to(all);
  ArrowArray array;
  std::move(all).export_to(array);
  FUZZ_CHECK(std::cmp_equal(array.length, rows.size()));
  for (size_t row = 0; row < rows.size(); ++row) {
    if (!rows[row].ok()) continue;
    if (table.holds_whole_values) {
      check_cell(table.columns[0], {*array.children[0], row}, rows[row]);
    } else {
      check_children(schema, {array, row}, rows[row]);
    }
  }
  array.release(&array);
}

Seeds seeds(Format format) {
  Seeds all = documents(format);
  for (size_t i = 1; i < all.size(); ++i) all[i - 1] += all[i] + all[i - 1];
  std::string& typed = all.emplace_back();
  for (
      const char* text :
      {R"({"a":[1,null,2.5],"o":{"t":true},"d":{"$numberDecimal":"-1.5"},"m":1})",
       R"({"s":"é","id":{"$oid":"000102030405060708090a0b"},"d":{"$numberDecimal":"1E+9"}})",
       R"({"o":null,"a":[],"at":{"$date":"2020-01-01T00:00:00Z"},"m":"x","l":[{"k":[1]},{}]})"}) {
    typed += from_json(format, text).value();
  }
  return all;
}

const Register tables("arrow", run, seeds);

}  // namespace

}  // namespace docpeek::fuzz::arrow_target
