// OrderedScan: runs a scan on several threads, and keeps their results in file
// order.

#ifndef DOCPEEK_SRC_IO_SCAN_ORDERED_SCAN_H_
#define DOCPEEK_SRC_IO_SCAN_ORDERED_SCAN_H_

#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <mutex>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/io.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::io {

// There is no reader thread. Each worker takes the source in turn to find a
// batch, and then works on it while those bytes are in its own cache.
class OrderedScan {
 public:
  OrderedScan(Source& source, Signals& signals, std::string_view name,
              const InputOptions& options, Input::Work work)
      : source_(source),
        signals_(signals),
        name_(name),
        options_(options),
        work_(work) {}

  absl::Status run(size_t threads);

  // See Batch::wait_for_turn().
  bool wait(uint64_t sequence, const BatchData& batch);

 private:
  // A few very large records must not each be held by a thread of their own.
  static constexpr size_t kMostBytesInFlight = size_t{4} << 20;

  void work_as(size_t thread, const std::function<void()>& after_first_batch);
  absl::StatusOr<bool> read(BatchData& batch, uint64_t& sequence);
  void fail(absl::Status status);

  Source& source_;
  Signals& signals_;
  std::string_view name_;
  const InputOptions& options_;
  Input::Work work_;

  std::mutex source_mutex_;  // Guards these, and comes before `mutex_`.
  uint64_t next_sequence_ = 0;
  bool is_exhausted_ = false;

  std::mutex mutex_;  // Guards the rest.
  std::condition_variable changed_;
  uint64_t turn_ = 0;
  size_t bytes_in_flight_ = 0;
  absl::Status status_;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SCAN_ORDERED_SCAN_H_
