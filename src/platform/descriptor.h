// Descriptor: an open file that can be released without harm to the process's
// locks on it.
//
// Closing any descriptor of a file drops every POSIX lock that the process has
// on that file. SQLite relies on such locks, so a library that merely opens and
// closes a database can corrupt it for the program around it. Every file that
// docpeek reads is therefore opened through this class.

#ifndef DOCPEEK_SRC_PLATFORM_DESCRIPTOR_H_
#define DOCPEEK_SRC_PLATFORM_DESCRIPTOR_H_

#include <cstdint>
#include <optional>
#include <string>
#include <utility>

namespace docpeek::internal {

// Owns a file descriptor. If the file is a database, or the process may have a
// lock on it, the destructor does not close the descriptor but sets it aside,
// for the next open() of that file. posix/idle_descriptors.h says when it is
// closed.
class Descriptor {
 public:
  enum class Mode : uint8_t { kRead, kReadWrite };
  enum class Lock : uint8_t { kNone, kShared, kExclusive };

  Descriptor() = default;
  // Opens a file that exists. Each function that makes a Descriptor leaves the
  // reason of a failure in errno.
  static Descriptor open(const std::string& path, Mode mode = Mode::kRead);

  Descriptor(Descriptor&& other) noexcept { swap(other); }
  Descriptor& operator=(Descriptor&& other) noexcept {
    Descriptor(std::move(other)).swap(*this);
    return *this;
  }
  // Releases the locks of try_lock(). It leaves errno as it was.
  ~Descriptor();

  bool is_open() const { return number_ >= 0; }
  int number() const { return number_; }

  // The rest serves the layers that are not built on Windows.
#ifndef _WIN32
  // Does what dup(2) does.
  static Descriptor duplicate(int number);

  // As open(), but a symbolic link is refused. For kReadWrite a missing file is
  // created, with `permissions` as chmod takes them.
  static Descriptor open_or_create(const std::string& path, Mode mode,
                                   uint32_t permissions);

  // Sets the lock on `size` bytes from `start`, without waiting. The lock
  // belongs to this descriptor and not to the process, so it excludes the
  // process's other locks as it does those of any other, and no close() of
  // another descriptor drops it. Returns false on failure, with the reason in
  // errno: EAGAIN or EACCES if another lock is in the way.
  bool try_lock(Lock lock, uint64_t start, uint64_t size);
  // Returns a lock that anybody else has on those bytes, or nullopt on failure.
  std::optional<Lock> lock_of_others(uint64_t start, uint64_t size) const;
#endif

 private:
  Descriptor(int number, int access);
  static Descriptor open_with_flags(const std::string& path, int flags,
                                    uint32_t permissions);

  void swap(Descriptor& other) noexcept {
    std::swap(number_, other.number_);
    std::swap(access_, other.access_);
    std::swap(opener_, other.opener_);
    std::swap(has_locked_, other.has_locked_);
  }

  int number_ = -1;
  int access_ = 0;  // O_RDONLY or O_RDWR, or -1 if it is never to be reused.
  uint64_t opener_ = 0;  // A forked child must leave its parent's locks alone.
  bool has_locked_ = false;
};

// Closes the descriptors that were set aside, if their files are deleted.
void close_idle_descriptors_of_deleted_files();

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_PLATFORM_DESCRIPTOR_H_
