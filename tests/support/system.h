// What tests ask of the operating system, on Windows as elsewhere.

#ifndef DOCPEEK_TESTS_SUPPORT_SYSTEM_H_
#define DOCPEEK_TESTS_SUPPORT_SYSTEM_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace docpeek::test {

#ifdef _WIN32
inline constexpr bool kIsWindows = true;
#else
inline constexpr bool kIsWindows = false;
#endif

size_t page_size();

// Returns whole pages of zeros, or null.
char* allocate_pages(size_t size);
void free_pages(std::span<char> pages);

// Makes every use of these pages crash, or lets them be read and not written.
bool forbid_pages(std::span<char> pages);
bool allow_reading(std::span<char> pages);

// Returns the descriptor of a pipe that holds `bytes`, and has no writer left.
// They must fit its buffer.
int pipe_with(std::string_view bytes);

// Returns a descriptor of a file that exists.
int open_descriptor(const std::string& path, bool is_writable);
void close_descriptor(int descriptor);

// The number of the file, and when it was modified and changed, in nanoseconds
// since 1970.
std::array<uint64_t, 3> inode_and_times(const std::string& path);

}  // namespace docpeek::test

#endif  // DOCPEEK_TESTS_SUPPORT_SYSTEM_H_
