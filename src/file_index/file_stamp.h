// FileStamp: tells whether a file has changed, without reading it.

#ifndef DOCPEEK_SRC_FILE_INDEX_FILE_STAMP_H_
#define DOCPEEK_SRC_FILE_INDEX_FILE_STAMP_H_

#include <cstdint>

#include "absl/status/statusor.h"

namespace docpeek::internal::file_index {

// The device is left out, since its number may differ after a restart.
struct FileStamp {
  uint64_t size = 0;
  uint64_t inode = 0;
  // In nanoseconds since 1970, modulo 2^64. A program can set the first time
  // back, as `cp -p` does, but not the second.
  uint64_t modified = 0;
  uint64_t changed = 0;

  friend bool operator==(const FileStamp&, const FileStamp&) = default;
};

absl::StatusOr<FileStamp> stamp_of(int descriptor);

// Returns a stamp that any later write changes. For a file that has just been
// written, that takes a wait until the file system's clock has ticked.
absl::StatusOr<FileStamp> settled_stamp_of(int descriptor);

}  // namespace docpeek::internal::file_index

#endif  // DOCPEEK_SRC_FILE_INDEX_FILE_STAMP_H_
