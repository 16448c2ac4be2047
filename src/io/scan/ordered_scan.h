// OrderedScan: runs a scan on several threads, and keeps their results in file
// order.

#ifndef DOCPEEK_SRC_IO_SCAN_ORDERED_SCAN_H_
#define DOCPEEK_SRC_IO_SCAN_ORDERED_SCAN_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <string_view>

#include "absl/base/thread_annotations.h"
#include "absl/status/status.h"
#include "docpeek/io.h"
#include "src/io/expand/expander_chain.h"
#include "src/io/expand/unwrapping.h"
#include "src/io/scan/test_schedule.h"
#include "src/io/sources/source.h"
#include "src/platform/mutex.h"

namespace docpeek::internal::io {

// Runs the work of Input::scan(). There is no reader thread. Each thread copies
// its block of the file, if the source has planned one, locks the source in
// turn to find a batch, and then expands it and works on it while those bytes
// are in its own cache.
//
// Batches are numbered in file order. A batch has *its turn* once the work on
// all earlier ones has returned.
class OrderedScan {
 public:
  // How a scan has ended.
  struct Outcome {
    absl::Status status;
    bool is_from_source = false;  // The error is the source's, not the work's.
    bool has_rows_left = false;  // Some rows of a batch never came to the work.
  };

  OrderedScan(Source& source, Signals& signals, std::string_view name,
              const InputOptions& options, Unwrapping unwrapping,
              Input::Work work)
      : signals_(signals),
        name_(name),
        options_(options),
        unwrapping_(unwrapping),
        work_(work),
        source_(source) {}

  // If an exception has ended the scan, this throws it.
  Outcome run(size_t threads);

  // Waits for the turn of the batch with the number `sequence`. Returns false
  // if the scan has ended. This implements Batch::wait_for_turn().
  bool wait(uint64_t sequence, const BatchData& batch)
      ABSL_LOCKS_EXCLUDED(mutex_);

 private:
  // No batch is read while those being worked on hold this many bytes, so that
  // very large records are not held by every thread at once.
  static constexpr size_t kMaxBytesInFlight = size_t{4} << 20;

  // What one thread keeps from batch to batch.
  struct ThreadState {
    size_t thread;
    ExpanderChain expanders;
    BatchData batch = {};
    uint64_t sequence = 0;  // The batch's number.
    bool has_rows_left = false;
  };

  void run_thread(size_t thread, const std::function<void()>& after_first_read);
  bool take_batch(ThreadState& state, const std::function<void()>& after_read);
  absl::StatusOr<bool> read(BatchData& batch, uint64_t& sequence);
  absl::Status work_on(ThreadState& state);
  absl::Status check_for_stop() ABSL_LOCKS_EXCLUDED(source_mutex_);
  void report(BatchData& batch) const;
  void end_with(absl::Status status) ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  void end_with(std::exception_ptr thrown)
      ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_);
  bool has_ended() const ABSL_EXCLUSIVE_LOCKS_REQUIRED(mutex_) {
    return !outcome_.status.ok();
  }

  Signals& signals_;
  std::string_view name_;
  const InputOptions& options_;
  Unwrapping unwrapping_;
  Input::Work work_;
  const TestSchedule schedule_ = TestSchedule::of_process();

  // This is also held for Source::plan() and Source::next(). Source::load()
  // runs without it.
  Mutex source_mutex_;
  Source& source_;
  uint64_t next_sequence_ ABSL_GUARDED_BY(source_mutex_) = 0;
  bool is_exhausted_ ABSL_GUARDED_BY(source_mutex_) = false;

  Mutex mutex_;
  CondVar changed_;
  // How many batches have been read, and how many have had their turn. They
  // change under `mutex_`, and a spinning thread reads them without it.
  std::atomic<uint64_t> filled_ = 0;
  std::atomic<uint64_t> turn_ = 0;
  size_t bytes_in_flight_ ABSL_GUARDED_BY(mutex_) = 0;
  Outcome outcome_ ABSL_GUARDED_BY(mutex_);
  std::exception_ptr thrown_ ABSL_GUARDED_BY(mutex_);
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SCAN_ORDERED_SCAN_H_
