// SqliteDatabase: one unchanging state of a database that is not trusted, and
// that others may be writing.

#ifndef DOCPEEK_SRC_IO_SOURCES_SQLITE_DATABASE_H_
#define DOCPEEK_SRC_IO_SOURCES_SQLITE_DATABASE_H_

#include <cstddef>
#include <functional>
#include <memory>
#include <string>

#include "absl/status/status.h"
#include <sqlite3.h>

namespace docpeek::internal::io {

// A read-only connection with an open transaction. Its statements must be
// destroyed before it is.
class SqliteDatabase {
 public:
  struct Release {
    void operator()(sqlite3* database) const { sqlite3_close(database); }
    void operator()(sqlite3_stmt* statement) const {
      sqlite3_finalize(statement);
    }
  };
  using Statement = std::unique_ptr<sqlite3_stmt, Release>;

  // A cell may have `size_limit` bytes.
  explicit SqliteDatabase(size_t size_limit) : size_limit_(size_limit) {}
  SqliteDatabase(const SqliteDatabase&) = delete;
  SqliteDatabase& operator=(const SqliteDatabase&) = delete;
  ~SqliteDatabase();

  // Opens the file, once. `is_copy` promises that nobody else has it.
  absl::Status open(const std::string& path, bool is_copy);

  // Compiles a statement. Returns null on an error, which last_error() gives.
  Statement prepare(const std::string& sql) const;
  absl::Status last_error() const;
  bool has_run_out_of_memory() const {
    return sqlite3_errcode(connection_.get()) == SQLITE_NOMEM;
  }

  // Whether commits go to a -wal file before they reach the database's own.
  bool is_in_wal_mode() const;

  // Where SQLite's locks cannot be had, a function that fails once the file has
  // changed. Otherwise null.
  const std::function<absl::Status()>& watch() const { return watch_; }

 private:
  absl::Status connect(bool is_immutable);
  void remove_empty_wal_file() const;
  std::string likely_reason() const;

  size_t size_limit_;
  std::string path_;
  std::string header_;
  bool made_wal_file_ = false;
  std::function<absl::Status()> watch_;
  std::unique_ptr<sqlite3, Release> connection_;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_SQLITE_DATABASE_H_
