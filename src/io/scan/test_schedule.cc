#include "src/io/scan/test_schedule.h"

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <thread>

#include "absl/strings/numbers.h"

namespace docpeek::internal::io {
namespace {

template <class Number>
Number number_in_environment(const char* name) noexcept {
  const char* const text = std::getenv(name);
  Number number = 0;
  return text != nullptr && absl::SimpleAtoi(text, &number) ? number : 0;
}

// It is read this early, because getenv() is unsafe beside other threads.
TestSchedule schedule_of_process = {
    number_in_environment<size_t>("DOCPEEK_TEST_BATCH_SIZE"),
    number_in_environment<uint64_t>("DOCPEEK_TEST_SEED")};

}  // namespace

TestSchedule& TestSchedule::of_process() { return schedule_of_process; }

void TestSchedule::pause(uint64_t batch, Point point) const {
  constexpr uint64_t kOddMultiplier = 0x9E3779B97F4A7C15;
  constexpr uint64_t kMaxMicroseconds = 500;
  if (seed == 0) return;
  uint64_t mixed = 0;
  for (const uint64_t part : {seed, batch, static_cast<uint64_t>(point)}) {
    mixed = (mixed + part + 1) * kOddMultiplier;
    mixed ^= mixed >> 32;
  }
  // Pausing at one point in four lets the other threads overtake.
  if (mixed % 4 == 0) {
    std::this_thread::sleep_for(
        std::chrono::microseconds(mixed / 4 % kMaxMicroseconds));
  }
}

}  // namespace docpeek::internal::io
