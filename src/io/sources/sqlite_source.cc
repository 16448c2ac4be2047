// The Source for one column of a table in an SQLite database, which is opened
// read-only.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "docpeek/validate.h"
#include "src/io/bytes/temporary_copy.h"
#include "src/io/detect/detect.h"
#include "src/io/sources/json_texts.h"
#include "src/io/sources/source.h"
#include "src/io/sources/sqlite_database.h"
#include "src/json/extended/number_text.h"
#include <sqlite3.h>

namespace docpeek::internal::io {
namespace {

using Statement = SqliteDatabase::Statement;

constexpr const char* kLacksCommits =
    "this copy of a database in WAL mode lacks any commits that are still in "
    "its -wal file; name the database itself to read those too";

std::string quote_name(const std::string& name) {
  return "\"" + absl::StrReplaceAll(name, {{"\"", "\"\""}}) + "\"";
}

struct Columns {
  // The names of the stored columns. Virtual generated columns are left out,
  // since computing them may take any time.
  std::vector<std::string> stored;
  std::vector<std::string> computed;  // The virtual columns.
  // Whether a column is named _rowid_, and so stands in for the real rowid.
  bool hides_rowid = false;
};

// What a batch knows about its rows of the table.
struct SqliteDetails final : BatchDetails {
  void clear() override {
    json_cells.clear();
    blobs.clear();
    rowids.clear();
    cells.clear();
  }

  const JsonTexts* texts() const override { return &json_cells; }
  std::span<const SqlValue> other_cells() const override { return cells; }

  std::string name(size_t index, uint64_t number) const override {
    return index < rowids.size()
               ? absl::StrCat("row ", number, " (rowid ", rowids[index], ")")
               : absl::StrCat("row ", number);
  }

  // A blob that is bad as it was read may be a sound object or array of another
  // format.
  absl::Status check_format(size_t index, const AnyView& record,
                            const Error& error) const override {
    if (error.code == ErrorCode::kTooLarge || validate_except_utf8(record)) {
      return absl::OkStatus();
    }
    for (const Format format : kAllFormats) {
      const AnyView value(format, blobs[index]);
      if ((value.is_object() || value.is_array()) &&
          validate_except_utf8(value)) {
        const std::string held(to_string(format));
        return with_hint(absl::DataLossError("the blob holds " + held),
                         {OptionId::kFormat, {held}});
      }
    }
    return absl::OkStatus();
  }

  absl::Status describe(size_t index, const AnyView& record,
                        const Error& error) const override {
    const absl::Status status = check_format(index, record, error);
    return status.ok() ? status_with_path(record, error) : status;
  }

  JsonTexts json_cells;
  std::vector<std::string_view> blobs;  // For each row; empty if it has none.
  std::vector<int64_t> rowids;          // For each row, if the table has them.
  std::vector<SqlValue> cells;
};

class SqliteSource final : public Source {
 public:
  explicit SqliteSource(const InputOptions& options)
      : options_(options),
        size_limit_(record_size_limit(options, /*is_streamed=*/true)),
        database_(size_limit_) {}

  std::string_view format_name() const override { return "sqlite"; }
  bool is_database() const override { return true; }
  bool at_end() const override { return step_ == SQLITE_DONE; }

  absl::Status open(const std::string& path, bool is_copy) {
    if (absl::Status status = database_.open(path, is_copy); !status.ok()) {
      return status;
    }
    may_lack_commits_ = is_copy && database_.is_in_wal_mode();
    const absl::Status status = select_rows();
    return may_lack_commits_ && !status.ok()
               ? with_suffix(status, absl::StrCat("; ", kLacksCommits))
               : status;
  }

  absl::StatusOr<bool> next(BatchData& batch) override {
    if (std::exchange(may_lack_commits_, false)) {
      batch.notice = {kLacksCommits};
      return true;
    }
    batch.watch = database_.watch();
    auto& details = batch.details_as<SqliteDetails>();
    batch.first_number = rows_ + 1;
    const auto values = std::make_shared<std::deque<std::string>>();
    batch.keep_alive = values;
    for (; step_ == SQLITE_ROW && batch.size < BatchData::kMaxBytes &&
           batch.records.size() < batch.max_records;
         ++rows_, step_ = sqlite3_step(rows_statement_.get())) {
      add_row(values->emplace_back(), details, batch);
      add_other_cells(*values, details, batch);
      // A cell that SQLite had no memory for reads as empty.
      if (database_.has_run_out_of_memory()) return database_.last_error();
    }
    if (!batch.records.empty() || at_end()) return !batch.records.empty();
    return with_prefix(absl::StrCat("row ", rows_ + 1), database_.last_error());
  }

 private:
  static std::string_view text_at(const Statement& statement, int column) {
    const auto* const text = reinterpret_cast<const char*>(
        sqlite3_column_text(statement.get(), column));
    return {text,
            static_cast<size_t>(sqlite3_column_bytes(statement.get(), column))};
  }

  static std::string_view blob_at(const Statement& statement, int column) {
    const auto* const bytes =
        static_cast<const char*>(sqlite3_column_blob(statement.get(), column));
    return {bytes,
            static_cast<size_t>(sqlite3_column_bytes(statement.get(), column))};
  }

  // Runs a query, and calls `use` on each row of its result.
  absl::Status for_each_row(
      const std::string& sql,
      absl::FunctionRef<void(const Statement&)> use) const {
    const Statement statement = database_.prepare(sql);
    int step = SQLITE_ERROR;
    while (statement && (step = sqlite3_step(statement.get())) == SQLITE_ROW) {
      use(statement);
    }
    return step == SQLITE_DONE ? absl::OkStatus() : database_.last_error();
  }

  static bool has(const std::vector<std::string>& names,
                  const std::string& wanted) {
    return std::ranges::any_of(names, [&](const std::string& name) {
      return absl::EqualsIgnoreCase(name, wanted);
    });
  }

  // `computed` lists those that exist, but are not stored.
  static absl::Status ask_for(const std::string& noun, const std::string& given,
                              const std::vector<std::string>& computed,
                              std::vector<std::string> choices) {
    std::string why = "there is no " + noun + " " + given;
    if (given.empty()) {
      why = "it is an SQLite database";
    } else if (has(computed, given)) {
      why = given + " is computed, and only a stored " + noun + " can be read";
    }
    return with_hint(absl::FailedPreconditionError(why),
                     {OptionId::kTableAndColumn, std::move(choices)});
  }

  absl::StatusOr<Columns> columns_of(const std::string& table) const {
    // Positions in the rows of table_xinfo, and a value of its "hidden".
    constexpr int kName = 1;
    constexpr int kHidden = 6;
    constexpr int kVirtual = 2;
    Columns columns;
    absl::Status status =
        for_each_row("PRAGMA table_xinfo(" + quote_name(table) + ")",
                     [&](const Statement& row) {
                       const std::string name(text_at(row, kName));
                       if (absl::EqualsIgnoreCase(name, "_rowid_")) {
                         columns.hides_rowid = true;
                       }
                       if (sqlite3_column_int(row.get(), kHidden) != kVirtual) {
                         columns.stored.push_back(name);
                       } else {
                         columns.computed.push_back(name);
                       }
                     });
    if (!status.ok()) return status;
    return columns;
  }

  // Returns a table's name with its columns, as in "quakes (id, doc)".
  std::string describe(const std::string& table) const {
    return absl::StrCat(
        table, " (",
        absl::StrJoin(columns_of(table).value_or(Columns()).stored, ", "), ")");
  }

  // Returns what to select: the document, and then the other columns.
  absl::StatusOr<std::string> list_columns(const Columns& columns) const {
    std::string list = quote_name(options_.column);
    std::vector<std::string> listed = {options_.column};
    for (const std::string& name : options_.with_columns) {
      if (has(listed, name)) {
        return absl::FailedPreconditionError("the column " + name +
                                             " is named twice");
      }
      listed.push_back(name);
      if (has(columns.stored, name)) {
        list += ", " + quote_name(name);
      } else if (has({"rowid"}, name) && !has(columns.computed, name) &&
                 database_.prepare("SELECT rowid FROM " +
                                   quote_name(options_.table))) {
        list += ", rowid";
      } else {
        return absl::FailedPreconditionError(quote_name(name) +
                                             " is no stored column of " +
                                             describe(options_.table));
      }
    }
    return list;
  }

  absl::Status select_rows() {
    std::vector<std::string> tables;
    std::vector<std::string> computed;  // Views and virtual tables.
    absl::Status listed = for_each_row(
        "SELECT name, type = 'table' AND rootpage > 0 FROM sqlite_master "
        "WHERE type IN ('table', 'view') AND "
        "name NOT LIKE 'sqlite!_%' ESCAPE '!' ORDER BY name",
        [&](const Statement& row) {
          const bool is_stored = sqlite3_column_int(row.get(), 1) != 0;
          (is_stored ? tables : computed).emplace_back(text_at(row, 0));
        });
    if (!listed.ok()) return listed;
    if (!has(tables, options_.table)) {
      std::vector<std::string> choices;
      choices.reserve(tables.size());
      for (const std::string& table : tables) {
        choices.push_back(describe(table));
      }
      return ask_for("table", options_.table, computed, std::move(choices));
    }
    const auto columns = columns_of(options_.table);
    if (!columns.ok()) return columns.status();
    if (!has(columns->stored, options_.column)) {
      return ask_for("column", options_.column, columns->computed,
                     {describe(options_.table)});
    }

    const absl::StatusOr<std::string> list = list_columns(*columns);
    if (!list.ok()) return list.status();
    const std::string from = " FROM " + quote_name(options_.table);
    if (!columns->hides_rowid) {
      rows_statement_ = database_.prepare("SELECT " + *list + ", _rowid_" +
                                          from + " ORDER BY _rowid_");
    }
    has_rowids_ = rows_statement_ != nullptr;
    if (!has_rowids_) {
      rows_statement_ =
          database_.prepare("SELECT " + *list + from + " NOT INDEXED");
    }
    if (!rows_statement_) return database_.last_error();
    step_ = sqlite3_step(rows_statement_.get());
    return absl::OkStatus();
  }

  // Returns the binary format of a blob, or nullopt if it is JSON text, which a
  // column of JSONB often holds too.
  std::optional<Format> format_of_blob(std::string_view blob) const {
    const FileFormat named = options_.format.value_or(FileFormat::kJsonb);
    const bool is_text = named == FileFormat::kJsonb &&
                         begins_like_json(blob) && !is_strictly_jsonb(blob);
    return is_text ? std::nullopt : binary_format(named);
  }

  // Copies the current row's cell to `value`. Returns its binary format, or
  // nullopt if `value` is JSON text, as it is for any cell but a blob.
  std::optional<Format> read_cell(std::string& value) const {
    sqlite3_stmt* const row = rows_statement_.get();
    switch (sqlite3_column_type(row, 0)) {
      case SQLITE_BLOB:
        value = blob_at(rows_statement_, 0);
        return format_of_blob(value);
      case SQLITE_FLOAT: {
        const auto bits = to_bytes(sqlite3_column_double(row, 0));
        NumberText number;
        std::ignore =
            number.spell(Node::of(Kind::kFloat64, {bits.data(), bits.size()}));
        value = absl::StrReplaceAll(as_absl(number.text()),
                                    {{"Infinity", "9e999"}});
        return std::nullopt;
      }
      case SQLITE_NULL:
        value = "null";
        return std::nullopt;
      default:
        value = text_at(rows_statement_, 0);
        return std::nullopt;
    }
  }

  void add_row(std::string& value, SqliteDetails& details,
               BatchData& batch) const {
    const bool is_blob =
        sqlite3_column_type(rows_statement_.get(), 0) == SQLITE_BLOB;
    const std::optional<Format> format = read_cell(value);
    details.blobs.push_back(is_blob ? value : std::string_view());
    const bool fits = value.size() <= size_limit_;
    if (fits && !format) details.json_cells.add({batch.records.size(), value});
    batch.records.push_back(fits && format
                                ? AnyView(*format, value)
                                : failed_record(kPastMaxRecordSize, 0));
    batch.size += value.size();
    if (has_rowids_) {
      sqlite3_stmt* const row = rows_statement_.get();
      details.rowids.push_back(
          sqlite3_column_int64(row, sqlite3_column_count(row) - 1));
    }
  }

  // `kept` gets the bytes of the cells that have any.
  void add_other_cells(std::deque<std::string>& kept, SqliteDetails& details,
                       BatchData& batch) const {
    sqlite3_stmt* const row = rows_statement_.get();
    for (int i = 1; i <= static_cast<int>(options_.with_columns.size()); ++i) {
      const int type = sqlite3_column_type(row, i);
      SqlValue& cell = details.cells.emplace_back();
      batch.size += sizeof(cell);
      if (type == SQLITE_INTEGER) {
        cell = int64_t{sqlite3_column_int64(row, i)};
      } else if (type == SQLITE_FLOAT) {
        cell = sqlite3_column_double(row, i);
      } else if (type != SQLITE_NULL) {
        const std::string_view bytes = kept.emplace_back(
            type == SQLITE_BLOB ? blob_at(rows_statement_, i)
                                : text_at(rows_statement_, i));
        // GCC 12 miscompiles a ?: of two of these variants.
        if (type == SQLITE_BLOB) {
          cell.emplace<Binary>().bytes = bytes;
        } else {
          cell.emplace<std::string_view>(bytes);
        }
        batch.size += bytes.size();
      }
    }
  }

  const InputOptions& options_;
  size_t size_limit_;
  SqliteDatabase database_;
  bool may_lack_commits_ = false;
  Statement rows_statement_;
  bool has_rowids_ = false;  // Whether its last column is the rowid.
  int step_ = SQLITE_DONE;   // The last result of stepping `rows_statement_`.
  uint64_t rows_ = 0;
};

SourceOr open_database(const std::string& path, bool is_copy,
                       const InputOptions& options) {
  auto source = std::make_unique<SqliteSource>(options);
  if (absl::Status status = source->open(path, is_copy); !status.ok()) {
    return status;
  }
  return source;
}

}  // namespace

SourceOr sqlite_source(const std::string& path, const InputOptions& options) {
  return open_database(path, /*is_copy=*/false, options);
}

SourceOr sqlite_source(Window& window, const InputOptions& options) {
  TemporaryCopy copy;
  absl::Status status = copy.fill_from(window);
  status.Update(window.end_status());
  if (!status.ok()) return status;
  return open_database(copy.path(), /*is_copy=*/true, options);
}

}  // namespace docpeek::internal::io
