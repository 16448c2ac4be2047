#include "src/io/bytes/temporary_copy.h"

#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <cstdlib>
#include <filesystem>
#include <string>
#include <string_view>
#include <system_error>
#include <utility>

#include "src/core/idle_descriptors.h"
#include "src/write/write_all.h"

namespace docpeek::internal::io {

TemporaryCopy::~TemporaryCopy() {
  if (path_.empty()) return;
  unlink(path_.c_str());
  close_idle_descriptors_of_deleted_files();
}

absl::Status TemporaryCopy::fill_from(Window& window) {
  constexpr size_t kChunk = size_t{1} << 20;
  const std::string what = "a temporary copy of the input";
  std::error_code ignored;
  std::string path =
      std::filesystem::temp_directory_path(ignored) / "docpeek-XXXXXX";
  const int descriptor = mkstemp(path.data());
  if (descriptor < 0) return system_error(errno, "cannot create " + what);
  path_ = std::move(path);
  absl::Status status;
  for (window.fill(1); status.ok() && !window.bytes().empty(); window.fill(1)) {
    const std::string_view chunk = window.bytes().substr(0, kChunk);
    status = write_all(descriptor, chunk, what);
    window.discard(chunk.size());
  }
  close(descriptor);
  return status;
}

}  // namespace docpeek::internal::io
