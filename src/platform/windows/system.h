// What the files for Windows share: its header, its errors and its text.

#ifndef DOCPEEK_SRC_PLATFORM_WINDOWS_SYSTEM_H_
#define DOCPEEK_SRC_PLATFORM_WINDOWS_SYSTEM_H_

#ifdef _WIN32

#ifndef NOMINMAX
#define NOMINMAX
#endif
#include <windows.h>

#include <string>
#include <string_view>

namespace docpeek::internal {

// Sets errno to the nearest match of GetLastError().
void set_errno_from_last_error();

// Returns `succeeded`, which is what a function of Windows has returned, and
// sets errno if that is false.
inline bool with_errno(BOOL succeeded) {
  if (succeeded == FALSE) set_errno_from_last_error();
  return succeeded != FALSE;
}

// Text that is not valid gives an empty result, which is the name of no file.
std::wstring to_utf16(std::string_view text);
std::string to_utf8(std::wstring_view text);

HANDLE handle_of(int descriptor);

// Calls CreateFileW(), and returns a descriptor or -1. Others may read, write,
// rename and delete the file meanwhile, as on other systems.
int open_shared(const std::string& path, DWORD access, DWORD disposition,
                DWORD flags = FILE_ATTRIBUTE_NORMAL);

// The absolute path of a file, with all links and junctions followed, or
// nothing if it is missing. MinGW's std::filesystem follows none.
std::wstring final_path(const std::string& path);

}  // namespace docpeek::internal

#endif  // _WIN32
#endif  // DOCPEEK_SRC_PLATFORM_WINDOWS_SYSTEM_H_
