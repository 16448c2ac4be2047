// TemporaryFile: a new file that goes away unless it is renamed.

#ifndef DOCPEEK_SRC_PLATFORM_TEMPORARY_FILE_H_
#define DOCPEEK_SRC_PLATFORM_TEMPORARY_FILE_H_

#include <cstdint>
#include <memory>
#include <string>

namespace docpeek::internal {

// Owns a file that is open for reading and writing. The destructor closes it,
// and removes its name unless rename_to() has succeeded. A function that fails
// leaves the reason in errno.
class TemporaryFile {
 public:
  // When the file has a name. One without leaves nothing behind if the process
  // is killed. Where the file system has no such files, kNever has a name for
  // an instant, and kOnRename has one from the start.
  enum class Named : uint8_t { kNever, kOnRename, kAtOnce };

  // Creates a file in the folder of `prefix`, with `mode` as open(2) takes it.
  // Its path, if it gets one, is `prefix` and random digits. Returns null on
  // failure.
  static std::unique_ptr<TemporaryFile> create(std::string prefix, Named named,
                                               uint32_t mode = 0600);

  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile();

  int descriptor() const { return descriptor_; }
  // Empty while the file has no name, and after rename_to().
  const std::string& path() const { return path_; }

  // Closes the descriptor early. A file that has a name stays.
  void close();

  // Puts the file in the place of `target`, in one step. Returns false on
  // failure. It is not for a file that is Named::kNever. On Windows it closes
  // the file.
  bool rename_to(const std::string& target);

 private:
  TemporaryFile() = default;

  std::string prefix_;
  std::string path_;
  int descriptor_ = -1;
};

// Makes a folder whose path is `prefix` and random digits, and returns that
// path. It is empty on failure, and errno then has the reason.
std::string make_temporary_folder(const std::string& prefix);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_PLATFORM_TEMPORARY_FILE_H_
