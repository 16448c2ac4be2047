// cat --csv, as RFC 4180 has it.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_replace.h"
#include "docpeek/internal/extjson/wrapper_reader.h"
#include "docpeek/projection.h"
#include "src/cli/verbs/handler.h"
#include "src/json/print/print.h"

namespace docpeek::cli {
namespace {

using internal::NodeAccess;

// clang-format off
constexpr internal::Cause kNotRow{ErrorCode::kWrongType, "a CSV row needs an object, or --fields"};
constexpr internal::Cause kNewColumn{ErrorCode::kOutOfRange, "the header row has no column for this key; name the columns with --fields"};
constexpr internal::Cause kRepeatedKey{ErrorCode::kOutOfRange, "a CSV row cannot hold a key twice; name the columns with --fields"};
// clang-format on

// Cells as they are printed. A missing or null value is empty, and "" is an
// empty string.
using Row = std::vector<std::string>;

class CsvPrinter : public Handler {
 public:
  using Handler::Handler;

 protected:
  Error render(AnyView value, std::string& cell) const {
    cell.clear();
    internal::WrapperReader wrapper_reader;
    value = NodeAccess::wrap<AnyView>(
        value.is_object()
            ? wrapper_reader.unwrap_if_scalar(NodeAccess::node(value))
            : NodeAccess::node(value));
    if (value.is_null() || value.type() == Type::kUndefined ||
        value.error().is_absent()) {
      return {};
    }
    ToJsonOptions json = options().json;
    if (!value.is_object() && !value.is_array()) json.mode = JsonMode::kPlain;
    const Error error = spell(value, json, cell);
    if (value.is_number() &&
        cell == "null") {  // Plain JSON has no better word.
      const double special = value.get<double>().value_or(0);
      cell = special < 0 ? "-Infinity" : "Infinity";
      if (std::isnan(special)) cell = "NaN";
    }
    protect(cell, /*is_text=*/!value.is_number() || cell == "-Infinity");
    return error;
  }

  std::string heading(std::string_view name) const {
    std::string cell;
    spell(NodeAccess::wrap<AnyView>(
              internal::Node::of(internal::Kind::kText, name)),
          {.invalid_utf8 = InvalidUtf8::kReplace}, cell);
    protect(cell, /*is_text=*/true);
    return cell;
  }

  void print(const Row& row, size_t columns) const {
    for (size_t i = 0; i < columns; ++i) {
      if (i > 0) output().put(",");
      if (i < row.size()) output().put(row[i]);
    }
    // Readers pass over an empty line.
    if (columns == 1 && (row.empty() || row[0].empty())) output().put(R"("")");
    if (columns > 0) output().put("\r\n");
  }

 private:
  Error spell(AnyView value, ToJsonOptions json, std::string& cell) const {
    const internal::AppendTo append{cell};
    internal::OutputBuffer buffer(append);
    return internal::print_json(value, json, output().raw_escaping(), buffer);
  }

  void protect(std::string& cell, bool is_text) const {
    // Some spreadsheets look for a formula after leading spaces.
    const size_t first = cell.find_first_not_of(" \n");
    if (is_text && !options().allow_formulas && first != std::string::npos &&
        cell.find_first_of("=+-@\t\r") == first) {
      cell.insert(0, 1, '\'');
    }
    // A spreadsheet may take a semicolon or a tab for the separator.
    if (cell.empty() || cell.find_first_of(",\"\r\n;\t") != std::string::npos) {
      cell = '"' + absl::StrReplaceAll(cell, {{"\"", "\"\""}}) + '"';
    }
  }
};

// The columns are --fields.
class FieldsPrinter final : public CsvPrinter {
 public:
  FieldsPrinter(const Options& options, Output& output)
      : CsvPrinter(options, output),
        projection_(options.fields),
        row_(options.fields.size()) {}

  void begin() override {
    std::ranges::transform(
        options().field_names, row_.begin(),
        [this](const std::string& name) { return heading(name); });
    print(row_, row_.size());
  }

  Error take(AnyView record, const Place& /*place*/) override {
    auto cell = row_.begin();
    for (const AnyView value : projection_.find(record)) {
      if (const Error error = render(value, *cell++); !error.ok()) return error;
    }
    print(row_, row_.size());
    return {};
  }

 private:
  Projection projection_;
  Row row_;
};

// The columns are the keys of the first records, which wait until those are
// known.
class KeysPrinter final : public CsvPrinter {
 public:
  using CsvPrinter::CsvPrinter;

  bool is_serial() const override { return true; }

  Error take(AnyView record, const Place& /*place*/) override {
    if (!record.is_object()) return NodeAccess::node(record).error(kNotRow);
    Row row;
    const size_t known = header_.size();
    if (const Error error = fill(record, row); !error.ok()) {
      forget_columns(record, known);
      return error;
    }
    if (has_printed_header_) {
      print(row, header_.size());
      return {};
    }
    for (const std::string& cell : row) {
      waiting_bytes_ += sizeof(std::string) + cell.size();
    }
    waiting_.push_back(std::move(row));
    if (waiting_.size() == kMostWaiting || waiting_bytes_ > kMostWaitingBytes) {
      print_waiting();
    }
    return {};
  }

  void end(uint64_t /*taken*/, bool /*is_whole*/) override { print_waiting(); }

 private:
  static constexpr size_t kMostWaiting = 10'000;
  static constexpr size_t kMostWaitingBytes = size_t{16} << 20;

  Error fill(AnyView record, Row& row) {
    std::vector<bool> is_filled;
    std::string scratch;
    for (const auto [key, value] : record.members()) {
      if (!value.ok()) return value.error();
      const Result<std::string_view> name = key.text(scratch);
      if (!name) return name.error();
      auto column = columns_.find(internal::as_absl(*name));
      if (column == columns_.end()) {
        if (has_printed_header_) {
          return NodeAccess::node(value).error(kNewColumn);
        }
        if (const Error error = add_column(key, *name); !error.ok()) {
          return error;
        }
        column = columns_.find(internal::as_absl(*name));
      }
      row.resize(header_.size());
      is_filled.resize(header_.size());
      if (is_filled[column->second]) {
        return NodeAccess::node(value).error(kRepeatedKey);
      }
      is_filled[column->second] = true;
      if (const Error error = render(value, row[column->second]); !error.ok()) {
        return error;
      }
    }
    return {};
  }

  Error add_column(const Key& key, std::string_view name) {
    std::string cell = heading(name);
    if (!key.is_integer()) {  // Only to check it.
      const Error error =
          render(NodeAccess::wrap<AnyView>(NodeAccess::node(key)), cell);
      if (!error.ok()) return error;
    }
    columns_.emplace(std::string(name), header_.size());
    waiting_bytes_ += 2 * name.size();
    header_.push_back(std::move(cell));
    return {};
  }

  // Those that a bad record has added.
  void forget_columns(AnyView record, size_t known) {
    std::string scratch;
    for (const auto [key, value] : record.members()) {
      const auto column =
          columns_.find(internal::as_absl(key.text(scratch).value_or("")));
      if (column != columns_.end() && column->second >= known) {
        columns_.erase(column);
      }
    }
    header_.resize(known);
  }

  void print_waiting() {
    if (std::exchange(has_printed_header_, true)) return;
    output().stop_holding();
    print(header_, header_.size());
    for (const Row& row : std::exchange(waiting_, {})) {
      print(row, header_.size());
    }
  }

  absl::flat_hash_map<std::string, size_t> columns_;
  Row header_;
  bool has_printed_header_ = false;
  std::vector<Row> waiting_;
  size_t waiting_bytes_ = 0;
};

}  // namespace

std::unique_ptr<Handler> make_csv_printer(const Options& options,
                                          Output& output) {
  if (options.fields.empty()) {
    return std::make_unique<KeysPrinter>(options, output);
  }
  return std::make_unique<FieldsPrinter>(options, output);
}

}  // namespace docpeek::cli
