#include "docpeek/mapped_file.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/types.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdlib>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/core/descriptor.h"

namespace docpeek {
namespace {

int advice_for(Access access) {
  switch (access) {
    case Access::kSequential:
      return MADV_SEQUENTIAL;
    case Access::kRandom:
      return MADV_RANDOM;
    case Access::kWillNeed:
      return MADV_WILLNEED;
    case Access::kNormal:
      break;
  }
  return MADV_NORMAL;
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
    munmap(data_, size_);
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
  const auto descriptor = internal::Descriptor::open(name, O_RDONLY);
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
  struct stat about{};
  if (fstat(descriptor, &about) != 0) {
    return internal::errno_error(errno, "cannot inspect");
  }
  if (!S_ISREG(about.st_mode)) return copy(descriptor, /*seekable=*/false, 0);
  if (!std::in_range<std::ptrdiff_t>(about.st_size)) {
    return internal::errno_error(EFBIG, "cannot map");
  }
  const auto size = static_cast<size_t>(about.st_size);
  // A size of zero is read, not mapped: an empty file cannot be mapped, and
  // files in /proc report that size although they have contents.
  if (options.read_into_memory || size == 0) {
    return copy(descriptor, /*seekable=*/true, size);
  }

  void* const data = mmap(nullptr, size, PROT_READ, MAP_PRIVATE, descriptor, 0);
  if (data == MAP_FAILED) {
    if (errno == ENODEV) return copy(descriptor, /*seekable=*/true, size);
    return internal::errno_error(errno, "cannot map");
  }
  MappedFile file(static_cast<char*>(data), size);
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
    char* const free_space = file.data_ + size;
    const ssize_t got = seekable
                            ? pread(descriptor, free_space, capacity - size,
                                    static_cast<off_t>(size))
                            : read(descriptor, free_space, capacity - size);
    if (got == 0) return file;
    if (got > 0) {
      size += static_cast<size_t>(got);
    } else if (errno != EINTR) {
      return internal::errno_error(errno, "cannot read");
    }
  }
}

absl::Status MappedFile::advise(Access access) const {
  if (!is_mapped_ || madvise(data_, size_, advice_for(access)) == 0) {
    return absl::OkStatus();
  }
  return internal::errno_error(errno, "cannot advise");
}

void MappedFile::release_before(size_t offset) const {
  if (is_mapped_) madvise(data_, std::min(offset, size_), MADV_DONTNEED);
}

}  // namespace docpeek
