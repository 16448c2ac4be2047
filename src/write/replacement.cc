#include "docpeek/internal/write/replacement.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>
#include <system_error>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"

namespace docpeek::internal {
namespace {

namespace fs = std::filesystem;

// Whether it names a file that is open already, as /dev/fd/1 does.
bool is_descriptor(const fs::path& path) {
  std::error_code ignored;
  const fs::path folder =
      fs::canonical(fs::absolute(path, ignored).parent_path(), ignored);
  return folder.filename() == "fd" && folder.native().starts_with("/proc/");
}

// Where a chain of links ends, whether or not a file is there.
fs::path follow_links(fs::path path) {
  std::error_code error;
  for (int hops = 0;
       hops < 40 && fs::is_symlink(path, error) && !is_descriptor(path);
       ++hops) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return path;
}

std::string link_to(int descriptor) {
  return absl::StrCat("/proc/self/fd/", descriptor);
}

absl::Status cannot_write(std::string_view name) {
  const int reason = errno;
  return absl::ErrnoToStatus(reason, "cannot write to " + std::string(name));
}

}  // namespace

Replacement::~Replacement() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

absl::Status Replacement::last_error() const { return cannot_write(path_); }

absl::Status Replacement::open(const std::string& path) {
  path_ = path;
  if (path.empty() || path.find('\0') != std::string::npos) {
    return absl::InvalidArgumentError(
        "a file name cannot be empty or hold a zero byte");
  }
  struct stat about{};
  const bool exists = stat(path.c_str(), &about) == 0;
  const fs::path target = follow_links(path);
  if (exists && !S_ISREG(about.st_mode)) {
    descriptor_ = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else if (is_descriptor(target)) {
    descriptor_ = ::open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  } else if (!exists || access(path.c_str(), W_OK) == 0) {
    target_ = target;
    if (create_temporary(exists ? 0600 : 0666) && exists) {
      // Only root may give a file away, so that may fail.
      std::ignore = fchown(descriptor_, about.st_uid, about.st_gid);
      fchmod(descriptor_, about.st_mode & 0777);
    }
  }
  return descriptor_ >= 0 ? absl::OkStatus() : last_error();
}

std::string Replacement::next_temporary_name() {
  return fs::path(target_).replace_filename(
      absl::StrCat(".docpeek-", getpid(), "-", ++names_tried_));
}

bool Replacement::create_temporary(unsigned mode) {
#ifdef O_TMPFILE
  // A file with no name leaves nothing behind when the process is killed.
  const fs::path folder = fs::path(target_).replace_filename(".");
  descriptor_ = ::open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, mode);
  if (descriptor_ >= 0 && access(link_to(descriptor_).c_str(), F_OK) == 0) {
    return true;
  }
  if (descriptor_ >= 0) close(descriptor_);
#endif
  while (true) {
    std::string name = next_temporary_name();
    descriptor_ =
        ::open(name.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode);
    if (descriptor_ >= 0) temporary_ = std::move(name);
    if (descriptor_ >= 0 || errno != EEXIST) return descriptor_ >= 0;
  }
}

absl::Status Replacement::commit() {
  if (target_.empty()) return absl::OkStatus();
  if (fsync(descriptor_) != 0) return last_error();
  while (temporary_.empty()) {
    const std::string name = next_temporary_name();
    if (linkat(AT_FDCWD, link_to(descriptor_).c_str(), AT_FDCWD, name.c_str(),
               AT_SYMLINK_FOLLOW) == 0) {
      temporary_ = name;
    } else if (errno != EEXIST) {
      return last_error();
    }
  }
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) {
    return last_error();
  }
  temporary_.clear();
  return absl::OkStatus();
}

absl::Status write_all(int descriptor, std::string_view bytes,
                       std::string_view name) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<size_t>(written));
    } else if (errno == EPIPE) {
      return absl::CancelledError("the reader has closed the pipe");
    } else if (errno == EAGAIN) {
      pollfd room{.fd = descriptor, .events = POLLOUT, .revents = 0};
      poll(&room, 1, -1);
    } else if (errno != EINTR) {
      return cannot_write(name);
    }
  }
  return absl::OkStatus();
}

absl::Status replace_file(std::string_view path, std::string_view bytes) {
  Replacement file;
  absl::Status status = file.open(std::string(path));
  if (status.ok()) status = write_all(file.descriptor(), bytes, path);
  return status.ok() ? file.commit() : status;
}

}  // namespace docpeek::internal
