// Implements OutputFile, which replaces a regular file by writing a temporary
// one and renaming it.

#include "docpeek/output_file.h"

#include <algorithm>
#include <cerrno>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "src/platform/file.h"
#include "src/platform/paths.h"
#include "src/platform/temporary_file.h"
#include "src/write/write_all.h"

namespace docpeek {

using internal::cannot_write;
using internal::file_status;
using internal::FileStatus;
using internal::TemporaryFile;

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
  file.descriptor_ = internal::kStandardOutput;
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
  if (owns_descriptor_ && descriptor_ >= 0) internal::close_file(descriptor_);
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
  const std::optional<FileStatus> old = file_status(path);
  if (old && !old->is_regular()) {
    descriptor_ = internal::open_for_writing(path, /*appends=*/false);
    return;
  }
  const std::string target = internal::follow_links(path);
  if (target.empty()) {
    errno = EILSEQ;
  } else if (internal::names_a_descriptor(target)) {
    descriptor_ = internal::open_for_writing(path, /*appends=*/true);
  } else if (!old || internal::may_write_to(path)) {
    target_ = target;
    temporary_ = TemporaryFile::create(
        internal::path_beside(target, ".docpeek-"),
        TemporaryFile::Named::kOnRename, old ? 0600 : 0666);
    if (!temporary_) return;
    descriptor_ = temporary_->descriptor();
    owns_descriptor_ = false;
    if (old) {
      internal::set_owner(descriptor_, old->permissions);
      internal::set_mode(descriptor_, old->permissions.mode);
    }
  }
}

absl::Status OutputFile::commit() {
  if (target_.empty() || !first_error_.ok()) return first_error_;
  if (!internal::sync_file(descriptor_) || !temporary_->rename_to(target_)) {
    return cannot_write(name_);
  }
  descriptor_ = temporary_->descriptor();
  return internal::sync_folder_of(std::exchange(target_, {}))
             ? absl::OkStatus()
             : cannot_write("the folder of " + name_);
}

bool would_overwrite_input(std::string_view output, std::string_view input) {
  const std::optional<FileStatus> read =
      internal::input_status(std::string(input));
  const std::string path(output);
  if (!read || read->type == FileStatus::Type::kPipeOrDevice || path == "-" ||
      internal::is_empty_folder(path)) {
    return false;
  }
  return std::ranges::any_of(
      internal::path_and_ancestors(path), [&](const std::string& place) {
        const std::optional<FileStatus> found = file_status(place);
        return found && found->is_same_file_as(*read);
      });
}

absl::Status replace_file(std::string_view path, std::string_view bytes) {
  absl::StatusOr<OutputFile> file = OutputFile::open(path);
  if (!file.ok()) return file.status();
  const absl::Status status = file->write(bytes);
  return status.ok() ? file->commit() : status;
}

}  // namespace docpeek
