#include "src/file_index/file_stamp.h"

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <optional>

#include "absl/status/statusor.h"
#include "absl/time/clock.h"
#include "absl/time/time.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/platform/file.h"

namespace docpeek::internal::file_index {
namespace {

constexpr uint64_t kNanosecondsPerSecond = 1'000'000'000;

}  // namespace

absl::StatusOr<FileStamp> stamp_of(int descriptor) {
  const std::optional<FileStatus> about = file_status(descriptor);
  if (!about) return errno_error(errno, "cannot inspect");
  return FileStamp{about->size, about->inode, about->modified, about->changed};
}

absl::StatusOr<FileStamp> settled_stamp_of(int descriptor) {
  // A write through a mapping sets the times only if it finds its page clean.
  write_back_pages(descriptor);
  absl::StatusOr<FileStamp> stamp = stamp_of(descriptor);
  if (!stamp.ok()) return stamp;
  // Linux ticks at least every 10 ms and Windows every 16, and FAT keeps only
  // even seconds.
  const absl::Duration tick = stamp->changed % kNanosecondsPerSecond == 0
                                  ? absl::Seconds(2)
                                  : absl::Milliseconds(20);
  const absl::Duration age =
      absl::Now() - absl::FromUnixNanos(static_cast<int64_t>(stamp->changed));
  absl::SleepFor(std::min(tick, tick - age));
  return stamp;
}

}  // namespace docpeek::internal::file_index
