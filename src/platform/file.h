// What the library asks of files. A file that is open is known by its
// descriptor, which on Windows is the C runtime's. A path is UTF-8 there.
//
// A function that fails leaves the reason in errno. None gives up when a signal
// interrupts it.

#ifndef DOCPEEK_SRC_PLATFORM_FILE_H_
#define DOCPEEK_SRC_PLATFORM_FILE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace docpeek::internal {

inline constexpr int kStandardInput = 0;
inline constexpr int kStandardOutput = 1;

// The most that is read or written at once. macOS and Windows refuse much more.
inline constexpr size_t kMaxTransfer = size_t{1} << 30;

// Who may use a file. On Windows these are made up, and setting them does
// nothing.
struct Permissions {
  uint32_t mode = 0;  // As chmod takes it, without the bits above 0777.
  uint32_t owner = 0;
  uint32_t group = 0;
};

struct FileStatus {
  enum class Type : uint8_t { kRegular, kFolder, kPipeOrDevice };

  bool is_regular() const { return type == Type::kRegular; }
  bool is_same_file_as(const FileStatus& other) const {
    return device == other.device && inode == other.inode;
  }

  Type type = Type::kPipeOrDevice;
  uint64_t size = 0;
  uint64_t device = 0;
  uint64_t inode = 0;
  // When the contents, and when anything about the file, last changed. Both are
  // nanoseconds since 1970, modulo 2^64.
  uint64_t modified = 0;
  uint64_t changed = 0;
  Permissions permissions = {};
};

std::optional<FileStatus> file_status(int descriptor);
// Follows links, and does not wait for the writer of a pipe.
std::optional<FileStatus> file_status(const std::string& path);

// As file_status(path), but "-" is standard input.
inline std::optional<FileStatus> input_status(const std::string& path) {
  return path == "-" ? file_status(kStandardInput) : file_status(path);
}

// Whether the file or folder exists, and this process may write to it.
bool may_write_to(const std::string& path);

// Reads once from the descriptor's position. Returns the number of bytes, which
// is zero at the end.
std::optional<size_t> read_some(int descriptor, std::span<char> out);

// Reads once from the byte at `offset`, and leaves the descriptor's position as
// it was. Before a part that cannot be read, it gives fewer bytes.
std::optional<size_t> read_some_at(int descriptor, uint64_t offset,
                                   std::span<char> out);

// Fills `out` from the byte at `offset`. Returns the number of bytes, which is
// less only if the file ends.
inline std::optional<size_t> read_file_at(int descriptor, uint64_t offset,
                                          std::span<char> out) {
  size_t filled = 0;
  while (filled < out.size()) {
    const std::optional<size_t> got =
        read_some_at(descriptor, offset + filled, out.subspan(filled));
    if (!got) return std::nullopt;
    if (*got == 0) break;
    filled += *got;
  }
  return filled;
}

// Writes once, and waits if there is no room. Returns the number of bytes.
std::optional<size_t> write_some(int descriptor, std::string_view bytes);

// Waits until the file's contents and status are on the disk.
bool sync_file(int descriptor);

// Sends changed pages to the disk, so that the next write through a mapping
// sets the file's times again. Errors are ignored.
void write_back_pages(int descriptor);

// Errors are ignored: only root may give a file away.
void set_owner(int descriptor, const Permissions& permissions);
void set_mode(int descriptor, uint32_t mode);

// Creates a file for reading and writing. It fails with EEXIST if the name is
// taken. These two return a descriptor, or -1.
int create_file(const std::string& path, uint32_t mode);
// Opens a device, a pipe or a file that exists, for writing.
int open_for_writing(const std::string& path, bool appends);
// Not for a file that is only read; descriptor.h says why.
void close_file(int descriptor);

bool create_folder(const std::string& path);
bool remove_file(const std::string& path);
// Puts `from` in the place of `to`, in one step.
bool rename_file(const std::string& from, const std::string& to);

// Makes a rename in the folder of `file` survive a power cut. A folder that may
// be written but not read, or whose file system syncs no folders, is no error.
bool sync_folder_of(const std::string& file);

// The rest serves the layers that are not built on Windows.
#ifndef _WIN32

// Whether a read would return at once, or will within this time.
bool wait_for_input(int descriptor, int milliseconds);

// Whether the descriptor's position is the file's first byte.
bool is_at_start(int descriptor);
void seek_to_end(int descriptor);

bool empty_file(int descriptor);
// Lengthens a file from `size` to `new_size` with zeros, and takes the room on
// the disk now. Writing to a mapping of them then cannot raise SIGBUS.
bool extend_file(int descriptor, uint64_t size, uint64_t new_size);

#endif

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_PLATFORM_FILE_H_
