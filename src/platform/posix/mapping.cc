#ifndef _WIN32

#include "src/platform/mapping.h"

#include <sys/mman.h>
#include <sys/types.h>
#include <unistd.h>

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

namespace docpeek::internal {
namespace {

char* bytes_or_null(void* mapped) {
  return mapped == MAP_FAILED ? nullptr : static_cast<char*>(mapped);
}

std::optional<int> advice_for(PageAdvice advice) {
  switch (advice) {
    case PageAdvice::kNormal:
      return MADV_NORMAL;
    case PageAdvice::kSequential:
      return MADV_SEQUENTIAL;
    case PageAdvice::kRandom:
      return MADV_RANDOM;
    case PageAdvice::kWillNeed:
      return MADV_WILLNEED;
    case PageAdvice::kRelease:
      return MADV_DONTNEED;
    case PageAdvice::kHugePages:
#ifdef MADV_HUGEPAGE
      return MADV_HUGEPAGE;
#else
      break;
#endif
  }
  return std::nullopt;
}

}  // namespace

char* map_file(int descriptor, size_t size, MapMode mode, uint64_t offset) {
  return bytes_or_null(
      mmap(nullptr, size,
           mode == MapMode::kWriteShared ? PROT_READ | PROT_WRITE : PROT_READ,
           mode == MapMode::kRead ? MAP_PRIVATE : MAP_SHARED, descriptor,
           static_cast<off_t>(offset)));
}

char* map_shared_zeros(size_t size) {
  return bytes_or_null(mmap(nullptr, size, PROT_READ | PROT_WRITE,
                            MAP_SHARED | MAP_ANONYMOUS, -1, 0));
}

void unmap(std::span<char> mapping) { munmap(mapping.data(), mapping.size()); }

size_t mapping_alignment() {
  return static_cast<size_t>(sysconf(_SC_PAGESIZE));
}

bool sync_mapping(std::span<char> mapping) {
  return msync(mapping.data(), mapping.size(), MS_SYNC) == 0;
}

bool advise_pages(std::span<char> bytes, PageAdvice advice) {
  const std::optional<int> code = advice_for(advice);
  return !code || madvise(bytes.data(), bytes.size(), *code) == 0;
}

}  // namespace docpeek::internal

#endif  // _WIN32
