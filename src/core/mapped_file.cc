#include "docpeek/mapped_file.h"

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdlib>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/platform/descriptor.h"
#include "src/platform/file.h"
#include "src/platform/mapping.h"

namespace docpeek {
namespace {

using internal::PageAdvice;

PageAdvice advice_for(Access access) {
  switch (access) {
    case Access::kSequential:
      return PageAdvice::kSequential;
    case Access::kRandom:
      return PageAdvice::kRandom;
    case Access::kWillNeed:
      return PageAdvice::kWillNeed;
    case Access::kNormal:
      break;
  }
  return PageAdvice::kNormal;
}

}  // namespace

MappedFile::MappedFile(MappedFile&& other) noexcept
    : data_(std::exchange(other.data_, nullptr)),
      size_(std::exchange(other.size_, 0)),
      is_mapped_(std::exchange(other.is_mapped_, false)) {}

MappedFile& MappedFile::operator=(MappedFile&& other) noexcept {
  MappedFile taken(std::move(other));
  std::swap(data_, taken.data_);
  std::swap(size_, taken.size_);
  std::swap(is_mapped_, taken.is_mapped_);
  return *this;
}

MappedFile::~MappedFile() {
  if (is_mapped_) {
    internal::unmap({data_, size_});
  } else {
    std::free(data_);
  }
}

absl::StatusOr<MappedFile> MappedFile::open(std::string_view path,
                                            const MappedFileOptions& options) {
  const std::string name(path);
  if (name.find('\0') != std::string::npos) {
    return absl::InvalidArgumentError("a file name cannot hold a zero byte");
  }
  const auto descriptor = internal::Descriptor::open(name);
  if (!descriptor.is_open()) {
    const int reason = errno;
    return internal::errno_error(reason, absl::StrCat(name, ": cannot open"));
  }
  absl::StatusOr<MappedFile> file =
      from_descriptor(descriptor.number(), options);
  if (file.ok()) return file;
  return internal::with_prefix(name, file.status());
}

absl::StatusOr<MappedFile> MappedFile::from_descriptor(
    int descriptor, const MappedFileOptions& options) {
  const std::optional<internal::FileStatus> about =
      internal::file_status(descriptor);
  if (!about) return internal::errno_error(errno, "cannot inspect");
  if (!about->is_regular()) return copy(descriptor, /*seekable=*/false, 0);
  if (!std::in_range<std::ptrdiff_t>(about->size)) {
    return internal::errno_error(EFBIG, "cannot map");
  }
  const auto size = static_cast<size_t>(about->size);
  // A size of zero is read, not mapped: an empty file cannot be mapped, and
  // files in /proc report that size although they have contents.
  if (options.read_into_memory || size == 0) {
    return copy(descriptor, /*seekable=*/true, size);
  }

  char* const data =
      internal::map_file(descriptor, size, internal::MapMode::kRead);
  if (data == nullptr) {
    if (errno == ENODEV) return copy(descriptor, /*seekable=*/true, size);
    return internal::errno_error(errno, "cannot map");
  }
  MappedFile file(data, size);
  // The advice is only a hint to the kernel, so the file is usable without it.
  file.advise(options.access).IgnoreError();
  return file;
}

// Reads the whole file into memory. The buffer grows by realloc, so that a file
// too large for memory gives an error and does not abort the program.
absl::StatusOr<MappedFile> MappedFile::copy(int descriptor, bool seekable,
                                            size_t expected_size) {
  // Spare room lets the last read find the end without growing the buffer.
  constexpr size_t kSpare = 4096;
  MappedFile file;
  size_t& size = file.size_;
  size_t capacity = 0;
  while (true) {
    if (size == capacity) {
      capacity = std::max(expected_size + kSpare, 2 * capacity);
      char* const grown =
          static_cast<char*>(std::realloc(file.data_, capacity));
      if (grown == nullptr) return internal::errno_error(ENOMEM, "cannot read");
      file.data_ = grown;
    }
    const std::span room(file.data_ + size, capacity - size);
    const std::optional<size_t> got =
        seekable ? internal::read_file_at(descriptor, size, room)
                 : internal::read_some(descriptor, room);
    if (!got) return internal::errno_error(errno, "cannot read");
    if (*got == 0) return file;
    size += *got;
  }
}

absl::Status MappedFile::advise(Access access) const {
  if (!is_mapped_ ||
      internal::advise_pages({data_, size_}, advice_for(access))) {
    return absl::OkStatus();
  }
  return internal::errno_error(errno, "cannot advise");
}

void MappedFile::release_before(size_t offset) const {
  if (!is_mapped_) return;
  internal::advise_pages({data_, std::min(offset, size_)},
                         PageAdvice::kRelease);
}

}  // namespace docpeek
