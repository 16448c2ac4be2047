#include "tests/support/system.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "gtest/gtest.h"

#ifdef _WIN32
#include <io.h>
#include <windows.h>
#else
#include <sys/mman.h>
#endif

namespace docpeek::test {

#ifdef _WIN32

size_t page_size() {
  SYSTEM_INFO system{};
  GetSystemInfo(&system);
  return system.dwPageSize;
}

char* allocate_pages(size_t size) {
  return static_cast<char*>(
      VirtualAlloc(nullptr, size, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE));
}

void free_pages(std::span<char> pages) {
  VirtualFree(pages.data(), 0, MEM_RELEASE);
}

bool forbid_pages(std::span<char> pages) {
  DWORD before = 0;
  return VirtualProtect(pages.data(), pages.size(), PAGE_NOACCESS, &before) !=
         0;
}

bool allow_reading(std::span<char> pages) {
  DWORD before = 0;
  return VirtualProtect(pages.data(), pages.size(), PAGE_READONLY, &before) !=
         0;
}

std::array<uint64_t, 3> inode_and_times(const std::string& path) {
  const int descriptor = open_descriptor(path, /*is_writable=*/false);
  const auto file = reinterpret_cast<HANDLE>(_get_osfhandle(descriptor));
  BY_HANDLE_FILE_INFORMATION about{};
  FILE_BASIC_INFO times{};
  EXPECT_TRUE(GetFileInformationByHandle(file, &about));
  EXPECT_TRUE(
      GetFileInformationByHandleEx(file, FileBasicInfo, &times, sizeof(times)));
  close(descriptor);
  const auto since_1970 = [](LARGE_INTEGER ticks) {
    constexpr int64_t kSecondsFrom1601 = int64_t{134'774} * 86'400;
    return static_cast<uint64_t>(ticks.QuadPart -
                                 kSecondsFrom1601 * 10'000'000) *
           100;
  };
  return {uint64_t{about.nFileIndexHigh} << 32 | about.nFileIndexLow,
          since_1970(times.LastWriteTime), since_1970(times.ChangeTime)};
}

#else

size_t page_size() { return static_cast<size_t>(sysconf(_SC_PAGESIZE)); }

char* allocate_pages(size_t size) {
  void* const pages = mmap(nullptr, size, PROT_READ | PROT_WRITE,
                           MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  return pages == MAP_FAILED ? nullptr : static_cast<char*>(pages);
}

void free_pages(std::span<char> pages) { munmap(pages.data(), pages.size()); }

bool forbid_pages(std::span<char> pages) {
  return mprotect(pages.data(), pages.size(), PROT_NONE) == 0;
}

bool allow_reading(std::span<char> pages) {
  return mprotect(pages.data(), pages.size(), PROT_READ) == 0;
}

std::array<uint64_t, 3> inode_and_times(const std::string& path) {
  struct stat about{};
  EXPECT_EQ(stat(path.c_str(), &about), 0);
  const auto since_1970 = [](const timespec& at) {
    return static_cast<uint64_t>(at.tv_sec * 1'000'000'000 + at.tv_nsec);
  };
  return {about.st_ino, since_1970(about.st_mtim), since_1970(about.st_ctim)};
}

#endif

int pipe_with(std::string_view bytes) {
  const auto size = static_cast<unsigned>(bytes.size());
  std::array<int, 2> ends{};
#ifdef _WIN32
  EXPECT_EQ(_pipe(ends.data(), size, _O_BINARY), 0);
#else
  EXPECT_EQ(pipe(ends.data()), 0);
#endif
  EXPECT_TRUE(std::cmp_equal(write(ends[1], bytes.data(), size), size));
  close(ends[1]);
  return ends[0];
}

int open_descriptor(const std::string& path, bool is_writable) {
  return open(path.c_str(), is_writable ? O_RDWR : O_RDONLY);
}

void close_descriptor(int descriptor) { close(descriptor); }

}  // namespace docpeek::test
