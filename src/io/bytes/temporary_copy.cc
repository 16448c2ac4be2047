#include "src/io/bytes/temporary_copy.h"

#include <cerrno>
#include <cstddef>
#include <string>
#include <string_view>

#include "absl/base/macros.h"
#include "src/platform/descriptor.h"
#include "src/platform/paths.h"
#include "src/write/write_all.h"

namespace docpeek::internal::io {

TemporaryCopy::~TemporaryCopy() {
  if (!file_) return;
  file_.reset();
  close_idle_descriptors_of_deleted_files();
}

absl::Status TemporaryCopy::fill_from(Window& window) {
  ABSL_ASSERT(!file_);
  constexpr size_t kChunk = size_t{1} << 20;
  const std::string folder = temporary_folder();
  const std::string what = "a temporary copy of the input in " + folder;
  file_ = TemporaryFile::create(folder + "/docpeek-",
                                TemporaryFile::Named::kAtOnce);
  if (!file_) return system_error(errno, "cannot create " + what);
  absl::Status status;
  for (window.fill(1); status.ok() && !window.bytes().empty(); window.fill(1)) {
    const std::string_view chunk = window.bytes().substr(0, kChunk);
    status = write_all(file_->descriptor(), chunk, what);
    window.discard(chunk.size());
  }
  // To close it later would drop the locks of whoever reads the file by then.
  file_->close();
  return status;
}

}  // namespace docpeek::internal::io
