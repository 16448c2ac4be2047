#ifndef _WIN32

#include "src/platform/file.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <sys/types.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <ctime>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>

#include "src/platform/paths.h"

namespace docpeek::internal {
namespace {

uint64_t nanoseconds_in(const timespec& time) {
  return static_cast<uint64_t>(time.tv_sec) * 1'000'000'000 +
         static_cast<uint64_t>(time.tv_nsec);
}

FileStatus to_file_status(const struct stat& about) {
  FileStatus status;
  if (S_ISREG(about.st_mode)) status.type = FileStatus::Type::kRegular;
  if (S_ISDIR(about.st_mode)) status.type = FileStatus::Type::kFolder;
  status.size = static_cast<uint64_t>(about.st_size);
  status.device = static_cast<uint64_t>(about.st_dev);
  status.inode = about.st_ino;
#ifdef __APPLE__
  status.modified = nanoseconds_in(about.st_mtimespec);
  status.changed = nanoseconds_in(about.st_ctimespec);
#else
  status.modified = nanoseconds_in(about.st_mtim);
  status.changed = nanoseconds_in(about.st_ctim);
#endif
  status.permissions = {about.st_mode & 0777U, about.st_uid, about.st_gid};
  return status;
}

// Returns the count of a read or write, which it repeats after a signal.
template <class Transfer>
std::optional<size_t> uninterrupted(const Transfer& transfer) {
  while (true) {
    const ssize_t count = transfer();
    if (count >= 0) return static_cast<size_t>(count);
    if (errno != EINTR) return std::nullopt;
  }
}

}  // namespace

std::optional<FileStatus> file_status(int descriptor) {
  struct stat about{};
  if (fstat(descriptor, &about) != 0) return std::nullopt;
  return to_file_status(about);
}

std::optional<FileStatus> file_status(const std::string& path) {
  struct stat about{};
  if (stat(path.c_str(), &about) != 0) return std::nullopt;
  return to_file_status(about);
}

bool may_write_to(const std::string& path) {
  return access(path.c_str(), W_OK) == 0;
}

std::optional<size_t> read_some(int descriptor, std::span<char> out) {
  return uninterrupted([&] {
    return read(descriptor, out.data(), std::min(out.size(), kMaxTransfer));
  });
}

std::optional<size_t> read_some_at(int descriptor, uint64_t offset,
                                   std::span<char> out) {
  return uninterrupted([&] {
    return pread(descriptor, out.data(), std::min(out.size(), kMaxTransfer),
                 static_cast<off_t>(offset));
  });
}

std::optional<size_t> write_some(int descriptor, std::string_view bytes) {
  bytes = bytes.substr(0, kMaxTransfer);
  while (true) {
    const std::optional<size_t> written = uninterrupted(
        [&] { return write(descriptor, bytes.data(), bytes.size()); });
    if (written || errno != EAGAIN) return written;
    pollfd room{.fd = descriptor, .events = POLLOUT, .revents = 0};
    poll(&room, 1, -1);
  }
}

bool sync_file(int descriptor) {
#ifdef F_FULLFSYNC
  // On macOS fsync() leaves the bytes in the drive's own cache. Not every file
  // system can do more.
  if (fcntl(descriptor, F_FULLFSYNC) == 0) return true;
#endif
  return fsync(descriptor) == 0;
}

void write_back_pages(int descriptor) {
#ifdef __APPLE__
  std::ignore = fsync(descriptor);
#else
  std::ignore = fdatasync(descriptor);
#endif
}

void set_owner(int descriptor, const Permissions& permissions) {
  std::ignore = fchown(descriptor, permissions.owner, permissions.group);
}

void set_mode(int descriptor, uint32_t mode) {
  fchmod(descriptor, static_cast<mode_t>(mode));
}

int create_file(const std::string& path, uint32_t mode) {
  return open(path.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, mode);
}

int open_for_writing(const std::string& path, bool appends) {
  return open(path.c_str(), O_WRONLY | O_CLOEXEC | (appends ? O_APPEND : 0));
}

void close_file(int descriptor) { close(descriptor); }

bool create_folder(const std::string& path) {
  return mkdir(path.c_str(), 0777) == 0;
}

bool remove_file(const std::string& path) { return unlink(path.c_str()) == 0; }

bool rename_file(const std::string& from, const std::string& to) {
  return std::rename(from.c_str(), to.c_str()) == 0;
}

bool sync_folder_of(const std::string& file) {
  const int descriptor =
      open(path_beside(file, ".").c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return errno == EACCES;
  const int error = sync_file(descriptor) ? 0 : errno;
  close(descriptor);
  errno = error;
  return error == 0 || error == EINVAL || error == ENOTSUP;
}

bool wait_for_input(int descriptor, int milliseconds) {
  pollfd wanted{.fd = descriptor, .events = POLLIN, .revents = 0};
  return poll(&wanted, 1, milliseconds) > 0;
}

bool is_at_start(int descriptor) { return lseek(descriptor, 0, SEEK_CUR) == 0; }

void seek_to_end(int descriptor) { lseek(descriptor, 0, SEEK_END); }

bool empty_file(int descriptor) { return ftruncate(descriptor, 0) == 0; }

bool extend_file(int descriptor, uint64_t size, uint64_t new_size) {
#ifdef __APPLE__
  // There is no posix_fallocate(), so the last byte of each block is written.
  constexpr uint64_t kBlock = 4096;
  while (size < new_size) {
    size = std::min(new_size, (size / kBlock + 1) * kBlock);
    if (pwrite(descriptor, "", 1, static_cast<off_t>(size - 1)) != 1) {
      return false;
    }
  }
  return true;
#else
  errno = posix_fallocate(descriptor, static_cast<off_t>(size),
                          static_cast<off_t>(new_size - size));
  return errno == 0;
#endif
}

}  // namespace docpeek::internal

#endif  // _WIN32
