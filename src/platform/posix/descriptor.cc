#ifndef _WIN32

#include "src/platform/descriptor.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/types.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/cleanup/cleanup.h"
#include "src/platform/posix/idle_descriptors.h"
#include "src/platform/process.h"

namespace docpeek::internal {
namespace {

constexpr int kNeverReused = -1;
// To fcntl(), a range of no bytes reaches to the end of any file.
constexpr uint64_t kWholeFile = 0;

struct flock lock_on(int type, uint64_t start, uint64_t size) {
  struct flock lock{};
  lock.l_type = static_cast<decltype(lock.l_type)>(type);
  lock.l_whence = SEEK_SET;
  lock.l_start = static_cast<off_t>(start);
  lock.l_len = static_cast<off_t>(size);
  return lock;
}

bool set_lock(int number, int type, uint64_t start, uint64_t size) {
  struct flock lock = lock_on(type, start, size);
  return fcntl(number, kSetOwnLock, &lock) == 0;
}

// Returns one lock on the range that is not this descriptor's own. It may be a
// POSIX lock of this process. Its type is F_UNLCK if there is none.
std::optional<struct flock> find_lock(int number, uint64_t start,
                                      uint64_t size) {
  struct flock lock = lock_on(F_WRLCK, start, size);
  if (fcntl(number, kFindOtherLock, &lock) != 0) return std::nullopt;
  return lock;
}

bool is_locked(int number) {
  const std::optional<struct flock> lock = find_lock(number, 0, kWholeFile);
  return lock && lock->l_type != F_UNLCK;
}

bool has_sqlite_header(int number) {
  constexpr std::string_view kHeader = "SQLite format 3";
  std::array<char, kHeader.size()> start{};
  return pread(number, start.data(), start.size(), 0) > 0 &&
         std::string_view(start.data(), start.size()) == kHeader;
}

}  // namespace

Descriptor::Descriptor(int number, int access)
    : number_(number), access_(access), opener_(process_id()) {}

Descriptor Descriptor::open_with_flags(const std::string& path, int flags,
                                       uint32_t permissions) {
  const int access = flags & O_ACCMODE;
  const int idle = take_idle_descriptor(path, access);
  return {
      idle >= 0 ? idle : ::open(path.c_str(), flags | O_CLOEXEC, permissions),
      access};
}

Descriptor Descriptor::open(const std::string& path, Mode mode) {
  return open_with_flags(path, mode == Mode::kRead ? O_RDONLY : O_RDWR, 0);
}

Descriptor Descriptor::open_or_create(const std::string& path, Mode mode,
                                      uint32_t permissions) {
  return open_with_flags(
      path, O_NOFOLLOW | (mode == Mode::kRead ? O_RDONLY : O_RDWR | O_CREAT),
      permissions);
}

Descriptor Descriptor::duplicate(int number) {
  return {fcntl(number, F_DUPFD_CLOEXEC, 0), kNeverReused};
}

Descriptor::~Descriptor() {
  if (!is_open()) return;
  const absl::Cleanup keep_errno = [reason = errno] { errno = reason; };
  if (has_locked_ && opener_ == process_id()) {
    set_lock(number_, F_UNLCK, 0, kWholeFile);
  }
  struct stat about{};
  if (fstat(number_, &about) == 0 && S_ISREG(about.st_mode) &&
      about.st_nlink > 0 &&
      (has_locked_ || is_locked(number_) || has_sqlite_header(number_))) {
    set_descriptor_aside(number_,
                         opener_ == process_id() ? access_ : kNeverReused);
  } else {
    close(number_);
  }
}

bool Descriptor::try_lock(Lock lock, uint64_t start, uint64_t size) {
  if (opener_ != process_id()) {
    errno = EBADF;
    return false;
  }
  has_locked_ = true;
  constexpr std::array kTypes = {F_UNLCK, F_RDLCK, F_WRLCK};
  return set_lock(number_, kTypes[static_cast<size_t>(lock)], start, size);
}

std::optional<Descriptor::Lock> Descriptor::lock_of_others(
    uint64_t start, uint64_t size) const {
  const std::optional<struct flock> lock = find_lock(number_, start, size);
  if (!lock) return std::nullopt;
  if (lock->l_type == F_UNLCK) return Lock::kNone;
  return lock->l_type == F_RDLCK ? Lock::kShared : Lock::kExclusive;
}

}  // namespace docpeek::internal

#endif  // _WIN32
