#ifndef _WIN32

#include "src/platform/posix/idle_descriptors.h"

#include <dirent.h>
#include <fcntl.h>
#include <pthread.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/types.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdio>
#include <cstdlib>
#include <span>
#include <string>

#include "absl/base/macros.h"
#include "absl/base/thread_annotations.h"
#include "absl/strings/numbers.h"
#include "src/platform/descriptor.h"
#include "src/platform/mutex.h"

namespace docpeek::internal {
namespace {

#ifdef __linux__
constexpr const char* kFolderOfDescriptors = "/proc/self/fd";
#else
constexpr const char* kFolderOfDescriptors = "/dev/fd";
#endif

struct IdleDescriptor {
  bool is_of(const struct stat& file) const {
    return device == file.st_dev && inode == file.st_ino;
  }

  int number;
  int access;
  dev_t device;
  ino_t inode;
};

// Without /proc it cannot tell, and answers no.
bool has_one_thread() {
  constexpr nlink_t kLinksOfEmptyFolder = 2;
  struct stat tasks{};
  return stat("/proc/self/task", &tasks) == 0 &&
         tasks.st_nlink == kLinksOfEmptyFolder + 1;
}

size_t max_idle_descriptors() {
  constexpr rlim_t kMaxDescriptors = 256;
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  return static_cast<size_t>(std::min(limit.rlim_cur / 4, kMaxDescriptors));
}

// The idle descriptors of the process, the oldest first. The list grows by
// realloc(), which does not throw.
class IdleList {
 public:
  void add(int number, int access) {
    const MutexLock lock(mutex_);
    close_deleted();
    append(number, access);
    // Each new descriptor brings two tries to close an old one, so that a list
    // that has grown too long shrinks again.
    for (int tries = 0; tries < 2 && size_ > kMaxUnneeded; ++tries) {
      std::ranges::rotate(all(), all().begin() + 1);
      if (try_to_close(all().back())) --size_;
    }
  }

  int take(const std::string& path, int access) {
    const MutexLock lock(mutex_);
    close_deleted();
    struct stat file{};
    if (size_ == 0 || stat(path.c_str(), &file) != 0 ||
        faccessat(AT_FDCWD, path.c_str(), access == O_RDWR ? R_OK | W_OK : R_OK,
                  AT_EACCESS) != 0) {
      return -1;
    }
    const auto found = std::ranges::find_if(all(), [&](const auto& idle) {
      return idle.is_of(file) && idle.access == access;
    });
    if (found == all().end()) return -1;
    std::rotate(found, found + 1, all().end());
    const int number = entries_[--size_].number;
    lseek(number, 0, SEEK_SET);
    return number;
  }

  void close_those_of_deleted_files() {
    const MutexLock lock(mutex_);
    close_deleted();
  }

  // The lock is held across fork(), so that the child gets a consistent list.
  void before_fork() ABSL_EXCLUSIVE_LOCK_FUNCTION(mutex_) { mutex_.lock(); }
  void after_fork_in_parent() ABSL_UNLOCK_FUNCTION(mutex_) { mutex_.unlock(); }
  // The child's copies would keep the parent's later locks alive after its end.
  void after_fork_in_child() ABSL_UNLOCK_FUNCTION(mutex_) {
    for (const IdleDescriptor& idle : all()) close(idle.number);
    size_ = 0;
    mutex_.unlock();
  }

 private:
  static constexpr size_t kMaxUnneeded = 16;

  std::span<IdleDescriptor> all() const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    return {entries_, size_};
  }

  // With no memory for its entry, a descriptor stays open for good.
  void append(int number, int access) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    struct stat file{};
    if (fstat(number, &file) != 0) return;
    void* const grown =
        std::realloc(entries_, (size_ + 1) * sizeof(IdleDescriptor));
    if (grown == nullptr) return;
    entries_ = static_cast<IdleDescriptor*>(grown);
    entries_[size_++] = {number, access, file.st_dev, file.st_ino};
  }

  void close_deleted() ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    const auto close_if_deleted = [](const IdleDescriptor& idle) {
      struct stat file{};
      const bool is_deleted =
          fstat(idle.number, &file) == 0 && file.st_nlink == 0;
      if (is_deleted) close(idle.number);
      return is_deleted;
    };
    size_ -= std::ranges::remove_if(all(), close_if_deleted).size();
  }

  bool try_to_close(IdleDescriptor idle) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    if (!has_one_thread() && size_ <= max_idle_descriptors()) {
      return close_under_lock(idle);
    }
    if (may_be_open_elsewhere(idle)) return false;
    close(idle.number);
    return true;
  }

  // Whether the process has a descriptor of the file that is not in this list.
  bool may_be_open_elsewhere(const IdleDescriptor& idle) const
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    DIR* const folder = opendir(kFolderOfDescriptors);
    if (folder == nullptr) return true;
    bool is_found = false;
    for (const dirent* entry = nullptr;
         !is_found && (entry = readdir(folder)) != nullptr;) {
      int number = 0;
      struct stat file{};
      is_found =
          absl::SimpleAtoi(entry->d_name, &number) &&
          fstat(number, &file) == 0 && idle.is_of(file) &&
          std::ranges::count(all(), number, &IdleDescriptor::number) == 0;
    }
    closedir(folder);
    return is_found;
  }

  // Closes the descriptor while the file is locked against everybody, so that
  // the process can have no lock to lose. Returns false if that cannot be done.
  bool close_under_lock(const IdleDescriptor& idle)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    struct flock whole_file{};
    whole_file.l_type = F_WRLCK;
    struct flock found = whole_file;
    if (fcntl(idle.number, kFindOtherLock, &found) != 0 ||
        found.l_type != F_UNLCK) {
      return false;
    }
    std::array<char, 32> name{};
    std::snprintf(name.data(), name.size(), "%s/%d", kFolderOfDescriptors,
                  idle.number);
    const int writer = open(name.data(), O_RDWR | O_CLOEXEC);
    if (writer < 0) return false;
    if (fcntl(writer, kSetOwnLock, &whole_file) != 0) {
      append(writer, O_RDWR);
      return false;
    }
    close(idle.number);
    close(writer);
    return true;
  }

  Mutex mutex_;
  IdleDescriptor* entries_ ABSL_GUARDED_BY(mutex_) = nullptr;
  size_t size_ ABSL_GUARDED_BY(mutex_) = 0;
};

// The list has no destructor, since a thread may use it while the process
// exits.
IdleList& idle_list() {
  static constinit IdleList list;
  // Clang cannot follow a lock from one of these handlers to the next.
  [[maybe_unused]] static const int once = pthread_atfork(
      []() ABSL_NO_THREAD_SAFETY_ANALYSIS { list.before_fork(); },
      []() ABSL_NO_THREAD_SAFETY_ANALYSIS { list.after_fork_in_parent(); },
      []() ABSL_NO_THREAD_SAFETY_ANALYSIS { list.after_fork_in_child(); });
  return list;
}

}  // namespace

void set_descriptor_aside(int number, int access) {
  ABSL_ASSERT(number >= 0);
  idle_list().add(number, access);
}

int take_idle_descriptor(const std::string& path, int access) {
  return idle_list().take(path, access);
}

void close_idle_descriptors_of_deleted_files() {
  idle_list().close_those_of_deleted_files();
}

}  // namespace docpeek::internal

#endif  // _WIN32
