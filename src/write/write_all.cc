#include "src/write/write_all.h"

#include <poll.h>
#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <string>
#include <string_view>

#include "docpeek/internal/base/compose_status.h"
#include "docpeek/stop.h"

namespace docpeek::internal {

absl::Status cannot_write(std::string_view name) {
  const int reason = errno;
  return errno_error(reason, "cannot write to " + std::string(name));
}

absl::Status write_all(int descriptor, std::string_view bytes,
                       std::string_view name) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<size_t>(written));
    } else if (errno == EPIPE) {
      return stopped(Stop::kReaderGone);
    } else if (errno == EAGAIN) {
      pollfd room{.fd = descriptor, .events = POLLOUT, .revents = 0};
      poll(&room, 1, -1);
    } else if (errno != EINTR) {
      return cannot_write(name);
    }
  }
  return absl::OkStatus();
}

}  // namespace docpeek::internal
