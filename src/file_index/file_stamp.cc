#include "src/file_index/file_stamp.h"

#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <ctime>
#include <tuple>

#include "absl/status/statusor.h"
#include "absl/time/clock.h"
#include "absl/time/time.h"
#include "docpeek/internal/base/compose_status.h"

namespace docpeek::internal::file_index {
namespace {

constexpr uint64_t kNanosecondsPerSecond = 1'000'000'000;

uint64_t nanoseconds_of(const timespec& time) {
  return static_cast<uint64_t>(time.tv_sec) * kNanosecondsPerSecond +
         static_cast<uint64_t>(time.tv_nsec);
}

}  // namespace

absl::StatusOr<FileStamp> stamp_of(int descriptor) {
  struct stat about{};
  if (fstat(descriptor, &about) != 0) {
    return errno_error(errno, "cannot inspect");
  }
  return FileStamp{static_cast<uint64_t>(about.st_size), about.st_ino,
                   nanoseconds_of(about.st_mtim),
                   nanoseconds_of(about.st_ctim)};
}

absl::StatusOr<FileStamp> settled_stamp_of(int descriptor) {
  // A write through a mapping sets the times only if it finds its page clean.
  // Not every file system can sync, and one that is read-only need not.
  std::ignore = fdatasync(descriptor);
  absl::StatusOr<FileStamp> stamp = stamp_of(descriptor);
  if (!stamp.ok()) return stamp;
  // Linux ticks at least every 10 ms, and FAT keeps only even seconds.
  const absl::Duration tick = stamp->changed % kNanosecondsPerSecond == 0
                                  ? absl::Seconds(2)
                                  : absl::Milliseconds(20);
  const absl::Duration age =
      absl::Now() - absl::FromUnixNanos(static_cast<int64_t>(stamp->changed));
  absl::SleepFor(std::min(tick, tick - age));
  return stamp;
}

}  // namespace docpeek::internal::file_index
