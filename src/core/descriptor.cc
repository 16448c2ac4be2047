#include "src/core/descriptor.h"

#include <fcntl.h>
#include <pthread.h>
#include <sys/stat.h>
#include <sys/types.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <mutex>
#include <new>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/cleanup/cleanup.h"

namespace docpeek::internal {
namespace {

constexpr int kNeverReused = -1;
// To fcntl(), a range of no bytes reaches to the end of any file.
constexpr off_t kWholeFile = 0;

struct flock lock_on(int type, off_t start, off_t size) {
  struct flock lock{};
  lock.l_type = static_cast<decltype(lock.l_type)>(type);
  lock.l_whence = SEEK_SET;
  lock.l_start = start;
  lock.l_len = size;
  return lock;
}

bool set_lock(int number, int type, off_t start, off_t size) {
  struct flock lock = lock_on(type, start, size);
  return fcntl(number, F_OFD_SETLK, &lock) == 0;
}

// Returns one lock on the range that is not this descriptor's own. It may be a
// POSIX lock of this process. Its type is F_UNLCK if there is none.
std::optional<struct flock> find_lock(int number, off_t start, off_t size) {
  struct flock lock = lock_on(F_WRLCK, start, size);
  if (fcntl(number, F_OFD_GETLK, &lock) != 0) return std::nullopt;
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

// The descriptors that have been set aside, the oldest first. Setting one aside
// happens in a destructor, so it never throws.
class IdleDescriptors {
 public:
  struct Entry {
    int number = -1;
    int access = kNeverReused;
    pid_t opener = 0;
    dev_t device = 0;
    ino_t inode = 0;
    Entry* next = nullptr;
  };

  // It is never destroyed, since a thread may use it while the process exits.
  static IdleDescriptors& of_process() {
    static IdleDescriptors* const idle = [] {
      const auto unlock = [] { of_process().mutex_.unlock(); };
      auto* const made = new IdleDescriptors();
      pthread_atfork([] { of_process().mutex_.lock(); }, unlock, unlock);
      return made;
    }();
    return *idle;
  }

  // Returns a descriptor of the file at `path`, or -1 if there is none.
  int take(const std::string& path, int access) {
    const std::scoped_lock lock(mutex_);
    close_those_that_may_go();
    struct stat about{};
    if (first_ == nullptr || stat(path.c_str(), &about) != 0 ||
        faccessat(AT_FDCWD, path.c_str(), access == O_RDWR ? R_OK | W_OK : R_OK,
                  AT_EACCESS) != 0) {
      return -1;
    }
    for (Entry** link = &first_; *link != nullptr; link = &(*link)->next) {
      const Entry& entry = **link;
      if (entry.device == about.st_dev && entry.inode == about.st_ino &&
          entry.access == access && entry.opener == getpid()) {
        lseek(entry.number, 0, SEEK_SET);
        return remove(*link);
      }
    }
    return -1;
  }

  void add(const Entry& entry) {
    const std::scoped_lock lock(mutex_);
    append(entry);
    close_those_that_may_go();
  }

  void sweep() {
    const std::scoped_lock lock(mutex_);
    close_those_that_may_go();
  }

 private:
  static constexpr size_t kMostWithoutNeed = 16;

  // With no memory for the entry, the descriptor stays open for good.
  void append(const Entry& entry) {
    Entry** link = &first_;
    while (*link != nullptr) link = &(*link)->next;
    *link = new (std::nothrow) Entry(entry);
    if (*link != nullptr) ++size_;
  }

  int remove(Entry*& link) {
    const int number = link->number;
    delete std::exchange(link, link->next);
    --size_;
    return number;
  }

  void close_those_that_may_go() {
    for (Entry** link = &first_; *link != nullptr;) {
      struct stat about{};
      const bool is_deleted =
          fstat((*link)->number, &about) == 0 && about.st_nlink == 0;
      if (is_deleted) {
        close(remove(*link));
      } else if (size_ > kMostWithoutNeed && close_if_unlocked(**link)) {
        remove(*link);
      } else {
        link = &(*link)->next;
      }
    }
  }

  // Another thread could take a lock between the look for one and the close. So
  // the file is locked against all meanwhile, which takes a descriptor that may
  // write. Where there can be none, no connection of this process writes.
  bool close_if_unlocked(const Entry& entry) {
    // The parent of a fork may be using its twin of the descriptor.
    if (entry.opener != getpid() || is_locked(entry.number)) return false;
    std::array<char, 32> name{};
    std::snprintf(name.data(), name.size(), "/proc/self/fd/%d", entry.number);
    const int writer = ::open(name.data(), O_RDWR | O_CLOEXEC);
    if (writer >= 0 && !set_lock(writer, F_WRLCK, 0, kWholeFile) &&
        (errno == EAGAIN || errno == EACCES)) {
      append({writer, O_RDWR, entry.opener, entry.device, entry.inode});
      return false;
    }
    close(entry.number);
    if (writer >= 0) close(writer);
    return true;
  }

  std::mutex mutex_;  // Guards the rest.
  Entry* first_ = nullptr;
  size_t size_ = 0;
};

}  // namespace

Descriptor::Descriptor(int number, int access)
    : number_(number), access_(access), opener_(getpid()) {}

Descriptor Descriptor::open(const std::string& path, int flags, mode_t mode) {
  const int access = flags & O_ACCMODE;
  const int idle = IdleDescriptors::of_process().take(path, access);
  return {idle >= 0 ? idle : ::open(path.c_str(), flags | O_CLOEXEC, mode),
          access};
}

Descriptor Descriptor::duplicate(int number) {
  IdleDescriptors::of_process();  // So that the destructor need not make it.
  return {fcntl(number, F_DUPFD_CLOEXEC, 0), kNeverReused};
}

void Descriptor::close_deleted() { IdleDescriptors::of_process().sweep(); }

Descriptor::~Descriptor() {
  if (!is_open()) return;
  const absl::Cleanup keep_errno = [reason = errno] { errno = reason; };
  if (has_locked_ && opener_ == getpid()) {
    set_lock(number_, F_UNLCK, 0, kWholeFile);
  }
  struct stat about{};
  if (fstat(number_, &about) == 0 && S_ISREG(about.st_mode) &&
      about.st_nlink > 0 &&
      (has_locked_ || is_locked(number_) || has_sqlite_header(number_))) {
    IdleDescriptors::of_process().add(
        {number_, access_, opener_, about.st_dev, about.st_ino});
  } else {
    close(number_);
  }
}

void Descriptor::swap(Descriptor& other) noexcept {
  std::swap(number_, other.number_);
  std::swap(access_, other.access_);
  std::swap(opener_, other.opener_);
  std::swap(has_locked_, other.has_locked_);
}

bool Descriptor::try_lock(Lock lock, off_t start, off_t size) {
  if (opener_ != getpid()) {
    errno = EBADF;
    return false;
  }
  has_locked_ = true;
  constexpr std::array kTypes = {F_UNLCK, F_RDLCK, F_WRLCK};
  return set_lock(number_, kTypes[static_cast<size_t>(lock)], start, size);
}

std::optional<Descriptor::Lock> Descriptor::lock_of_others(off_t start,
                                                           off_t size) const {
  const std::optional<struct flock> lock = find_lock(number_, start, size);
  if (!lock) return std::nullopt;
  if (lock->l_type == F_UNLCK) return Lock::kNone;
  return lock->l_type == F_RDLCK ? Lock::kShared : Lock::kExclusive;
}

}  // namespace docpeek::internal
