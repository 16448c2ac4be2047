#include "docpeek/shared_memory.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include <cerrno>
#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/core/descriptor.h"

namespace docpeek {

void SharedMemory::Unmap::operator()(char* data) const { munmap(data, size); }

absl::StatusOr<SharedMemory> SharedMemory::open(std::string_view path) {
  const std::string name(path);
  if (name.find('\0') != std::string::npos) {
    return absl::InvalidArgumentError("a file name cannot hold a zero byte");
  }
  const auto descriptor = internal::Descriptor::open(name, O_RDWR);
  if (!descriptor.is_open()) {
    const int reason = errno;
    return internal::errno_error(reason, absl::StrCat(name, ": cannot open"));
  }
  absl::StatusOr<SharedMemory> memory = from_descriptor(descriptor.number());
  if (memory.ok()) return memory;
  return internal::with_prefix(name, memory.status());
}

absl::StatusOr<SharedMemory> SharedMemory::from_descriptor(int descriptor) {
  struct stat about{};
  if (fstat(descriptor, &about) != 0) {
    return internal::errno_error(errno, "cannot inspect");
  }
  if (!S_ISREG(about.st_mode)) {
    return absl::InvalidArgumentError("only a regular file can be shared");
  }
  if (!std::in_range<std::ptrdiff_t>(about.st_size)) {
    return internal::errno_error(EFBIG, "cannot map");
  }
  return map(static_cast<size_t>(about.st_size), MAP_SHARED, descriptor);
}

absl::StatusOr<SharedMemory> SharedMemory::anonymous(size_t size) {
  return map(size, MAP_SHARED | MAP_ANONYMOUS, -1);
}

absl::StatusOr<SharedMemory> SharedMemory::map(size_t size, int flags,
                                               int descriptor) {
  SharedMemory memory;
  if (size == 0) return memory;  // The system refuses to map nothing.
  void* const data =
      mmap(nullptr, size, PROT_READ | PROT_WRITE, flags, descriptor, 0);
  if (data == MAP_FAILED) return internal::errno_error(errno, "cannot map");
  memory.data_ = {static_cast<char*>(data), Unmap{size}};
  return memory;
}

absl::Status SharedMemory::flush() const {
  if (!data_ || msync(data_.get(), size(), MS_SYNC) == 0) {
    return absl::OkStatus();
  }
  return internal::errno_error(errno, "cannot write to the disk");
}

}  // namespace docpeek
