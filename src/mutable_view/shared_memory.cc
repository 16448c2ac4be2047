#include "docpeek/shared_memory.h"

#include <cerrno>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/platform/descriptor.h"
#include "src/platform/file.h"
#include "src/platform/mapping.h"

namespace docpeek {

void SharedMemory::Unmap::operator()(char* data) const {
  internal::unmap({data, size});
}

absl::StatusOr<SharedMemory> SharedMemory::open(std::string_view path) {
  const std::string name(path);
  if (name.find('\0') != std::string::npos) {
    return absl::InvalidArgumentError("a file name cannot hold a zero byte");
  }
  const auto descriptor =
      internal::Descriptor::open(name, internal::Descriptor::Mode::kReadWrite);
  if (!descriptor.is_open()) {
    const int reason = errno;
    return internal::errno_error(reason, absl::StrCat(name, ": cannot open"));
  }
  absl::StatusOr<SharedMemory> memory = from_descriptor(descriptor.number());
  if (memory.ok()) return memory;
  return internal::with_prefix(name, memory.status());
}

absl::StatusOr<SharedMemory> SharedMemory::from_descriptor(int descriptor) {
  const std::optional<internal::FileStatus> about =
      internal::file_status(descriptor);
  if (!about) return internal::errno_error(errno, "cannot inspect");
  if (!about->is_regular()) {
    return absl::InvalidArgumentError("only a regular file can be shared");
  }
  if (!std::in_range<std::ptrdiff_t>(about->size)) {
    return internal::errno_error(EFBIG, "cannot map");
  }
  return map(static_cast<size_t>(about->size), descriptor);
}

absl::StatusOr<SharedMemory> SharedMemory::anonymous(size_t size) {
  return map(size, kNoFile);
}

absl::StatusOr<SharedMemory> SharedMemory::map(size_t size, int descriptor) {
  SharedMemory memory;
  if (size == 0) return memory;  // The system refuses to map nothing.
  char* const data = descriptor == kNoFile
                         ? internal::map_shared_zeros(size)
                         : internal::map_file(descriptor, size,
                                              internal::MapMode::kWriteShared);
  if (data == nullptr) return internal::errno_error(errno, "cannot map");
  memory.data_ = {data, Unmap{size}};
  return memory;
}

absl::Status SharedMemory::flush() const {
  if (!data_ || internal::sync_mapping(bytes())) {
    return absl::OkStatus();
  }
  return internal::errno_error(errno, "cannot write to the disk");
}

}  // namespace docpeek
