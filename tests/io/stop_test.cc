// The ways in which a scan ends early, on threads that overtake each other.

#include "docpeek/stop.h"

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/io.h"
#include "docpeek/mongo.h"
#include "gtest/gtest.h"
#include "tests/support/schedule.h"

namespace docpeek::test {
namespace {

Input open_sixty_records(InputOptions options = {}) {
  static const std::string lines = [] {
    std::string all;
    for (int n = 1; n <= 60; ++n) absl::StrAppend(&all, "{\"n\":", n, "}\n");
    return all;
  }();
  options.format = FileFormat::kJson;
  return Input::from_bytes(lines, options).value();
}

TEST(Stop, IsCancelledAndTellsWhy) {
  for (const Stop reason : {Stop::kEnough, Stop::kReaderGone, Stop::kScanEnded,
                            Stop::kInterrupted}) {
    EXPECT_TRUE(absl::IsCancelled(stopped(reason)));
    EXPECT_EQ(stop_of(stopped(reason)), reason);
  }
  EXPECT_EQ(stop_of(absl::CancelledError()), std::nullopt);
  EXPECT_EQ(stop_of(absl::OkStatus()), std::nullopt);
}

TEST(Stop, TheScheduleMakesSmallBatchesThatOvertakeEachOther) {
  const ScopedSchedule schedule(2, 1);
  std::atomic<uint64_t> latest = 0;
  std::atomic<int> batches = 0;
  std::atomic<int> overtaken = 0;
  const auto work = [&](Batch& batch, size_t /*thread*/) {
    ++batches;
    if (latest.exchange(batch.number(0)) > batch.number(0)) ++overtaken;
    return absl::OkStatus();
  };
  // How threads run is not up to the schedule alone, so it has many tries.
  int scans = 0;
  for (; scans < 1000 && overtaken == 0; ++scans) {
    latest = 0;
    ASSERT_TRUE(open_sixty_records().scan(4, work).ok());
  }
  EXPECT_EQ(batches, 30 * scans);
  EXPECT_GT(overtaken, 0);
}

TEST(Stop, TheScanReturnsTheFirstInFileOrder) {
  for (uint64_t seed = 1; seed <= 10; ++seed) {
    const ScopedSchedule schedule(3, seed);
    uint64_t published = 0;
    const absl::Status status =
        open_sixty_records().scan(4, [&](Batch& batch, size_t /*thread*/) {
          if (batch.number(0) > 30) return absl::DataLossError("too late");
          if (!batch.wait_for_turn()) return stopped(Stop::kScanEnded);
          published += batch.records().size();
          return published < 27 ? absl::OkStatus()
                                : batch.name_record(0, stopped(Stop::kEnough));
        });
    EXPECT_EQ(stop_of(status), Stop::kEnough) << status;
    EXPECT_EQ(published, 27U);
  }
}

TEST(Stop, ShouldStopInterrupts) {
  Input input = open_sixty_records({.should_stop = [] { return true; }});
  EXPECT_EQ(stop_of(input.for_each([](AnyView) { return absl::OkStatus(); })),
            Stop::kInterrupted);
}

TEST(Stop, ALaneTellsALimitFromALostTurn) {
  const auto pipeline = mongo::Pipeline::parse("{$limit: 1}").value();
  const std::string empty("\5\0\0\0\0", 5);
  for (const bool gets_turn : {true, false}) {
    mongo::Execution execution(pipeline,
                               [](AnyView) { return absl::OkStatus(); });
    mongo::Execution::Lane lane(execution, [&] { return gets_turn; });
    const Stop reason = gets_turn ? Stop::kEnough : Stop::kScanEnded;
    EXPECT_EQ(stop_of(lane.add(BsonView(empty))), reason);
    EXPECT_EQ(stop_of(lane.flush()), reason);
  }
}

TEST(Stop, ACallersOwnCancellationIsNoLimit) {
  const ScopedSchedule schedule(3, 1);
  Input input = open_sixty_records();
  const absl::Status status =
      mongo::Pipeline::parse("{$limit: 1}")
          ->run(input, [](AnyView) { return absl::CancelledError("mine"); }, 4);
  EXPECT_TRUE(absl::IsCancelled(status));
  EXPECT_EQ(stop_of(status), std::nullopt);
}

}  // namespace
}  // namespace docpeek::test
