// The Source for one column of a table in an SQLite database, which is opened
// read-only.

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <filesystem>
#include <fstream>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <tuple>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "src/io/detect/detect.h"
#include "src/io/sources/source.h"
#include "src/json/extended/number_text.h"
#include "src/write/write_all.h"
#include <sqlite3.h>

namespace docpeek::internal::io {
namespace {

struct Release {
  void operator()(sqlite3* database) const { sqlite3_close(database); }
  void operator()(sqlite3_stmt* statement) const {
    sqlite3_finalize(statement);
  }
};
using Statement = std::unique_ptr<sqlite3_stmt, Release>;

std::string quote_name(const std::string& name) {
  return "\"" + absl::StrReplaceAll(name, {{"\"", "\"\""}}) + "\"";
}

std::string uri_of(const std::string& path) {
  return (path.starts_with('/') ? "file://" : "file:./") +
         absl::StrReplaceAll(path, {{"%", "%25"}, {"?", "%3F"}, {"#", "%23"}});
}

// Whether the database is in WAL mode and has no -wal file, so that nobody has
// it open. Reading it with no lock is then safe, and leaves no -wal and -shm
// files behind.
bool is_closed_wal_database(const std::string& path) {
  constexpr size_t kReadVersion = 19;
  std::array<char, kReadVersion + 1> header{};
  std::ifstream(path, std::ios::binary).read(header.data(), header.size());
  std::error_code ignored;
  const std::string real_path = std::filesystem::canonical(path, ignored);
  return header[kReadVersion] == 2 &&
         access((real_path + "-wal").c_str(), F_OK) != 0;
}

struct Columns {
  // The names of the stored columns. Virtual generated columns are left out,
  // since computing them may take any time.
  std::vector<std::string> stored;
  // Whether a column is named _rowid_, and so stands in for the real rowid.
  bool hides_rowid = false;
};

class SqliteSource final : public Source {
 public:
  explicit SqliteSource(const InputOptions& options)
      : options_(options),
        size_limit_(record_size_limit(options, /*is_streamed=*/true)) {}

  std::string_view format_name() const override { return "sqlite"; }
  bool is_dump_or_database() const override { return true; }
  bool at_end() const override { return step_ == SQLITE_DONE; }

  absl::Status open(const std::string& path, bool is_copy) {
    const bool is_immutable = is_copy || is_closed_wal_database(path);
    sqlite3* database = nullptr;
    const int result = sqlite3_open_v2(
        (uri_of(path) + (is_immutable ? "?immutable=1" : "")).c_str(),
        &database, SQLITE_OPEN_READONLY | SQLITE_OPEN_URI, nullptr);
    database_.reset(database);
    if (result != SQLITE_OK) return last_error();
    // The file is untrusted, and that includes the SQL in its schema.
    sqlite3_db_config(database, SQLITE_DBCONFIG_DEFENSIVE, 1, nullptr);
    sqlite3_db_config(database, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, nullptr);
    sqlite3_db_config(database, SQLITE_DBCONFIG_DQS_DML, 0, nullptr);
    // Views and virtual tables are turned off, since reading them may take any
    // time and memory.
    sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
    sqlite3_drop_modules(database, nullptr);
    sqlite3_limit(
        database, SQLITE_LIMIT_LENGTH,
        static_cast<int>(std::clamp<size_t>(size_limit_, 1 << 20, INT32_MAX)));
    sqlite3_busy_timeout(database, 5000);
    return select_rows();
  }

  absl::StatusOr<bool> next(BatchData& batch) override {
    batch.are_rows = true;
    batch.first_number = rows_ + 1;
    const auto values = std::make_shared<std::deque<std::string>>();
    batch.keep_alive = values;
    for (; step_ == SQLITE_ROW && batch.size < BatchData::kMostBytes &&
           batch.records.size() < BatchData::kMostRecords;
         ++rows_, step_ = sqlite3_step(rows_statement_.get())) {
      add_row(values->emplace_back(), batch);
    }
    if (!batch.records.empty() || at_end()) return !batch.records.empty();
    return with_prefix(absl::StrCat("row ", rows_ + 1), last_error());
  }

 private:
  absl::Status last_error() const {
    if (sqlite3_errcode(database_.get()) == SQLITE_TOOBIG) {
      return past_size_limit(size_limit_);
    }
    return absl::DataLossError(
        absl::StrCat("SQLite: ", sqlite3_errmsg(database_.get())));
  }

  // Compiles a statement. Returns null on an error, which last_error() gives.
  Statement prepare(const std::string& sql) const {
    sqlite3_stmt* statement = nullptr;
    sqlite3_prepare_v2(database_.get(), sql.c_str(), -1, &statement, nullptr);
    return Statement(statement);
  }

  static std::string_view text_at(const Statement& statement, int column) {
    const auto* const text = reinterpret_cast<const char*>(
        sqlite3_column_text(statement.get(), column));
    return {text,
            static_cast<size_t>(sqlite3_column_bytes(statement.get(), column))};
  }

  // Runs a query, and calls `use` on each row of its result.
  absl::Status for_each_row(
      const std::string& sql,
      absl::FunctionRef<void(const Statement&)> use) const {
    const Statement statement = prepare(sql);
    int step = SQLITE_ERROR;
    while (statement && (step = sqlite3_step(statement.get())) == SQLITE_ROW) {
      use(statement);
    }
    return step == SQLITE_DONE ? absl::OkStatus() : last_error();
  }

  static bool has(const std::vector<std::string>& names,
                  const std::string& wanted) {
    return std::ranges::any_of(names, [&](const std::string& name) {
      return absl::EqualsIgnoreCase(name, wanted);
    });
  }

  static absl::Status ask_for(const std::string& noun, const std::string& given,
                              std::vector<std::string> choices) {
    return with_hint(absl::FailedPreconditionError(
                         given.empty() ? "it is an SQLite database"
                                       : "there is no " + noun + " " + given),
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

  absl::Status select_rows() {
    std::vector<std::string> tables;
    absl::Status listed = for_each_row(
        "SELECT name FROM sqlite_master WHERE type = 'table' AND "
        "rootpage > 0 AND "
        "name NOT LIKE 'sqlite!_%' ESCAPE '!' ORDER BY name",
        [&](const Statement& row) { tables.emplace_back(text_at(row, 0)); });
    if (!listed.ok()) return listed;
    if (!has(tables, options_.table)) {
      std::vector<std::string> choices;
      choices.reserve(tables.size());
      for (const std::string& table : tables) {
        choices.push_back(describe(table));
      }
      return ask_for("table", options_.table, std::move(choices));
    }
    const auto columns = columns_of(options_.table);
    if (!columns.ok()) return columns.status();
    if (!has(columns->stored, options_.column)) {
      return ask_for("column", options_.column, {describe(options_.table)});
    }

    const std::string select = "SELECT " + quote_name(options_.column);
    const std::string from = " FROM " + quote_name(options_.table);
    if (!columns->hides_rowid) {
      rows_statement_ = prepare(select + ", _rowid_" + from + " ORDER BY 2");
    }
    if (!rows_statement_) {
      rows_statement_ = prepare(select + from + " NOT INDEXED");
    }
    if (!rows_statement_) return last_error();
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
      case SQLITE_BLOB: {
        const auto* const bytes =
            static_cast<const char*>(sqlite3_column_blob(row, 0));
        value = std::string_view(
            bytes, static_cast<size_t>(sqlite3_column_bytes(row, 0)));
        return format_of_blob(value);
      }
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

  void add_row(std::string& value, BatchData& batch) const {
    const std::optional<Format> format = read_cell(value);
    const bool fits = value.size() <= size_limit_;
    if (fits && !format) batch.texts.push_back({batch.records.size(), value});
    batch.records.push_back(fits && format
                                ? AnyView(*format, value)
                                : failed_record(kPastMaxRecordSize, 0));
    batch.size += value.size();
    if (sqlite3_column_count(rows_statement_.get()) > 1) {
      batch.rowids.push_back(sqlite3_column_int64(rows_statement_.get(), 1));
    }
  }

  const InputOptions& options_;
  size_t size_limit_;
  std::unique_ptr<sqlite3, Release> database_;
  Statement rows_statement_;
  int step_ = SQLITE_DONE;  // The last result of stepping `rows_statement_`.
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
  constexpr const char* kWhat = "a temporary copy of the database";
  constexpr size_t kChunk = size_t{1} << 20;
  std::error_code ignored;
  std::string path =
      std::filesystem::temp_directory_path(ignored) / "docpeek-XXXXXX";
  const int descriptor = mkstemp(path.data());
  if (descriptor < 0) {
    return system_error(errno, absl::StrCat("cannot create ", kWhat));
  }
  // SQLite keeps its own descriptor, so the name can go once it has opened it.
  const absl::Cleanup remove = [&] {
    close(descriptor);
    unlink(path.c_str());
  };
  for (window.fill(1); !window.bytes().empty(); window.fill(1)) {
    const std::string_view chunk = window.bytes().substr(0, kChunk);
    if (absl::Status status = write_all(descriptor, chunk, kWhat);
        !status.ok()) {
      return status;
    }
    window.consume(chunk.size());
    window.retain(chunk.size());
  }
  if (!window.end_status().ok()) return window.end_status();
  return open_database(path, /*is_copy=*/true, options);
}

}  // namespace docpeek::internal::io
