#include "src/io/stream.h"

#include <poll.h>
#include <sys/types.h>
#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "docpeek/internal/text.h"

namespace docpeek::internal::io {
namespace {

bool wait_for(int descriptor, decltype(pollfd::events) event,
              int milliseconds) {
  pollfd wanted{.fd = descriptor, .events = event, .revents = 0};
  return poll(&wanted, 1, milliseconds) > 0;
}

}  // namespace

FileStream::~FileStream() { close(descriptor_); }

bool FileStream::is_ready(int milliseconds) {
  return wait_for(descriptor_, POLLIN, milliseconds);
}

absl::StatusOr<size_t> FileStream::read(std::span<char> out) {
  constexpr int kPatience = 50;  // Milliseconds between looks at `cancelled`.
  while (!signals_.cancelled) {
    if (!is_ready(kPatience)) continue;
    const ssize_t got = ::read(descriptor_, out.data(), out.size());
    if (got >= 0) {
      signals_.bytes_read += static_cast<uint64_t>(got);
      return static_cast<size_t>(got);
    }
    if (errno != EINTR && errno != EAGAIN)
      return absl::ErrnoToStatus(errno, "cannot read");
  }
  return absl::CancelledError();
}

absl::Status write_all(int descriptor, std::string_view bytes,
                       std::string_view what) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written >= 0) {
      bytes.remove_prefix(static_cast<size_t>(written));
    } else if (errno == EPIPE) {
      return absl::CancelledError("the reader has closed the pipe");
    } else if (errno == EAGAIN) {
      wait_for(descriptor, POLLOUT, -1);
    } else if (errno != EINTR) {
      return absl::ErrnoToStatus(errno, as_absl(what));
    }
  }
  return absl::OkStatus();
}

}  // namespace docpeek::internal::io
