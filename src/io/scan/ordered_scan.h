// OrderedScan: runs a scan on several threads, and keeps their results in file
// order.

#ifndef DOCPEEK_SRC_IO_SCAN_ORDERED_SCAN_H_
#define DOCPEEK_SRC_IO_SCAN_ORDERED_SCAN_H_

#include <atomic>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <optional>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/io.h"
#include "src/io/scan/test_schedule.h"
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

  // Returns what ended the scan, or throws it if that was an exception.
  absl::Status run(size_t threads);
  // After run(): whether its error came from the source, and not from the work.
  bool has_failed_in_source() const { return has_failed_in_source_; }

  // Waits until all batches before number `sequence` are done. Returns false if
  // the scan has ended. This implements Batch::wait_for_turn().
  bool wait(uint64_t sequence, const BatchData& batch);

 private:
  // No batch is read while those being worked on hold this many bytes, so that
  // very large records are not held by every thread at once.
  static constexpr size_t kMostBytesInFlight = size_t{4} << 20;

  // What one thread keeps from batch to batch.
  struct Worker {
    size_t thread = 0;
    BatchData batch = {};
    uint64_t sequence = 0;  // The batch's number.
    std::optional<JsonConverter> converter = std::nullopt;
  };

  void work_as(size_t thread, const std::function<void()>& after_first_read);
  bool take_batch(Worker& worker, const std::function<void()>& after_read);
  absl::StatusOr<bool> read(BatchData& batch, uint64_t& sequence);
  absl::Status work_on(Worker& worker);
  void report(BatchData& batch) const;
  void end_with(absl::Status status);
  void end_with(std::exception_ptr thrown);

  Source& source_;
  Signals& signals_;
  std::string_view name_;
  const InputOptions& options_;
  Input::Work work_;
  const TestSchedule schedule_ = TestSchedule::of_process();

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
  absl::Status status_;  // Not OK once the scan has ended early.
  std::exception_ptr thrown_;
  bool has_failed_in_source_ = false;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SCAN_ORDERED_SCAN_H_
