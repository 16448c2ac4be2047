#ifdef _WIN32

#include "src/platform/file.h"

#include <io.h>

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "src/platform/mutex.h"
#include "src/platform/windows/system.h"

namespace docpeek::internal {
namespace {

uint64_t from_halves(DWORD high, DWORD low) {
  return uint64_t{high} << 32 | low;
}

// Windows counts in ticks of 100 ns from 1601.
uint64_t nanoseconds_in(LARGE_INTEGER time) {
  constexpr uint64_t kTicksUntil1970 = 116'444'736'000'000'000;
  return (static_cast<uint64_t>(time.QuadPart) - kTicksUntil1970) * 100;
}

// Whether the path is \\HOST\pipe\NAME, in any spelling.
bool names_a_pipe(std::string path) {
  std::ranges::replace(path, '\\', '/');
  const size_t end_of_host = path.find('/', 2);
  return path.starts_with("//") && end_of_host != std::string::npos &&
         absl::StartsWithIgnoreCase(path.substr(end_of_host), "/pipe/");
}

DWORD transfer_size(size_t size) {
  return static_cast<DWORD>(std::min(size, kMaxTransfer));
}

// Reads once, at `place` if that is not null.
std::optional<size_t> read_handle(HANDLE file, std::span<char> out,
                                  OVERLAPPED* place) {
  DWORD got = 0;
  if (with_errno(
          ReadFile(file, out.data(), transfer_size(out.size()), &got, place))) {
    return got;
  }
  const DWORD error = GetLastError();
  if (error == ERROR_HANDLE_EOF || error == ERROR_BROKEN_PIPE) return 0;
  return std::nullopt;
}

}  // namespace

std::optional<FileStatus> file_status(int descriptor) {
  HANDLE file = handle_of(descriptor);
  if (file == INVALID_HANDLE_VALUE) {
    errno = EBADF;
    return std::nullopt;
  }
  FileStatus status;
  status.permissions.mode = 0666;
  if (GetFileType(file) != FILE_TYPE_DISK) return status;
  BY_HANDLE_FILE_INFORMATION about{};
  FILE_BASIC_INFO times{};
  if (!with_errno(GetFileInformationByHandle(file, &about)) ||
      !with_errno(GetFileInformationByHandleEx(file, FileBasicInfo, &times,
                                               sizeof(times)))) {
    return std::nullopt;
  }
  status.type = (about.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0
                    ? FileStatus::Type::kFolder
                    : FileStatus::Type::kRegular;
  status.size = from_halves(about.nFileSizeHigh, about.nFileSizeLow);
  status.device = about.dwVolumeSerialNumber;
  status.inode = from_halves(about.nFileIndexHigh, about.nFileIndexLow);
  status.modified = nanoseconds_in(times.LastWriteTime);
  // FAT does not keep the second time.
  status.changed = times.ChangeTime.QuadPart == 0
                       ? status.modified
                       : nanoseconds_in(times.ChangeTime);
  return status;
}

std::optional<FileStatus> file_status(const std::string& path) {
  // To open a named pipe would connect to it.
  if (names_a_pipe(path)) return FileStatus();
  const int descriptor = open_shared(path, FILE_READ_ATTRIBUTES, OPEN_EXISTING,
                                     FILE_FLAG_BACKUP_SEMANTICS);
  if (descriptor < 0) return std::nullopt;
  const absl::Cleanup closer = [descriptor] { close_file(descriptor); };
  return file_status(descriptor);
}

bool may_write_to(const std::string& path) {
  constexpr int kWritable = 2;
  return _waccess(to_utf16(path).c_str(), kWritable) == 0;
}

std::optional<size_t> read_some(int descriptor, std::span<char> out) {
  return read_handle(handle_of(descriptor), out, nullptr);
}

std::optional<size_t> read_some_at(int descriptor, uint64_t offset,
                                   std::span<char> out) {
  // A read at an offset moves the position too, so that is put back, before
  // another thread can take it for the true one.
  static Mutex mutex;
  const MutexLock lock(mutex);
  HANDLE file = handle_of(descriptor);
  LARGE_INTEGER position{};
  if (!with_errno(SetFilePointerEx(file, {}, &position, FILE_CURRENT))) {
    return std::nullopt;
  }
  const absl::Cleanup put_back = [&] {
    SetFilePointerEx(file, position, nullptr, FILE_BEGIN);
  };
  OVERLAPPED place{};
  place.Offset = static_cast<DWORD>(offset);
  place.OffsetHigh = static_cast<DWORD>(offset >> 32);
  return read_handle(file, out, &place);
}

// It passes the C runtime by, which might change the ends of lines.
std::optional<size_t> write_some(int descriptor, std::string_view bytes) {
  DWORD written = 0;
  if (!with_errno(WriteFile(handle_of(descriptor), bytes.data(),
                            transfer_size(bytes.size()), &written, nullptr))) {
    return std::nullopt;
  }
  return written;
}

bool sync_file(int descriptor) {
  return with_errno(FlushFileBuffers(handle_of(descriptor)));
}

// Windows does not promise that a write through a mapping ever sets the times.
void write_back_pages(int /*descriptor*/) {}

void set_owner(int /*descriptor*/, const Permissions& /*permissions*/) {}
void set_mode(int /*descriptor*/, uint32_t /*mode*/) {}

int create_file(const std::string& path, uint32_t /*mode*/) {
  return open_shared(path, GENERIC_READ | GENERIC_WRITE, CREATE_NEW);
}

int open_for_writing(const std::string& path, bool appends) {
  return open_shared(path, appends ? FILE_APPEND_DATA : GENERIC_WRITE,
                     OPEN_EXISTING);
}

void close_file(int descriptor) { _close(descriptor); }

bool create_folder(const std::string& path) {
  return with_errno(CreateDirectoryW(to_utf16(path).c_str(), nullptr));
}

// A file that is still open goes when it is closed.
bool remove_file(const std::string& path) {
  return with_errno(DeleteFileW(to_utf16(path).c_str()));
}

bool rename_file(const std::string& from, const std::string& to) {
  return with_errno(
      MoveFileExW(to_utf16(from).c_str(), to_utf16(to).c_str(),
                  MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH));
}

// rename_file() has waited for the disk already.
bool sync_folder_of(const std::string& /*file*/) { return true; }

}  // namespace docpeek::internal

#endif  // _WIN32
