// TemporaryCopy: a stream as a file, for the readers that need to seek.

#ifndef DOCPEEK_SRC_IO_BYTES_TEMPORARY_COPY_H_
#define DOCPEEK_SRC_IO_BYTES_TEMPORARY_COPY_H_

#include <memory>
#include <string>

#include "absl/status/status.h"
#include "src/io/bytes/window.h"
#include "src/platform/temporary_file.h"

namespace docpeek::internal::io {

// A file in TMPDIR, whose name is removed with this object. Whoever has opened
// the file by then can go on reading it.
class TemporaryCopy {
 public:
  TemporaryCopy() = default;
  TemporaryCopy(const TemporaryCopy&) = delete;
  TemporaryCopy& operator=(const TemporaryCopy&) = delete;
  ~TemporaryCopy();

  // Creates the file, and moves all of the window's bytes to it. An error that
  // ended the window is left in its end_status(). Call this once.
  absl::Status fill_from(Window& window);

  // Empty until fill_from() has created the file.
  std::string path() const { return file_ ? file_->path() : ""; }

 private:
  std::unique_ptr<TemporaryFile> file_;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_BYTES_TEMPORARY_COPY_H_
