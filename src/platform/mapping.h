// Maps files and memory into the address space. A function that fails leaves
// the reason in errno.

#ifndef DOCPEEK_SRC_PLATFORM_MAPPING_H_
#define DOCPEEK_SRC_PLATFORM_MAPPING_H_

#include <cstddef>
#include <cstdint>
#include <span>

namespace docpeek::internal {

enum class MapMode : uint8_t {
  kRead,
  kReadShared,   // Others' writes are sure to show.
  kWriteShared,  // Writes reach the file, and all who map it.
};

// Maps `size` bytes of a file from `offset`, which is a multiple of
// mapping_alignment(). Returns null on failure, as it does for no bytes. The
// reason is ENODEV if this kind of file can only be read.
char* map_file(int descriptor, size_t size, MapMode mode, uint64_t offset = 0);

// Maps zeros, which are shared with the children of later forks.
char* map_shared_zeros(size_t size);

// Takes all that one of the two functions above has returned.
void unmap(std::span<char> mapping);

size_t mapping_alignment();

// Waits until the changes to a mapping are in its file.
bool sync_mapping(std::span<char> mapping);

enum class PageAdvice : uint8_t {
  kNormal,
  kSequential,
  kRandom,
  kWillNeed,
  kRelease,    // Of a file's pages, which are read again if touched.
  kHugePages,  // Of memory from the heap.
};

// Tells the system how bytes that begin a page will be used. Advice that the
// system has no way to take is no error.
bool advise_pages(std::span<char> bytes, PageAdvice advice);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_PLATFORM_MAPPING_H_
