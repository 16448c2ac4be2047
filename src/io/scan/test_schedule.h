// TestSchedule: lets a test give a small input many batches, and vary the order
// in which the threads of a scan get through them. Neither may change a result.

#ifndef DOCPEEK_SRC_IO_SCAN_TEST_SCHEDULE_H_
#define DOCPEEK_SRC_IO_SCAN_TEST_SCHEDULE_H_

#include <cstddef>
#include <cstdint>

namespace docpeek::internal::io {

struct TestSchedule {
  // The points at which a thread may be held up.
  enum class Point : uint8_t { kBeforeReading, kBeforeWork, kAfterWork };

  // The schedule that each new scan takes. At the start of the process it is
  // read from DOCPEEK_TEST_BATCH_SIZE and DOCPEEK_TEST_SEED. Change it only
  // while no scan runs.
  static TestSchedule& of_process();

  // Sleeps for up to half a millisecond, or not at all. The seed, the batch's
  // number and the point decide.
  void pause(uint64_t batch, Point point) const;

  // Returns the most records in a batch, given the usual limit.
  size_t limit(size_t usual) const {
    return batch_size > 0 && batch_size < usual ? batch_size : usual;
  }

  size_t batch_size = 0;  // The most records in a batch, or 0 for the usual.
  uint64_t seed = 0;      // With 0, no thread is held up.
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SCAN_TEST_SCHEDULE_H_
