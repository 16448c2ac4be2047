#ifdef _WIN32

#include "src/platform/mapping.h"

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <span>

#include "src/platform/windows/system.h"

namespace docpeek::internal {
namespace {

// `file` is INVALID_HANDLE_VALUE for memory with no file.
char* map_view(HANDLE file, size_t size, bool is_writable, uint64_t offset) {
  if (size == 0) {
    errno = EINVAL;
    return nullptr;
  }
  // Naming the end for a file would lengthen one that has shrunk meanwhile.
  const uint64_t end = file == INVALID_HANDLE_VALUE ? size : 0;
  HANDLE section = CreateFileMappingW(
      file, nullptr, is_writable ? PAGE_READWRITE : PAGE_READONLY,
      static_cast<DWORD>(end >> 32), static_cast<DWORD>(end), nullptr);
  if (!with_errno(section != nullptr)) return nullptr;
  void* const view = MapViewOfFile(
      section, is_writable ? FILE_MAP_WRITE : FILE_MAP_READ,
      static_cast<DWORD>(offset >> 32), static_cast<DWORD>(offset), size);
  with_errno(view != nullptr);
  CloseHandle(section);  // The view keeps it alive.
  return static_cast<char*>(view);
}

}  // namespace

char* map_file(int descriptor, size_t size, MapMode mode, uint64_t offset) {
  HANDLE file = handle_of(descriptor);
  if (file == INVALID_HANDLE_VALUE) {
    errno = EBADF;
    return nullptr;
  }
  return map_view(file, size, mode == MapMode::kWriteShared, offset);
}

char* map_shared_zeros(size_t size) {
  return map_view(INVALID_HANDLE_VALUE, size, /*is_writable=*/true, 0);
}

void unmap(std::span<char> mapping) { UnmapViewOfFile(mapping.data()); }

size_t mapping_alignment() {
  SYSTEM_INFO system{};
  GetSystemInfo(&system);
  return system.dwAllocationGranularity;
}

bool sync_mapping(std::span<char> mapping) {
  return with_errno(FlushViewOfFile(mapping.data(), mapping.size()));
}

bool advise_pages(std::span<char> bytes, PageAdvice advice) {
  // Unlocking pages that are not locked takes them out of the working set.
  if (advice == PageAdvice::kRelease) VirtualUnlock(bytes.data(), bytes.size());
  return true;
}

}  // namespace docpeek::internal

#endif  // _WIN32
