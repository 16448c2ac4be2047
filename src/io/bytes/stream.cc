#include "src/io/bytes/stream.h"

#include <cerrno>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "docpeek/internal/base/compose_status.h"
#include "src/platform/file.h"

namespace docpeek::internal::io {

absl::Status system_error(int number, const std::string& what) {
  const absl::Status status = errno_error(number, what);
  return absl::IsFailedPrecondition(status)
             ? absl::UnavailableError(status.message())
             : status;
}

bool FileStream::is_ready(int milliseconds) {
  return wait_for_input(descriptor(), milliseconds);
}

absl::StatusOr<size_t> FileStream::read(std::span<char> out) {
  constexpr int kPollMilliseconds = 50;
  while (true) {
    if (absl::Status stop = signals_.stop(); !stop.ok()) return stop;
    if (!is_ready(kPollMilliseconds)) continue;
    if (const std::optional<size_t> got = read_some(descriptor(), out)) {
      signals_.bytes_read += *got;
      return *got;
    }
    if (errno != EAGAIN) return system_error(errno, "cannot read");
  }
}

}  // namespace docpeek::internal::io
