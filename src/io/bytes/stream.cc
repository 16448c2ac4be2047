#include "src/io/bytes/stream.h"

#include <poll.h>
#include <sys/types.h>
#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "docpeek/internal/base/compose_status.h"

namespace docpeek::internal::io {

absl::Status system_error(int number, const std::string& what) {
  const absl::Status status = errno_error(number, what);
  return absl::IsFailedPrecondition(status)
             ? absl::UnavailableError(status.message())
             : status;
}

bool FileStream::is_ready(int milliseconds) {
  pollfd wanted{.fd = descriptor(), .events = POLLIN, .revents = 0};
  return poll(&wanted, 1, milliseconds) > 0;
}

absl::StatusOr<size_t> FileStream::read(std::span<char> out) {
  constexpr int kPollMilliseconds = 50;
  while (true) {
    if (absl::Status stop = signals_.stop(); !stop.ok()) return stop;
    if (!is_ready(kPollMilliseconds)) continue;
    const ssize_t got = ::read(descriptor(), out.data(), out.size());
    if (got >= 0) {
      signals_.bytes_read += static_cast<uint64_t>(got);
      return static_cast<size_t>(got);
    }
    if (errno != EINTR && errno != EAGAIN) {
      return system_error(errno, "cannot read");
    }
  }
}

}  // namespace docpeek::internal::io
