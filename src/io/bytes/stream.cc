#include "src/io/bytes/stream.h"

#include <poll.h>
#include <sys/types.h>
#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace docpeek::internal::io {

absl::Status system_error(int number, const std::string& what) {
  const absl::Status status = absl::ErrnoToStatus(number, what);
  return absl::IsFailedPrecondition(status)
             ? absl::UnavailableError(status.message())
             : status;
}

FileStream::~FileStream() { close(descriptor_); }

bool FileStream::is_ready(int milliseconds) {
  pollfd wanted{.fd = descriptor_, .events = POLLIN, .revents = 0};
  return poll(&wanted, 1, milliseconds) > 0;
}

absl::StatusOr<size_t> FileStream::read(std::span<char> out) {
  constexpr int kPollMilliseconds = 50;
  while (!signals_.is_cancelled()) {
    if (!is_ready(kPollMilliseconds)) continue;
    const ssize_t got = ::read(descriptor_, out.data(), out.size());
    if (got >= 0) {
      signals_.bytes_read += static_cast<uint64_t>(got);
      return static_cast<size_t>(got);
    }
    if (errno != EINTR && errno != EAGAIN) {
      return system_error(errno, "cannot read");
    }
  }
  return absl::CancelledError();
}

}  // namespace docpeek::internal::io
