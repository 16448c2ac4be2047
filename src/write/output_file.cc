// Implements OutputFile, which replaces a regular file by writing a temporary
// one and renaming it.

#include "docpeek/output_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <string>
#include <string_view>
#include <system_error>
#include <tuple>
#include <utility>

#include "src/write/temporary_file.h"
#include "src/write/write_all.h"

namespace docpeek {
namespace {

namespace fs = std::filesystem;

using internal::cannot_write;
using internal::sync_folder_of;
using internal::TemporaryFile;

// Whether `path` names a descriptor that is open already, as /dev/fd/1 does.
bool is_descriptor(const fs::path& path) {
  std::error_code ignored;
  const fs::path folder =
      fs::canonical(fs::absolute(path, ignored).parent_path(), ignored);
  return folder.filename() == "fd" && folder.native().starts_with("/proc/");
}

// Returns where a chain of symbolic links ends, whether or not a file is there.
fs::path follow_links(fs::path path) {
  std::error_code error;
  for (int hops = 0;
       hops < 40 && fs::is_symlink(path, error) && !is_descriptor(path);
       ++hops) {
    path = path.parent_path() / fs::read_symlink(path, error);
  }
  return path;
}

}  // namespace

absl::StatusOr<OutputFile> OutputFile::open(std::string_view path) {
  if (path.empty() || path.find('\0') != std::string_view::npos) {
    return absl::InvalidArgumentError(
        "a file name cannot be empty or hold a zero byte");
  }
  OutputFile file;
  file.name_ = path;
  file.open_descriptor();
  if (file.descriptor_ < 0) return cannot_write(path);
  return file;
}

OutputFile OutputFile::standard_output() {
  OutputFile file;
  file.name_ = "standard output";
  file.descriptor_ = STDOUT_FILENO;
  file.owns_descriptor_ = false;
  return file;
}

OutputFile::OutputFile() = default;

OutputFile::OutputFile(OutputFile&& other) noexcept { swap(other); }

OutputFile& OutputFile::operator=(OutputFile&& other) noexcept {
  OutputFile(std::move(other)).swap(*this);
  return *this;
}

OutputFile::~OutputFile() {
  if (owns_descriptor_ && descriptor_ >= 0) close(descriptor_);
}

void OutputFile::swap(OutputFile& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  std::swap(owns_descriptor_, other.owns_descriptor_);
  std::swap(name_, other.name_);
  std::swap(target_, other.target_);
  std::swap(temporary_, other.temporary_);
  std::swap(first_error_, other.first_error_);
}

absl::Status OutputFile::write(std::string_view bytes) {
  if (first_error_.ok()) {
    first_error_ = internal::write_all(descriptor_, bytes, name_);
  }
  return first_error_;
}

// Opens `name_`, or a temporary file that will replace it. On an error,
// `descriptor_` stays negative and errno says why.
void OutputFile::open_descriptor() {
  const std::string& path = name_;
  struct stat about{};
  const bool exists = stat(path.c_str(), &about) == 0;
  const fs::path target = follow_links(path);
  if (exists && !S_ISREG(about.st_mode)) {
    descriptor_ = ::open(path.c_str(), O_WRONLY | O_CLOEXEC);
  } else if (is_descriptor(target)) {
    descriptor_ = ::open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  } else if (!exists || access(path.c_str(), W_OK) == 0) {
    target_ = target;
    temporary_ = TemporaryFile::create(
        fs::path(target).replace_filename(".docpeek-"),
        TemporaryFile::Named::kOnRename, exists ? 0600 : 0666);
    if (!temporary_) return;
    descriptor_ = temporary_->descriptor();
    owns_descriptor_ = false;
    if (exists) {
      // Keep the old file's owner if possible. Only root may give a file away,
      // so an error is ignored.
      std::ignore = fchown(descriptor_, about.st_uid, about.st_gid);
      fchmod(descriptor_, about.st_mode & 0777);
    }
  }
}

absl::Status OutputFile::commit() {
  if (target_.empty() || !first_error_.ok()) return first_error_;
  if (fsync(descriptor_) != 0 || !temporary_->rename_to(target_)) {
    return cannot_write(name_);
  }
  return sync_folder_of(std::exchange(target_, {}))
             ? absl::OkStatus()
             : cannot_write("the folder of " + name_);
}

bool would_replace(std::string_view output, std::string_view input) {
  std::error_code error;
  fs::path place = output == "-" ? fs::path() : fs::canonical(output, error);
  if (fs::is_directory(place, error) && fs::is_empty(place, error)) {
    return false;
  }
  for (; place.has_relative_path(); place = place.parent_path()) {
    if (fs::equivalent(place, input == "-" ? "/dev/stdin" : input, error)) {
      return true;
    }
  }
  return false;
}

absl::Status replace_file(std::string_view path, std::string_view bytes) {
  absl::StatusOr<OutputFile> file = OutputFile::open(path);
  if (!file.ok()) return file.status();
  const absl::Status status = file->write(bytes);
  return status.ok() ? file->commit() : status;
}

}  // namespace docpeek
