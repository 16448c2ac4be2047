// SharedMemory: writable bytes that other processes see too.
//
//   auto file = docpeek::SharedMemory::open("counters.beve");
//   if (!file.ok()) return file.status();
//   docpeek::MutableView<docpeek::Beve> doc(file->bytes());

#ifndef DOCPEEK_SHARED_MEMORY_H_
#define DOCPEEK_SHARED_MEMORY_H_

#include <cstddef>
#include <memory>
#include <span>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/base/attributes.h"

namespace docpeek {

// Owns a shared, writable mapping, which begins at the start of a page. The
// bytes stay where they are when the object moves, and go when it is destroyed,
// so it must outlive every view of them.
//
// Writing to the bytes of a file changes the file. If another process shortens
// it, touching a lost page raises SIGBUS, and so may writing to a full disk.
class SharedMemory {
 public:
  // Makes an object with no bytes, like one that was moved from.
  SharedMemory() = default;

  // Maps all of the regular file at `path`, which must exist. An error names
  // the path and the system's reason.
  static absl::StatusOr<SharedMemory> open(std::string_view path);

  // Maps all of a regular file that is open for reading and writing, such as
  // one from shm_open() or memfd_create(). The descriptor stays the caller's,
  // and may be closed afterwards.
  static absl::StatusOr<SharedMemory> from_descriptor(int descriptor);

  // Maps `size` zero bytes, which are shared with the children of later forks.
  static absl::StatusOr<SharedMemory> anonymous(size_t size);

  // The bytes, valid as long as this object owns them.
  std::span<char> bytes() const& DOCPEEK_LIFETIME_BOUND {
    return {data_.get(), size()};
  }
  std::span<char> bytes() const&& = delete;  // It would dangle.
  size_t size() const { return data_ ? data_.get_deleter().size : 0; }

  // Waits until the changes so far are on the disk. Other processes see them
  // without this.
  absl::Status flush() const;

 private:
  struct Unmap {
    size_t size;
    void operator()(char* data) const;
  };

  static constexpr int kNoFile = -1;
  static absl::StatusOr<SharedMemory> map(size_t size, int descriptor);

  std::unique_ptr<char, Unmap> data_{nullptr, Unmap{0}};
};

}  // namespace docpeek

#endif  // DOCPEEK_SHARED_MEMORY_H_
