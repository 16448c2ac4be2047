#include "src/io/sources/sqlite_vfs.h"

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>

#include "src/io/sources/sqlite_wal_index.h"
#include "src/platform/descriptor.h"
#include "src/platform/file.h"
#include "src/platform/thread.h"
#include <sqlite3.h>

namespace docpeek::internal::io {
namespace {

// The main file of a database. Each function returns one of SQLite's codes.
class DatabaseFile : public sqlite3_file {
 public:
  explicit DatabaseFile(const std::string& path)
      : sqlite3_file{nullptr},
        wal_index_(path),
        file_(Descriptor::open(path)) {}

  static DatabaseFile& of(sqlite3_file* file) {
    return *static_cast<DatabaseFile*>(file);
  }

  bool is_open() const { return file_.is_open(); }
  WalIndex& wal_index() { return wal_index_; }

  int read(std::span<char> out, sqlite3_int64 offset) const {
    const std::optional<size_t> got =
        read_file_at(file_.number(), static_cast<uint64_t>(offset), out);
    if (!got) return SQLITE_IOERR_READ;
    std::ranges::fill(out.subspan(*got), '\0');
    return *got == out.size() ? SQLITE_OK : SQLITE_IOERR_SHORT_READ;
  }

  int measure(sqlite3_int64& size) const {
    const std::optional<FileStatus> about = file_status(file_.number());
    if (!about) return SQLITE_IOERR_FSTAT;
    size = static_cast<sqlite3_int64>(about->size);
    return SQLITE_OK;
  }

  int lock(int level) {
    using enum Descriptor::Lock;
    if (level != SQLITE_LOCK_SHARED) return SQLITE_READONLY;
    // A writer who waits for the readers to leave holds the pending byte.
    if (!file_.try_lock(kShared, kPendingByte, 1)) return why_not_locked();
    const int result = file_.try_lock(kShared, kFirstSharedByte, kSharedBytes)
                           ? SQLITE_OK
                           : why_not_locked();
    return file_.try_lock(kNone, kPendingByte, 1) ? result
                                                  : SQLITE_IOERR_UNLOCK;
  }

  int unlock(int level) {
    return level != SQLITE_LOCK_NONE ||
                   file_.try_lock(Descriptor::Lock::kNone, kFirstSharedByte,
                                  kSharedBytes)
               ? SQLITE_OK
               : SQLITE_IOERR_UNLOCK;
  }

  int find_writer(int& is_there) const {
    const auto lock = file_.lock_of_others(kReservedByte, 1);
    is_there = lock == Descriptor::Lock::kExclusive ? 1 : 0;
    return lock ? SQLITE_OK : SQLITE_IOERR_CHECKRESERVEDLOCK;
  }

 private:
  WalIndex wal_index_;
  Descriptor file_;
};

// Returns the code that `body` does. No exception may pass through SQLite, and
// only a lack of memory throws one here.
template <class Body>
int or_out_of_memory(const Body& body) {
  int result = SQLITE_OK;
  return exception_of([&] { result = body(); }) ? SQLITE_NOMEM : result;
}

const sqlite3_io_methods& methods_of_database() {
  using File = sqlite3_file*;
  static constexpr int kVersionWithWal = 2;
  static constexpr int kSectorSize = 4096;
  static constexpr sqlite3_io_methods kMethods = {
      .iVersion = kVersionWithWal,
      .xClose =
          [](File file) {
            std::destroy_at(&DatabaseFile::of(file));
            return SQLITE_OK;
          },
      .xRead =
          [](File file, void* out, int size, sqlite3_int64 offset) {
            return DatabaseFile::of(file).read(
                {static_cast<char*>(out), static_cast<size_t>(size)}, offset);
          },
      .xWrite = [](File, const void*, int,
                   sqlite3_int64) { return SQLITE_READONLY; },
      .xTruncate = [](File, sqlite3_int64) { return SQLITE_READONLY; },
      .xSync = [](File, int) { return SQLITE_READONLY; },
      .xFileSize =
          [](File file, sqlite3_int64* size) {
            return DatabaseFile::of(file).measure(*size);
          },
      .xLock = [](File file,
                  int level) { return DatabaseFile::of(file).lock(level); },
      .xUnlock = [](File file,
                    int level) { return DatabaseFile::of(file).unlock(level); },
      .xCheckReservedLock =
          [](File file, int* is_reserved) {
            return DatabaseFile::of(file).find_writer(*is_reserved);
          },
      .xFileControl = [](File, int, void*) { return SQLITE_NOTFOUND; },
      .xSectorSize = [](File) { return kSectorSize; },
      .xDeviceCharacteristics = [](File) { return 0; },
      .xShmMap =
          [](File file, int region, int size, int extends,
             void volatile** out) {
            return or_out_of_memory([&] {
              return DatabaseFile::of(file).wal_index().map(
                  static_cast<size_t>(region), static_cast<size_t>(size),
                  extends != 0, *out);
            });
          },
      .xShmLock =
          [](File file, int first, int count, int flags) {
            return DatabaseFile::of(file).wal_index().lock(first, count, flags);
          },
      .xShmBarrier =
          [](File) { std::atomic_thread_fence(std::memory_order_seq_cst); },
      .xShmUnmap =
          [](File file, int /*deletes*/) {
            DatabaseFile::of(file).wal_index().close();
            return SQLITE_OK;
          },
      .xFetch = nullptr,
      .xUnfetch = nullptr};
  return kMethods;
}

// SQLite's own file system, with another way to open a main file. Nobody locks
// the journal and the -wal file, so SQLite may open and close those itself.
class ReadOnlyVfs {
 public:
  static constexpr const char* kName = "docpeek";

  ReadOnlyVfs() {
    if (base() == nullptr) return;
    vfs_ = *base();
    vfs_.zName = kName;
    vfs_.szOsFile = std::max<int>(vfs_.szOsFile, sizeof(DatabaseFile));
    vfs_.xOpen = open;
    sqlite3_vfs_register(&vfs_, /*makeDflt=*/0);
  }
  ReadOnlyVfs(const ReadOnlyVfs&) = delete;
  ReadOnlyVfs& operator=(const ReadOnlyVfs&) = delete;
  // SQLite may outlive a plugin that holds this code.
  ~ReadOnlyVfs() { sqlite3_vfs_unregister(&vfs_); }

 private:
  static sqlite3_vfs* base() { return sqlite3_vfs_find("unix"); }

  static int open(sqlite3_vfs* /*vfs*/, const char* path, sqlite3_file* room,
                  int flags, int* granted) {
    if ((flags & SQLITE_OPEN_MAIN_DB) == 0) {
      return base()->xOpen(base(), path, room, flags, granted);
    }
    if (granted != nullptr) *granted = flags;
    room->pMethods = nullptr;
    return or_out_of_memory([&] {
      DatabaseFile* const file =
          std::construct_at(reinterpret_cast<DatabaseFile*>(room), path);
      if (file->is_open()) {
        file->pMethods = &methods_of_database();
        return SQLITE_OK;
      }
      std::destroy_at(file);
      std::construct_at(room);
      return SQLITE_CANTOPEN;
    });
  }

  sqlite3_vfs vfs_{};
};

}  // namespace

const char* read_only_vfs() {
  static ReadOnlyVfs vfs;
  return ReadOnlyVfs::kName;
}

}  // namespace docpeek::internal::io
