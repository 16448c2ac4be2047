// MappedFile: a file's bytes, read only as they are touched.
//
//   auto file = docpeek::MappedFile::open("a.bson");
//   if (!file.ok()) return file.status();
//   docpeek::BsonView doc(file->bytes());

#ifndef DOCPEEK_MAPPED_FILE_H_
#define DOCPEEK_MAPPED_FILE_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/base/attributes.h"

namespace docpeek {

// How the bytes will be read. It changes only what the system reads ahead.
enum class Access : uint8_t {
  kNormal,
  kSequential,  // A scan: read far ahead.
  kRandom,      // A few lookups: read nothing ahead.
  kWillNeed,    // All of it, soon: start reading now.
};

// Options for opening a MappedFile.
struct MappedFileOptions {
  Access access = Access::kNormal;
  // Copies the file instead of mapping it. What cannot be mapped, such as a
  // pipe, is always copied.
  bool read_into_memory = false;
};

// Owns a file's bytes, mapped read-only or copied into memory. The bytes stay
// where they are when the object moves, and go when it is destroyed, so it must
// outlive every view of them. The file may be empty, or larger than memory.
//
// If another process shortens a mapped file, touching a lost page raises
// SIGBUS, and the rest of its last page reads as zeros. Where that can happen,
// set MappedFileOptions::read_into_memory.
class MappedFile {
 public:
  // Makes an object with no bytes, like one that was moved from.
  MappedFile() = default;
  MappedFile(MappedFile&& other) noexcept;
  MappedFile& operator=(MappedFile&& other) noexcept;
  ~MappedFile();

  // Maps the file at `path`, which on Windows is UTF-8. An error names the path
  // and the system's reason.
  static absl::StatusOr<MappedFile> open(std::string_view path,
                                         const MappedFileOptions& options = {});

  // Maps the file at a std::filesystem::path. This is a template so that the
  // heavy <filesystem> need not be included.
  template <class P>
    requires requires(const P& path) { path.native(); }
  static absl::StatusOr<MappedFile> open(
      const P& path, const MappedFileOptions& options = {}) {
    if constexpr (requires { std::string_view(path.native()); }) {
      return open(std::string_view(path.native()), options);
    } else {
      const auto utf8 = path.u8string();
      return open(std::string_view(reinterpret_cast<const char*>(utf8.data()),
                                   utf8.size()),
                  options);
    }
  }

  // Maps the whole of an open file, whatever the descriptor's position. The
  // descriptor stays the caller's, and may be closed afterwards.
  static absl::StatusOr<MappedFile> from_descriptor(
      int descriptor, const MappedFileOptions& options = {});

  // The file's contents, valid as long as this object owns them.
  std::string_view bytes() const& DOCPEEK_LIFETIME_BOUND {
    return {data_, size_};
  }
  std::string_view bytes() const&& = delete;  // It would dangle.
  size_t size() const { return size_; }

  // Tells the system how the bytes will be read from now on. It does nothing if
  // the file was copied into memory.
  absl::Status advise(Access access) const;
  // Lets go of the mapped pages before `offset`, so that a scan's memory does
  // not grow with the file. The bytes stay valid, and are read again if
  // touched.
  void release_before(size_t offset) const;

 private:
  MappedFile(char* mapping, size_t size)
      : data_(mapping), size_(size), is_mapped_(true) {}
  static absl::StatusOr<MappedFile> copy(int descriptor, bool seekable,
                                         size_t expected_size);

  // A mapping, or memory from malloc(). A std::unique_ptr would slow the
  // compiling of every file that includes docpeek.h.
  char* data_ = nullptr;
  size_t size_ = 0;
  bool is_mapped_ = false;
};

}  // namespace docpeek

// In `MappedFile::open(path)->bytes()` the file is closed at the end of the
// statement. Clang can warn of that only if StatusOr's arrow says that it
// points into the StatusOr, which an older Abseil does not.
#if __has_cpp_attribute(clang::lifetimebound) && \
    defined(ABSL_LTS_RELEASE_VERSION) && ABSL_LTS_RELEASE_VERSION < 20230802
template <>
inline docpeek::MappedFile* absl::StatusOr<docpeek::MappedFile>::operator->()
    DOCPEEK_LIFETIME_BOUND {
  return &**this;
}
#endif

#endif  // DOCPEEK_MAPPED_FILE_H_
