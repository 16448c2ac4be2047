#include "src/write/write_all.h"

#include <cerrno>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "docpeek/internal/base/compose_status.h"
#include "docpeek/stop.h"
#include "src/platform/file.h"

namespace docpeek::internal {

absl::Status cannot_write(std::string_view name) {
  const int reason = errno;
  return errno_error(reason, "cannot write to " + std::string(name));
}

absl::Status write_all(int descriptor, std::string_view bytes,
                       std::string_view name) {
  while (!bytes.empty()) {
    const std::optional<size_t> written = write_some(descriptor, bytes);
    if (!written) {
      return errno == EPIPE ? stopped(Stop::kReaderGone) : cannot_write(name);
    }
    bytes.remove_prefix(*written);
  }
  return absl::OkStatus();
}

}  // namespace docpeek::internal
