// Reads tar files, as POSIX, GNU tar and bsdtar write them. A member is a
// header of 512 bytes, and then its data, padded to a multiple of that:
//
//   0     124   148       156   257      345
//   name  size  checksum  type  "ustar"  prefix of the name
//
// A long name or a large size comes in a member of its own before the one that
// it describes. A header of zeros ends the file.

#ifndef DOCPEEK_SRC_IO_BYTES_TAR_H_
#define DOCPEEK_SRC_IO_BYTES_TAR_H_

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "src/io/bytes/window.h"

namespace docpeek::internal::io {

// Whether the bytes begin with a header of any tar, even one without "ustar".
bool has_tar_header(std::string_view start);

// Whether the input begins with a tar's header. It waits for more bytes only
// while those so far could be the name in one.
bool is_tar(Window& window);

struct TarMember {
  std::string path;
  uint64_t offset = 0;  // Of its data.
  uint64_t size = 0;
  // False for a link, a sparse file, or anything else whose data is not simply
  // its contents.
  bool is_plain = true;
};

// Goes through a tar once, from its start.
class TarReader {
 public:
  explicit TarReader(std::unique_ptr<Window> window)
      : window_(std::move(window)) {}

  // Returns the next member that is no folder, or nullopt after the last.
  absl::StatusOr<std::optional<TarMember>> next();

  // Returns a window on the data of a member that has not been passed yet. It
  // serves until the reader's next call, and the reader must outlive it. It
  // keeps `owner`, which can see to that.
  std::unique_ptr<Window> open(const TarMember& member,
                               KeepAlive owner = nullptr);

 private:
  absl::Status skip_to(uint64_t offset);
  absl::Status expect_only_zeros();
  absl::StatusOr<std::string_view> take_header();
  absl::StatusOr<std::string_view> take_extension(uint64_t size);

  std::unique_ptr<Window> window_;
  uint64_t next_header_ = 0;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_BYTES_TAR_H_
