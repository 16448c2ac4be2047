// OrderedScan: runs a scan on several threads, and keeps their results in file
// order.

#ifndef DOCPEEK_SRC_IO_SCAN_ORDERED_SCAN_H_
#define DOCPEEK_SRC_IO_SCAN_ORDERED_SCAN_H_

#include <atomic>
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

// Runs the work of Input::scan(). There is no reader thread. Each worker copies
// its block of the file, if the source has planned one, locks the source in
// turn to find a batch, and then works on it while those bytes are in its own
// cache.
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
  // After run(): whether its error came from the source, and not from the work.
  bool has_failed_in_source() const { return has_failed_in_source_; }

  // Waits until all batches before number `sequence` are done. Returns false if
  // the scan has failed. This implements Batch::wait_for_turn().
  bool wait(uint64_t sequence, const BatchData& batch);

 private:
  // No batch is read while those being worked on hold this many bytes, so that
  // very large records are not held by every thread at once.
  static constexpr size_t kMostBytesInFlight = size_t{4} << 20;

  void work_as(size_t thread, const std::function<void()>& after_first_batch);
  absl::StatusOr<bool> read(BatchData& batch, uint64_t& sequence);
  void report(BatchData& batch) const;
  void fail(absl::Status status);

  Source& source_;
  Signals& signals_;
  std::string_view name_;
  const InputOptions& options_;
  Input::Work work_;

  // Guards `source_`, `next_sequence_` and `is_exhausted_`.
  std::mutex source_mutex_;
  uint64_t next_sequence_ = 0;
  bool is_exhausted_ = false;

  // Guards the rest. The two counts of batches may be watched without it.
  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<uint64_t> filled_ = 0;
  std::atomic<uint64_t> turn_ = 0;
  size_t bytes_in_flight_ = 0;
  absl::Status status_;
  bool has_failed_in_source_ = false;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SCAN_ORDERED_SCAN_H_
