// Gives the scans of a test small batches, and threads that overtake each
// other.

#ifndef DOCPEEK_TESTS_SUPPORT_SCHEDULE_H_
#define DOCPEEK_TESTS_SUPPORT_SCHEDULE_H_

#include <cstddef>
#include <cstdint>
#include <utility>

#include "src/io/scan/test_schedule.h"

namespace docpeek::test {

// Holds for the scans that begin while it exists.
class ScopedSchedule {
 public:
  ScopedSchedule(size_t batch_size, uint64_t seed)
      : earlier_(std::exchange(Schedule::of_process(), {batch_size, seed})) {}
  ScopedSchedule(const ScopedSchedule&) = delete;
  ScopedSchedule& operator=(const ScopedSchedule&) = delete;
  ~ScopedSchedule() { Schedule::of_process() = earlier_; }

 private:
  using Schedule = internal::io::TestSchedule;

  Schedule earlier_;
};

}  // namespace docpeek::test

#endif  // DOCPEEK_TESTS_SUPPORT_SCHEDULE_H_
