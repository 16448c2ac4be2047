// CsvWriter gives the rows and the errors that CellFormatter does, cell by
// cell.

#include "docpeek/csv.h"

#include <algorithm>
#include <cstddef>
#include <iterator>
#include <set>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_join.h"
#include "fuzz/target.h"
#include "src/csv/cell_formatter.h"

namespace docpeek::fuzz::csv_target {
namespace {

using Cells = std::vector<std::string>;

std::string line_of(const Cells& cells) {
  if (cells.empty()) return "";
  const std::string line = absl::StrJoin(cells, ",");
  return (line.empty() ? R"("")" : line) + "\r\n";
}

CsvWriter writer_to(std::string& text, const CsvOptions& options) {
  const auto append = [&text](std::string_view piece) {
    text += piece;
    return absl::OkStatus();
  };
  return CsvWriter(append, options);
}

// The one column is the whole value.
void check_cell(AnyView value, CsvOptions options) {
  options.columns = {{"all", Path()}};
  std::string text;
  const Result<void> added = writer_to(text, options).add(value);
  std::string cell;
  const Error error = value.ok()
                          ? internal::CellFormatter(options).format(value, cell)
                          : value.error();
  FUZZ_CHECK(added.error() == error);
  FUZZ_CHECK(text == (error.ok() ? line_of({cell}) : ""));
}

// The columns are the keys of all the records, of which later ones may have
// them in any order.
void check_table(const std::vector<AnyView>& records,
                 const CsvOptions& options) {
  const internal::CellFormatter formatter(options);
  std::string text;
  CsvWriter csv = writer_to(text, options);
  Cells names;
  std::vector<Cells> rows;
  for (const AnyView record : records) {
    if (!csv.add(record)) continue;
    Cells& row = rows.emplace_back();
    std::string scratch;
    for (const auto [key, value] : record.members()) {
      const Result<std::string_view> name = key.text(scratch);
      // A key that is not UTF-8 has a column too, but no text to find it by.
      if (!name) return;
      const auto column = static_cast<size_t>(
          std::distance(names.begin(), std::ranges::find(names, *name)));
      if (column == names.size()) names.emplace_back(*name);
      row.resize(names.size());
      FUZZ_CHECK(value.ok() && row[column].empty());
      FUZZ_CHECK(formatter.format(value, row[column]).ok());
    }
  }
  FUZZ_CHECK(csv.finish().ok());
  std::string expected;
  for (Cells& row : rows) {
    row.resize(names.size());
    expected += line_of(row);
  }
  FUZZ_CHECK(text == expected);
}

// Adds the cells of an object's leaves, as far as they are not empty.
// NOLINTNEXTLINE(misc-no-recursion): as deep as the Flattener goes.
void add_leaves(const AnyView& object, size_t depth,
                const internal::CellFormatter& formatter,
                std::multiset<std::string>& cells) {
  for (const auto [key, value] : object.members()) {
    std::string cell;
    if (value.logical_type() == Type::kObject && depth < 24) {
      add_leaves(value, depth + 1, formatter, cells);
    } else if (formatter.format(value, cell).ok() && !cell.empty()) {
      cells.insert(cell);
    }
  }
}

// Flattening keeps every leaf, and gives all rows one width.
void check_flat(const std::vector<AnyView>& records, CsvOptions options) {
  options.flatten = true;
  std::string text;
  CsvWriter csv = writer_to(text, options);
  std::multiset<std::string> expected;
  for (const AnyView record : records) {
    if (csv.add(record)) {
      add_leaves(record, 1, internal::CellFormatter(options), expected);
    }
  }
  FUZZ_CHECK(csv.finish().ok());
  std::multiset<std::string> written;
  std::set<size_t> widths;
  std::string cell;
  size_t width = 0;
  bool is_quoted = false;
  for (const char c : text) {
    is_quoted = is_quoted != (c == '"');
    if (is_quoted || (c != ',' && c != '\r' && c != '\n')) {
      cell += c;
    } else if (c == '\n') {
      widths.insert(std::exchange(width, 0));
    } else {
      written.insert(std::exchange(cell, ""));
      ++width;
    }
  }
  // A lone empty cell is written like empty text.
  for (const char* const empty : {"", R"("")"}) {
    written.erase(empty);
    expected.erase(empty);
  }
  FUZZ_CHECK(widths.size() <= 1 && written == expected);
}

// Returns the document, the first record, and some values inside that.
std::vector<AnyView> values_in(Format format, std::string_view bytes) {
  constexpr size_t kMaxValues = 24;
  // A record of a file differs from a document in BEVE, where its end is known.
  std::vector<AnyView> values = {AnyView(format, bytes)};
  internal::dispatch(format, [&]<class F>(F) {
    const Records<F> records(bytes);
    if (records.begin() != records.end()) values.push_back(*records.begin());
  });
  for (size_t i = 1; i < values.size(); ++i) {
    const auto add = [&](AnyView child) {
      values.push_back(child);
      return values.size() < kMaxValues;
    };
    const AnyView parent = values[i];
    if (values.size() == kMaxValues) break;
    if (parent.is_object()) {
      for (const auto [key, child] : parent.members()) {
        if (!add(child)) break;
      }
    } else if (parent.is_array()) {
      for (const AnyView child : parent.elements()) {
        if (!add(child)) break;
      }
    }
  }
  return values;
}

void run(Format format, std::string_view bytes) {
  const std::vector<AnyView> values = values_in(format, bytes);
  for (const CsvOptions& options :
       {CsvOptions{.header = false},
        CsvOptions{.header = false,
                   .mode = JsonMode::kCanonical,
                   .invalid_utf8 = InvalidUtf8::kReplace,
                   .allow_formulas = bytes.size() % 2 == 0,
                   .for_terminal = true}}) {
    for (const AnyView value : values) check_cell(value, options);
    check_table(values, options);
    // In a longer input, a name may be too long to be flattened.
    if (bytes.size() < 256) check_flat(values, options);
  }
}

const Register cells("csv", run, documents);

}  // namespace
}  // namespace docpeek::fuzz::csv_target
