#include "src/io/sources/sqlite_wal_index.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <tuple>

#include "absl/base/macros.h"
#include <sqlite3.h>

namespace docpeek::internal::io {
namespace {

constexpr off_t kFirstWalLock = 120;
constexpr off_t kPresenceByte = kFirstWalLock + SQLITE_SHM_NLOCK;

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
  const size_t piece_size = std::max(size, static_cast<size_t>(getpagesize()));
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
  struct stat database{};
  if (stat(database_.c_str(), &database) != 0) return SQLITE_IOERR_FSTAT;
  const mode_t mode = database.st_mode & ACCESSPERMS;
  const std::string path = database_ + "-shm";
  file_ = Descriptor::open(path, O_RDWR | O_CREAT | O_NOFOLLOW, mode);
  is_read_only_ = !file_.is_open();
  if (is_read_only_) file_ = Descriptor::open(path, O_RDONLY | O_NOFOLLOW);
  struct stat about{};
  if (!file_.is_open() || fstat(file_.number(), &about) != 0) {
    return SQLITE_CANTOPEN;
  }
  if (!is_read_only_ && about.st_size == 0) {
    fchmod(file_.number(), mode);
    // Only root may give a file away, and only root has to.
    std::ignore = fchown(file_.number(), database.st_uid, database.st_gid);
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
    if (ftruncate(file_.number(), 0) != 0) return SQLITE_IOERR_SHMOPEN;
  }
  has_joined_ = file_.try_lock(kShared, kPresenceByte, 1);
  return has_joined_ ? SQLITE_OK : why_not_locked();
}

int WalIndex::map_next(size_t size, bool extends, bool& is_there) {
  const auto length = static_cast<off_t>(size);
  const off_t start = static_cast<off_t>(pieces_.size()) * length;
  struct stat about{};
  if (fstat(file_.number(), &about) != 0) return SQLITE_IOERR_SHMSIZE;
  is_there = extends || about.st_size >= start + length;
  if (!is_there) return SQLITE_OK;
  // With the blocks allocated now, a full disk is an error and no SIGBUS.
  if (about.st_size < start + length &&
      posix_fallocate(file_.number(), about.st_size,
                      start + length - about.st_size) != 0) {
    return SQLITE_IOERR_SHMSIZE;
  }
  pieces_.reserve(pieces_.size() + 1);  // So that no throw loses the mapping.
  void* const bytes =
      mmap(nullptr, size, is_read_only_ ? PROT_READ : PROT_READ | PROT_WRITE,
           MAP_SHARED, file_.number(), start);
  if (bytes == MAP_FAILED) {
    return errno == ENOMEM ? SQLITE_NOMEM : SQLITE_IOERR_SHMMAP;
  }
  pieces_.emplace_back(static_cast<char*>(bytes), size);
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
  return file_.try_lock(lock, kFirstWalLock + first, count) ? SQLITE_OK
                                                            : why_not_locked();
}

void WalIndex::close() {
  for (const std::span<char> piece : pieces_) {
    munmap(piece.data(), piece.size());
  }
  pieces_.clear();
  file_ = {};
  has_joined_ = false;
}

}  // namespace docpeek::internal::io
