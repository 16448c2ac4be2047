#include "src/core/idle_descriptors.h"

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
#include <mutex>
#include <span>
#include <string>

#include "absl/strings/numbers.h"

namespace docpeek::internal {
namespace {

struct IdleDescriptor {
  bool is_of(const struct stat& file) const {
    return device == file.st_dev && inode == file.st_ino;
  }

  int number;
  int access;
  dev_t device;
  ino_t inode;
};

bool has_one_thread() {
  constexpr nlink_t kLinksOfEmptyFolder = 2;
  struct stat tasks{};
  return stat("/proc/self/task", &tasks) == 0 &&
         tasks.st_nlink == kLinksOfEmptyFolder + 1;
}

size_t most_idle_descriptors() {
  constexpr rlim_t kMost = 256;
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  return static_cast<size_t>(std::min(limit.rlim_cur / 4, kMost));
}

// The oldest comes first. It grows by realloc(), which does not throw.
class IdleList {
 public:
  void add(int number, int access) {
    const std::scoped_lock lock(mutex_);
    close_deleted();
    append(number, access);
    // With two tries for each that comes, a list that has grown shrinks again.
    for (int tries = 0; tries < 2 && size_ > kMostWithoutNeed; ++tries) {
      std::ranges::rotate(all(), all().begin() + 1);
      if (try_to_close(all().back())) --size_;
    }
  }

  int take(const std::string& path, int access) {
    const std::scoped_lock lock(mutex_);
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

  void sweep() {
    const std::scoped_lock lock(mutex_);
    close_deleted();
  }

  void before_fork() { mutex_.lock(); }
  void after_fork_in_parent() { mutex_.unlock(); }
  // The child's copies would keep the parent's later locks alive after its end.
  void after_fork_in_child() {
    for (const IdleDescriptor& idle : all()) close(idle.number);
    size_ = 0;
    mutex_.unlock();
  }

 private:
  static constexpr size_t kMostWithoutNeed = 16;

  std::span<IdleDescriptor> all() const { return {entries_, size_}; }

  // With no memory for its entry, a descriptor stays open for good.
  void append(int number, int access) {
    struct stat file{};
    if (fstat(number, &file) != 0) return;
    void* const grown =
        std::realloc(entries_, (size_ + 1) * sizeof(IdleDescriptor));
    if (grown == nullptr) return;
    entries_ = static_cast<IdleDescriptor*>(grown);
    entries_[size_++] = {number, access, file.st_dev, file.st_ino};
  }

  void close_deleted() {
    const auto close_if_deleted = [](const IdleDescriptor& idle) {
      struct stat file{};
      const bool is_deleted =
          fstat(idle.number, &file) == 0 && file.st_nlink == 0;
      if (is_deleted) close(idle.number);
      return is_deleted;
    };
    size_ -= std::ranges::remove_if(all(), close_if_deleted).size();
  }

  bool try_to_close(IdleDescriptor idle) {
    if (!has_one_thread() && size_ <= most_idle_descriptors()) {
      return close_under_lock(idle);
    }
    if (may_be_open_elsewhere(idle)) return false;
    close(idle.number);
    return true;
  }

  // Whether the process has a descriptor of the file that is not in this list.
  bool may_be_open_elsewhere(const IdleDescriptor& idle) const {
    DIR* const folder = opendir("/proc/self/fd");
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

  bool close_under_lock(const IdleDescriptor& idle) {
    struct flock whole_file{};
    whole_file.l_type = F_WRLCK;
    struct flock found = whole_file;
    if (fcntl(idle.number, F_OFD_GETLK, &found) != 0 ||
        found.l_type != F_UNLCK) {
      return false;
    }
    std::array<char, 32> name{};
    std::snprintf(name.data(), name.size(), "/proc/self/fd/%d", idle.number);
    const int writer = open(name.data(), O_RDWR | O_CLOEXEC);
    if (writer < 0) return false;
    if (fcntl(writer, F_OFD_SETLK, &whole_file) != 0) {
      append(writer, O_RDWR);
      return false;
    }
    close(idle.number);
    close(writer);
    return true;
  }

  std::mutex mutex_;  // Guards the rest.
  IdleDescriptor* entries_ = nullptr;
  size_t size_ = 0;
};

// The list has no destructor, since a thread may use it while the process
// exits.
IdleList& idle_list() {
  static constinit IdleList list;
  [[maybe_unused]] static const int once = pthread_atfork(
      [] { list.before_fork(); }, [] { list.after_fork_in_parent(); },
      [] { list.after_fork_in_child(); });
  return list;
}

}  // namespace

void set_descriptor_aside(int number, int access) {
  idle_list().add(number, access);
}

int take_idle_descriptor(const std::string& path, int access) {
  return idle_list().take(path, access);
}

void close_idle_descriptors_of_deleted_files() { idle_list().sweep(); }

}  // namespace docpeek::internal
