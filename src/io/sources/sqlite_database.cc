// A reader of a database in WAL mode gets its snapshot through the -wal and
// -shm files, and creates them if nobody has the database open. Whoever cannot
// write to the database and its folder must not create them: that would fail,
// or leave files that lock the owner out. Such a reader takes no locks, and
// watches the file for changes instead.

#include "src/io/sources/sqlite_database.h"

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <system_error>
#include <tuple>
#include <utility>

#include "absl/base/macros.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "src/io/sources/source.h"
#include "src/io/sources/sqlite_vfs.h"
#include "src/platform/descriptor.h"
#include "src/platform/file.h"
#include "src/platform/paths.h"
#include "src/platform/thread.h"

namespace docpeek::internal::io {
namespace {

// The header of a database, and the offsets of some of its fields.
constexpr size_t kSqliteHeaderSize = 100;
constexpr size_t kReadVersionAt = 19;
constexpr size_t kReservedBytesAt = 20;
constexpr size_t kWriterVersionAt = 96;

std::string uri_of(const std::string& path) {
  return (path.starts_with('/') ? "file://" : "file:./") +
         absl::StrReplaceAll(path, {{"%", "%25"}, {"?", "%3F"}, {"#", "%23"}});
}

std::optional<uintmax_t> size_of_wal_file(const std::string& path) {
  std::error_code error;
  const uintmax_t size = std::filesystem::file_size(path + "-wal", error);
  return error ? std::nullopt : std::optional(size);
}

bool may_create_wal_file(const std::string& path) {
  return may_write_to(path) && may_write_to(path_beside(path, "."));
}

// Returns a function that fails once the file is not as it is now.
std::function<absl::Status()> watch_for_changes(const std::string& path) {
  const auto stamp = [path] {
    const FileStatus about = file_status(path).value_or(FileStatus());
    return std::tuple(about.inode, about.size, about.modified);
  };
  return [stamp, first = stamp()] {
    if (stamp() == first) return absl::OkStatus();
    return absl::DataLossError(
        "the database changed while it was read; a snapshot needs the right "
        "to write to it and to its folder");
  };
}

std::string sqlite_version_text(uint64_t number) {
  return absl::StrCat(number / 1'000'000, ".", number / 1000 % 1000, ".",
                      number % 1000);
}

}  // namespace

SqliteDatabase::~SqliteDatabase() {
  connection_ = nullptr;
  // If memory runs out here, the -wal and -shm files stay, which does no harm.
  if (made_wal_file_) exception_of([this] { remove_empty_wal_file(); });
}

void SqliteDatabase::remove_empty_wal_file() const {
  if (size_of_wal_file(path_) != 0) return;
  // The last connection to leave removes the -wal and -shm files. It knows that
  // it is the last by locking the others out, which takes the right to write.
  Descriptor file = Descriptor::open(path_, Descriptor::Mode::kReadWrite);
  if (file.is_open() &&
      file.try_lock(Descriptor::Lock::kExclusive, kPendingByte,
                    kFirstSharedByte + kSharedBytes - kPendingByte) &&
      size_of_wal_file(path_) == 0) {
    remove_file(path_ + "-shm");
    remove_file(path_ + "-wal");
  }
}

absl::Status SqliteDatabase::open(const std::string& path, bool is_copy) {
  ABSL_ASSERT(connection_ == nullptr);
  std::error_code error;
  path_ = std::filesystem::canonical(path, error);
  if (error) return system_error(error.value(), "cannot open");
  header_.resize(kSqliteHeaderSize);
  if (const Descriptor file = Descriptor::open(path_);
      !file.is_open() || !read_file_at(file.number(), 0, header_)) {
    return system_error(errno, "cannot open");
  }
  if (is_copy || !is_in_wal_mode()) return connect(is_copy);

  // The watch begins first, so that no writer slips in after the look for one.
  std::function<absl::Status()> watch = watch_for_changes(path_);
  const std::optional<uintmax_t> wal_size = size_of_wal_file(path_);
  if (wal_size || may_create_wal_file(path_)) {
    absl::Status status = connect(/*is_immutable=*/false);
    made_wal_file_ = !wal_size;
    const int code = sqlite3_errcode(connection_.get());
    const bool lacks_files = code == SQLITE_CANTOPEN || code == SQLITE_READONLY;
    if (!lacks_files || wal_size > 0) return status;
  }
  watch_ = std::move(watch);
  return connect(/*is_immutable=*/true);
}

absl::Status SqliteDatabase::connect(bool is_immutable) {
  sqlite3* database = nullptr;
  const int result = sqlite3_open_v2(
      (uri_of(path_) + (is_immutable ? "?immutable=1" : "")).c_str(), &database,
      SQLITE_OPEN_READONLY | SQLITE_OPEN_URI | SQLITE_OPEN_PRIVATECACHE,
      read_only_vfs());
  connection_.reset(database);
  if (result != SQLITE_OK) return last_error();
  // The SQL in the schema is untrusted, and may take any time and memory, so
  // none of it is run: views and virtual tables are turned off here, and
  // virtual columns are never selected. The schema must still be "trusted" to
  // be parsed, since some versions of SQLite refuse a JSON function in an index
  // otherwise.
  sqlite3_db_config(database, SQLITE_DBCONFIG_DEFENSIVE, 1, nullptr);
  sqlite3_db_config(database, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 1, nullptr);
  sqlite3_db_config(database, SQLITE_DBCONFIG_DQS_DML, 0, nullptr);
  sqlite3_db_config(database, SQLITE_DBCONFIG_ENABLE_VIEW, 0, nullptr);
  sqlite3_drop_modules(database, nullptr);
  sqlite3_limit(
      database, SQLITE_LIMIT_LENGTH,
      static_cast<int>(std::clamp<size_t>(size_limit_, 1 << 20, INT32_MAX)));
  sqlite3_busy_timeout(database, 5000);
  // A transaction takes its snapshot at its first read.
  return sqlite3_exec(database, "BEGIN; PRAGMA schema_version", nullptr,
                      nullptr, nullptr) == SQLITE_OK
             ? absl::OkStatus()
             : last_error();
}

SqliteDatabase::Statement SqliteDatabase::prepare(
    const std::string& sql) const {
  sqlite3_stmt* statement = nullptr;
  sqlite3_prepare_v2(connection_.get(), sql.c_str(), -1, &statement, nullptr);
  return Statement(statement);
}

bool SqliteDatabase::is_in_wal_mode() const {
  return header_[kReadVersionAt] == 2;
}

absl::Status SqliteDatabase::last_error() const {
  if (watch_ && !watch_().ok()) return watch_();
  if (has_run_out_of_memory()) return system_error(ENOMEM, "SQLite");
  if (sqlite3_errcode(connection_.get()) == SQLITE_TOOBIG) {
    return past_size_limit(size_limit_);
  }
  if (sqlite3_extended_errcode(connection_.get()) == SQLITE_READONLY_ROLLBACK) {
    return absl::DataLossError(
        "the database has a hot journal: a write was interrupted, and must be "
        "rolled back; open it once with sqlite3, and keep the -journal file "
        "until then");
  }
  return absl::DataLossError(absl::StrCat(
      "SQLite: ", sqlite3_errmsg(connection_.get()), likely_reason()));
}

// Returns a suffix for the last error, if the file shows what lies behind it.
std::string SqliteDatabase::likely_reason() const {
  const int code = sqlite3_errcode(connection_.get());
  const absl::string_view message = sqlite3_errmsg(connection_.get());
  if ((code == SQLITE_CANTOPEN || code == SQLITE_READONLY) &&
      size_of_wal_file(path_) > 0) {
    return "; its -wal file cannot be read here, so copy both files to a "
           "folder that may be written";
  }
  uint64_t writer = 0;
  const auto linked = static_cast<uint64_t>(sqlite3_libversion_number());
  if (Reader in(std::string_view(header_).substr(kWriterVersionAt));
      in.read_big_endian(sizeof(uint32_t), writer) && writer > linked &&
      (absl::StartsWith(message, "malformed database schema") ||
       absl::StartsWith(message, "unsupported file format"))) {
    return absl::StrCat("; SQLite ", sqlite_version_text(writer),
                        " wrote the file, and its schema may be too new for "
                        "the SQLite in use, which is ",
                        sqlite_version_text(linked));
  }
  // Encryption keeps its nonces in bytes that are reserved in each page.
  if ((code == SQLITE_NOTADB || code == SQLITE_CORRUPT) &&
      header_[kReservedBytesAt] != 0) {
    return "; the database may be encrypted, and must then be decrypted first";
  }
  return "";
}

}  // namespace docpeek::internal::io
