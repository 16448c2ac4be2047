#include "src/cli/sink.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <string>
#include <string_view>
#include <system_error>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "src/io/stream.h"

namespace docpeek::cli {
namespace {

namespace fs = std::filesystem;

// Where a chain of links ends, whether or not a file is there.
fs::path follow_links(fs::path path) {
  std::error_code error;
  for (int hops = 0; hops < 40 && fs::is_symlink(path, error); ++hops) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return path;
}

std::string link_to(int descriptor) {
  return absl::StrCat("/proc/self/fd/", descriptor);
}

}  // namespace

Sink::~Sink() {
  if (descriptor_ > STDERR_FILENO) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

absl::Status Sink::open(const std::string& path) {
  const bool is_stdout = path == "-" || path == "/dev/stdout";
  failure_ = "cannot write to " + (is_stdout ? "standard output" : path);
  struct stat about{};
  const bool exists = stat(path.c_str(), &about) == 0;
  if (is_stdout) {
    descriptor_ = STDOUT_FILENO;
  } else if (exists && !S_ISREG(about.st_mode)) {
    descriptor_ = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else if (!exists || access(path.c_str(), W_OK) == 0) {
    target_ = follow_links(path);
    if (absl::Status status = create_temporary(exists ? 0600 : 0666);
        !status.ok())
      return status;
    // Only root may give a file away, so that may fail.
    if (exists) std::ignore = fchown(descriptor_, about.st_uid, about.st_gid);
    if (exists) fchmod(descriptor_, about.st_mode & 0777);
  }
  if (descriptor_ < 0) return absl::ErrnoToStatus(errno, failure_);
  is_terminal_ = isatty(descriptor_) != 0;
  return absl::OkStatus();
}

std::string Sink::next_temporary_name() {
  return fs::path(target_).replace_filename(
      absl::StrCat(".docpeek-", getpid(), "-", ++names_tried_));
}

absl::Status Sink::create_temporary(unsigned mode) {
#ifdef O_TMPFILE
  // A file with no name leaves nothing behind when the process is killed.
  const fs::path folder = fs::path(target_).replace_filename(".");
  descriptor_ = ::open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, mode);
  if (descriptor_ >= 0 && access(link_to(descriptor_).c_str(), F_OK) == 0)
    return absl::OkStatus();
  if (descriptor_ >= 0) close(descriptor_);
#endif
  while (true) {
    const std::string name = next_temporary_name();
    descriptor_ =
        ::open(name.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode);
    if (descriptor_ >= 0) {
      temporary_ = name;
      return absl::OkStatus();
    }
    if (errno != EEXIST) return absl::ErrnoToStatus(errno, failure_);
  }
}

absl::Status Sink::commit() {
  if (target_.empty()) return absl::OkStatus();
  if (fsync(descriptor_) != 0) return absl::ErrnoToStatus(errno, failure_);
  while (temporary_.empty()) {
    const std::string name = next_temporary_name();
    if (linkat(AT_FDCWD, link_to(descriptor_).c_str(), AT_FDCWD, name.c_str(),
               AT_SYMLINK_FOLLOW) == 0) {
      temporary_ = name;
    } else if (errno != EEXIST) {
      return absl::ErrnoToStatus(errno, failure_);
    }
  }
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0)
    return absl::ErrnoToStatus(errno, failure_);
  temporary_.clear();
  return absl::OkStatus();
}

void Sink::expect_json() {
  if (wants_colour(descriptor_)) colourer_.emplace();
}

absl::Status Sink::write(std::string_view bytes) {
  if (bytes.empty()) return absl::OkStatus();
  if (is_terminal_) progress_bar_.erase();
  return internal::io::write_all(
      descriptor_, colourer_ ? colourer_->paint(bytes) : bytes, failure_);
}

}  // namespace docpeek::cli
