// An exception on any thread of a scan reaches the caller.

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/io.h"
#include "docpeek/mongo.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/support/command.h"
#include "tests/support/schedule.h"

namespace docpeek::test {
namespace {

using ::testing::StrEq;
using ::testing::ThrowsMessage;

std::string forty_documents() {
  std::string bytes;
  for (int n = 1; n <= 40; ++n) {
    bytes += encode(Format::kBson, absl::StrCat("{\"n\":", n, "}"));
  }
  return bytes;
}

absl::Status do_nothing(Batch& /*batch*/, size_t /*thread*/) {
  return absl::OkStatus();
}

TEST(Exceptions, TheFirstInFileOrderIsThrownAfterAllBeforeIt) {
  const std::string bytes = forty_documents();
  for (uint64_t seed = 1; seed <= 20; ++seed) {
    const ScopedSchedule schedule(1, seed);
    Input input = Input::from_bytes(bytes).value();
    uint64_t published = 0;
    const auto work = [&](Batch& batch, size_t /*thread*/) {
      if (batch.number(0) > seed) {
        throw std::runtime_error(std::to_string(batch.number(0)));
      }
      if (batch.wait_for_turn()) ++published;
      return absl::OkStatus();
    };
    EXPECT_THAT([&] { input.scan(4, work).IgnoreError(); },
                ThrowsMessage<std::runtime_error>(std::to_string(seed + 1)));
    EXPECT_EQ(published, seed);
  }
}

TEST(Exceptions, OneAfterAnErrorIsDropped) {
  const std::string bytes = forty_documents();
  const ScopedSchedule schedule(1, 1);
  const absl::Status status =
      Input::from_bytes(bytes)->scan(4, [](Batch& batch, size_t /*thread*/) {
        if (batch.number(0) > 9) throw std::runtime_error("too late");
        return batch.number(0) == 9 ? absl::AbortedError("") : absl::OkStatus();
      });
  EXPECT_TRUE(absl::IsAborted(status));
}

TEST(Exceptions, ComeFromTheOptionsFunctionsToo) {
  const std::string bytes = forty_documents() + "damage" + forty_documents();
  const ScopedSchedule schedule(1, 1);
  int calls = 0;
  InputOptions stopping = {.format = FileFormat::kBson};
  stopping.should_stop = [&]() -> bool {
    if (++calls == 9) throw std::runtime_error("mine");
    return false;
  };
  InputOptions noticing = {.format = FileFormat::kBson, .recover = true};
  noticing.on_notice = [](const Notice&) { throw std::runtime_error("mine"); };
  for (const InputOptions& options : {stopping, noticing}) {
    Input input = Input::from_bytes(bytes, options).value();
    EXPECT_THAT([&] { input.scan(4, do_nothing).IgnoreError(); },
                ThrowsMessage<std::runtime_error>(StrEq("mine")));
  }
}

TEST(Exceptions, PassThroughAPipeline) {
  const std::string bytes = forty_documents();
  for (const char* const stages : {"[]", "{$skip: 1}", "{$sort: {n: 1}}"}) {
    const ScopedSchedule schedule(3, 1);
    Input input = Input::from_bytes(bytes).value();
    const auto take = [](AnyView result) {
      if (result["n"].get<int>() == 20) throw std::runtime_error("mine");
      return absl::OkStatus();
    };
    const auto pipeline = mongo::Pipeline::parse(stages).value();
    EXPECT_THAT([&] { pipeline.run(input, take, 4).IgnoreError(); },
                ThrowsMessage<std::runtime_error>(StrEq("mine")));
  }
}

}  // namespace
}  // namespace docpeek::test
