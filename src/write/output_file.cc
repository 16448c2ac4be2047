// Implements OutputFile, which replaces a regular file by writing a temporary
// one and renaming it.

#include "docpeek/output_file.h"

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
#include <utility>

#include "absl/strings/str_cat.h"
#include "src/write/write_all.h"

namespace docpeek {
namespace {

namespace fs = std::filesystem;

using internal::cannot_write;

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

std::string link_to(int descriptor) {
  return absl::StrCat("/proc/self/fd/", descriptor);
}

// Makes a rename in the folder of `file` survive a power cut. Returns false on
// an error, which errno then holds. A folder that may be written but not read,
// or whose file system syncs no folders, is no error.
bool sync_folder_of(const std::string& file) {
  const fs::path folder = fs::path(file).replace_filename(".");
  const int descriptor =
      ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return errno == EACCES;
  const int error = fsync(descriptor) == 0 ? 0 : errno;
  close(descriptor);
  errno = error;
  return error == 0 || error == EINVAL || error == ENOTSUP;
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

OutputFile::OutputFile(OutputFile&& other) noexcept { swap(other); }

OutputFile& OutputFile::operator=(OutputFile&& other) noexcept {
  OutputFile(std::move(other)).swap(*this);
  return *this;
}

OutputFile::~OutputFile() {
  if (owns_descriptor_ && descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void OutputFile::swap(OutputFile& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  std::swap(owns_descriptor_, other.owns_descriptor_);
  std::swap(name_, other.name_);
  std::swap(target_, other.target_);
  std::swap(temporary_, other.temporary_);
  std::swap(names_tried_, other.names_tried_);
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
    if (create_temporary(exists ? 0600 : 0666) && exists) {
      // Keep the old file's owner if possible. Only root may give a file away,
      // so an error is ignored.
      std::ignore = fchown(descriptor_, about.st_uid, about.st_gid);
      fchmod(descriptor_, about.st_mode & 0777);
    }
  }
}

std::string OutputFile::next_temporary_name() {
  return fs::path(target_).replace_filename(
      absl::StrCat(".docpeek-", getpid(), "-", ++names_tried_));
}

bool OutputFile::create_temporary(unsigned mode) {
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

absl::Status OutputFile::commit() {
  if (target_.empty() || !first_error_.ok()) return first_error_;
  if (fsync(descriptor_) != 0) return cannot_write(name_);
  while (temporary_.empty()) {
    const std::string name = next_temporary_name();
    if (linkat(AT_FDCWD, link_to(descriptor_).c_str(), AT_FDCWD, name.c_str(),
               AT_SYMLINK_FOLLOW) == 0) {
      temporary_ = name;
    } else if (errno != EEXIST) {
      return cannot_write(name_);
    }
  }
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) {
    return cannot_write(name_);
  }
  temporary_.clear();
  return sync_folder_of(std::exchange(target_, {}))
             ? absl::OkStatus()
             : cannot_write("the folder of " + name_);
}

absl::Status replace_file(std::string_view path, std::string_view bytes) {
  absl::StatusOr<OutputFile> file = OutputFile::open(path);
  if (!file.ok()) return file.status();
  const absl::Status status = file->write(bytes);
  return status.ok() ? file->commit() : status;
}

}  // namespace docpeek
