// A mongo::Pipeline over an Input, on several threads.

#include <cstddef>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/io.h"
#include "docpeek/mongo.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

std::string run_on_threads(const char* stages, size_t threads) {
  std::string lines;
  for (int n = 1; n <= 12'000; ++n) {
    absl::StrAppend(&lines, "{\"n\":", n, "}\n");
  }
  Input input = Input::from_bytes(lines, {.format = FileFormat::kJson}).value();
  std::string text;
  const auto print = [&](AnyView result) {
    text += json(result);
    return absl::OkStatus();
  };
  const absl::Status status =
      mongo::Pipeline::parse(stages)->run(input, print, threads);
  return text + std::string(status.message());
}

TEST(PipelineOverInput, GivesResultsInOrderOnAnyNumberOfThreads) {
  for (const size_t threads : {1, 4}) {
    EXPECT_EQ(run_on_threads("{$match: {n: {$mod: [4000, 0]}}}", threads),
              R"({"n":4000}{"n":8000}{"n":12000})");
    EXPECT_EQ(run_on_threads("[{$skip: 4095}, {$limit: 2}, {$group: {_id: 1, "
                             "p: {$push: '$n'}}}]",
                             threads),
              R"({"_id":1,"p":[4096,4097]})");
    EXPECT_EQ(
        run_on_threads("{$group: {_id: 1, s: {$sum: '$n'}, l: {$last: '$n'}}}",
                       threads),
        R"({"_id":1,"s":72006000,"l":12000})");
    EXPECT_THAT(run_on_threads("[{$match: {n: {$gt: 4998}}}, {$project: {q: "
                               "{$mod: [1, {$mod: ['$n', 5000]}]}}}]",
                               threads),
                testing::MatchesRegex(
                    R"(\{"q":1\}.*record 5000: stage 2 .*divide by zero)"));
  }
}

}  // namespace
}  // namespace docpeek::test
