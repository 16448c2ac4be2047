#include "src/io/sources/sqlite_wal_index.h"

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "absl/base/macros.h"
#include "src/platform/file.h"
#include "src/platform/mapping.h"
#include <sqlite3.h>

namespace docpeek::internal::io {
namespace {

constexpr uint64_t kFirstWalLock = 120;
constexpr uint64_t kPresenceByte = kFirstWalLock + SQLITE_SHM_NLOCK;

}  // namespace

int why_not_locked() {
  return errno == EAGAIN || errno == EACCES || errno == EINTR
             ? SQLITE_BUSY
             : SQLITE_IOERR_LOCK;
}

int WalIndex::map(size_t region, size_t size, bool extends,
                  void volatile*& out) {
  out = nullptr;
  int result = file_.is_open() ? SQLITE_OK : open();
  if (result == SQLITE_OK && !has_joined_) result = join();
  // Both are powers of two.
  const size_t piece_size = std::max(size, mapping_alignment());
  const size_t piece = region * size / piece_size;
  bool is_there = true;
  while (result == SQLITE_OK && is_there && pieces_.size() <= piece) {
    result = map_next(piece_size, extends, is_there);
  }
  if (result != SQLITE_OK) return result;
  if (is_there) out = &pieces_[piece][region * size % piece_size];
  return is_read_only_ ? SQLITE_READONLY : SQLITE_OK;
}

// A new file gets the database's mode and owner, so that it locks nobody out.
int WalIndex::open() {
  using enum Descriptor::Mode;
  const std::optional<FileStatus> database = file_status(database_);
  if (!database) return SQLITE_IOERR_FSTAT;
  const uint32_t mode = database->permissions.mode;
  const std::string path = database_ + "-shm";
  file_ = Descriptor::open_or_create(path, kReadWrite, mode);
  is_read_only_ = !file_.is_open();
  if (is_read_only_) file_ = Descriptor::open_or_create(path, kRead, mode);
  const std::optional<FileStatus> about = file_status(file_.number());
  if (!about) return SQLITE_CANTOPEN;
  if (!is_read_only_ && about->size == 0) {
    set_mode(file_.number(), mode);
    set_owner(file_.number(), database->permissions);
  }
  return SQLITE_OK;
}

int WalIndex::join() {
  using enum Descriptor::Lock;
  const auto others = file_.lock_of_others(kPresenceByte, 1);
  if (!others) return SQLITE_IOERR_LOCK;
  if (others == kExclusive) return SQLITE_BUSY;
  if (others == kNone) {
    // SQLite then reads the -wal file with an index in its own memory.
    if (is_read_only_) return SQLITE_READONLY_CANTINIT;
    if (!file_.try_lock(kExclusive, kPresenceByte, 1)) return why_not_locked();
    if (!empty_file(file_.number())) return SQLITE_IOERR_SHMOPEN;
  }
  has_joined_ = file_.try_lock(kShared, kPresenceByte, 1);
  return has_joined_ ? SQLITE_OK : why_not_locked();
}

int WalIndex::map_next(size_t size, bool extends, bool& is_there) {
  const uint64_t start = uint64_t{pieces_.size()} * size;
  const std::optional<FileStatus> about = file_status(file_.number());
  if (!about) return SQLITE_IOERR_SHMSIZE;
  const bool is_short = about->size < start + size;
  is_there = extends || !is_short;
  if (!is_there) return SQLITE_OK;
  if (is_short && !extend_file(file_.number(), about->size, start + size)) {
    return SQLITE_IOERR_SHMSIZE;
  }
  pieces_.reserve(pieces_.size() + 1);  // So that no throw loses the mapping.
  char* const bytes = map_file(
      file_.number(), size,
      is_read_only_ ? MapMode::kReadShared : MapMode::kWriteShared, start);
  if (bytes == nullptr) {
    return errno == ENOMEM ? SQLITE_NOMEM : SQLITE_IOERR_SHMMAP;
  }
  pieces_.emplace_back(bytes, size);
  return SQLITE_OK;
}

int WalIndex::lock(int first, int count, int flags) {
  ABSL_ASSERT(first >= 0 && count > 0 && first + count <= SQLITE_SHM_NLOCK);
  using enum Descriptor::Lock;
  Descriptor::Lock lock = kNone;
  if ((flags & SQLITE_SHM_LOCK) != 0) {
    lock = (flags & SQLITE_SHM_SHARED) != 0 ? kShared : kExclusive;
  }
  if (lock == kExclusive && is_read_only_) return SQLITE_BUSY;
  return file_.try_lock(lock, kFirstWalLock + static_cast<uint64_t>(first),
                        static_cast<uint64_t>(count))
             ? SQLITE_OK
             : why_not_locked();
}

void WalIndex::close() {
  for (const std::span<char> piece : pieces_) unmap(piece);
  pieces_.clear();
  file_ = {};
  has_joined_ = false;
}

}  // namespace docpeek::internal::io
