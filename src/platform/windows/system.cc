#ifdef _WIN32

#include "src/platform/windows/system.h"

#include <fcntl.h>
#include <io.h>

#include <cerrno>
#include <cstddef>
#include <string>
#include <string_view>

namespace docpeek::internal {
namespace {

int errno_for(DWORD error) {
  switch (error) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_NAME:
    case ERROR_INVALID_DRIVE:
    case ERROR_BAD_NETPATH:
    case ERROR_BAD_PATHNAME:
      return ENOENT;
    case ERROR_ACCESS_DENIED:
    case ERROR_WRITE_PROTECT:
      return EACCES;
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION:
    case ERROR_USER_MAPPED_FILE:
      return EBUSY;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS:
      return EEXIST;
    case ERROR_NOT_ENOUGH_MEMORY:
    case ERROR_OUTOFMEMORY:
    case ERROR_COMMITMENT_LIMIT:
      return ENOMEM;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
      return ENOSPC;
    case ERROR_BROKEN_PIPE:
    case ERROR_NO_DATA:
      return EPIPE;
    case ERROR_TOO_MANY_OPEN_FILES:
      return EMFILE;
    case ERROR_FILENAME_EXCED_RANGE:
      return ENAMETOOLONG;
    case ERROR_INVALID_HANDLE:
      return EBADF;
    case ERROR_INVALID_PARAMETER:
      return EINVAL;
    default:
      return EIO;
  }
}

}  // namespace

void set_errno_from_last_error() { errno = errno_for(GetLastError()); }

std::wstring to_utf16(std::string_view text) {
  if (!std::in_range<int>(text.size())) return {};
  const auto size = static_cast<int>(text.size());
  std::wstring wide(text.size(), L'\0');
  wide.resize(static_cast<size_t>(MultiByteToWideChar(
      CP_UTF8, MB_ERR_INVALID_CHARS, text.data(), size, wide.data(), size)));
  return wide;
}

std::string to_utf8(std::wstring_view text) {
  constexpr size_t kMaxBytesPerUnit = 3;
  if (!std::in_range<int>(text.size() * kMaxBytesPerUnit)) return {};
  std::string narrow(text.size() * kMaxBytesPerUnit, '\0');
  narrow.resize(static_cast<size_t>(WideCharToMultiByte(
      CP_UTF8, WC_ERR_INVALID_CHARS, text.data(), static_cast<int>(text.size()),
      narrow.data(), static_cast<int>(narrow.size()), nullptr, nullptr)));
  return narrow;
}

HANDLE handle_of(int descriptor) {
  // The C runtime may end the process if it is asked for a negative one.
  if (descriptor < 0) return INVALID_HANDLE_VALUE;
  // NOLINTNEXTLINE(performance-no-int-to-ptr): the runtime gives a number.
  return reinterpret_cast<HANDLE>(_get_osfhandle(descriptor));
}

int open_shared(const std::string& path, DWORD access, DWORD disposition,
                DWORD flags) {
  const std::wstring name = to_utf16(path);
  HANDLE file =
      CreateFileW(name.c_str(), access,
                  FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                  nullptr, disposition, flags, nullptr);
  if (file == INVALID_HANDLE_VALUE) {
    set_errno_from_last_error();
    // Windows says only that access to a folder is denied.
    const DWORD attributes = GetFileAttributesW(name.c_str());
    if (errno == EACCES && attributes != INVALID_FILE_ATTRIBUTES &&
        (attributes & FILE_ATTRIBUTE_DIRECTORY) != 0) {
      errno = EISDIR;
    }
    return -1;
  }
  const int descriptor = _open_osfhandle(reinterpret_cast<intptr_t>(file),
                                         _O_BINARY | _O_NOINHERIT);
  if (descriptor < 0) CloseHandle(file);
  return descriptor;
}

std::wstring final_path(const std::string& path) {
  const int descriptor = open_shared(path, FILE_READ_ATTRIBUTES, OPEN_EXISTING,
                                     FILE_FLAG_BACKUP_SEMANTICS);
  if (descriptor < 0) return {};
  constexpr DWORD kLongestPath = 32'768;
  std::wstring found(kLongestPath, L'\0');
  const DWORD size = GetFinalPathNameByHandleW(handle_of(descriptor),
                                               found.data(), kLongestPath, 0);
  _close(descriptor);
  found.resize(size < kLongestPath ? size : 0);
  // It comes as \\?\C:\folder or \\?\UNC\host\share.
  constexpr std::wstring_view kLocal = LR"(\\?\)";
  constexpr std::wstring_view kRemote = LR"(\\?\UNC\)";
  if (found.starts_with(kRemote)) {
    return LR"(\\)" + found.substr(kRemote.size());
  }
  return found.starts_with(kLocal) ? found.substr(kLocal.size()) : found;
}

}  // namespace docpeek::internal

#endif  // _WIN32
