// Input, as a program uses it. The command's tests cover the kinds of file.

#include "docpeek/io.h"

#include <algorithm>
#include <atomic>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/time/clock.h"
#include "gmock/gmock.h"
#include "tests/support/command.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using ::testing::HasSubstr;

class InputTest : public CommandTest {
 protected:
  // {"n":0} to {"n":99}, again and again.
  static std::string many(size_t hundreds) {
    std::string hundred;
    for (int n = 0; n < 100; ++n) {
      hundred += bytes(R"({"n":)" + std::to_string(n) + "}");
    }
    return repeat(hundred, hundreds);
  }
};
DOCPEEK_TEST_EACH_FORMAT(InputTest);

TEST_P(InputTest, ThreadsPublishInFileOrder) {
  Input input = Input::open(file(many(1000))).value();
  uint64_t next = 0;
  constexpr size_t kAllFour = 0b1111;
  std::atomic<size_t> threads_seen = 0;
  const absl::Status status = input.scan(4, [&](Batch& batch, size_t thread) {
    threads_seen |= size_t{1} << thread;
    // The first batch holds up the others, so each thread must take its own.
    const absl::Time deadline = absl::Now() + absl::Seconds(30);
    while (batch.number(0) == 1 && threads_seen != kAllFour &&
           absl::Now() < deadline) {
      absl::SleepFor(absl::Milliseconds(1));
    }
    std::vector<uint64_t> numbers;
    for (const AnyView record : batch.records()) {
      numbers.push_back(*record["n"].get<uint64_t>());
    }
    EXPECT_TRUE(batch.wait_for_turn());
    EXPECT_EQ(batch.number(0), next + 1);
    EXPECT_TRUE(std::ranges::all_of(
        numbers, [&](uint64_t n) { return n == next++ % 100; }));
    return absl::OkStatus();
  });
  EXPECT_TRUE(status.ok());
  EXPECT_EQ(next, 100'000);
  EXPECT_EQ(threads_seen, kAllFour);
  EXPECT_EQ(input.progress(), 1.0);
}

TEST_P(InputTest, TheFirstErrorInFileOrderWins) {
  uint64_t published = 0;
  const absl::Status status =
      Input::open(file(many(1000)))
          ->scan(4, [&](Batch& batch, size_t /*thread*/) {
            if (batch.number(0) > 20'000) {
              return absl::AbortedError(std::to_string(batch.number(0)));
            }
            if (batch.wait_for_turn()) published += batch.records().size();
            return absl::OkStatus();
          });
  EXPECT_EQ(status, absl::AbortedError(std::to_string(published + 1)));
}

TEST_P(InputTest, ForEachGivesWholeRecordsAndThenTheCut) {
  const std::string all = many(1);
  const std::string_view cut = std::string_view(all).substr(0, all.size() - 1);
  Input input = Input::from_bytes(cut).value();
  EXPECT_EQ(input.format_name(), format());
  int records = 0;
  const auto count = [&](AnyView /*record*/) {
    ++records;
    return absl::OkStatus();
  };
  EXPECT_THAT(std::string(input.for_each(count).message()),
              testing::AllOf(HasSubstr("record 100: "),
                             HasSubstr("1 byte is missing")));
  EXPECT_EQ(records, 99);
  EXPECT_TRUE(absl::IsFailedPrecondition(input.for_each(count)));
}

// The lost bytes read as zeros, which gzip allows after its last member.
TEST_P(InputTest, ACompressedFileThatShrinksIsAnError) {
  const std::string member = out("gzip < " + file(many(1000)));
  const std::string path = file(member + member);
  Input input = Input::open(path, {.catch_sigbus = true}).value();
  std::filesystem::resize_file(path, member.size());
  const absl::Status status =
      input.for_each([](AnyView /*record*/) { return absl::OkStatus(); });
  EXPECT_THAT(std::string(status.message()), HasSubstr("the file shrank"));
}

TEST_P(InputTest, PartsAreEvenAndTogetherTheWhole) {
  const std::string all = many(100);
  const std::vector<FileRange> parts = split(file(all), 7).value();
  ASSERT_EQ(parts.size(), 7);
  uint64_t end = 0;
  for (const FileRange& part : parts) {
    EXPECT_EQ(part.begin, std::exchange(end, part.end));
    EXPECT_NEAR(part.end - part.begin, all.size() / 7.0, 20);
  }
  EXPECT_EQ(end, all.size());
}

TEST(ArchiveSignature, IsOnlyTextInAnotherFormat) {
  const std::string after_a_line = "ab\nm\xE2\x99\x81";
  const auto count = [](const std::string& bytes, const InputOptions& options) {
    size_t records = 0;
    absl::StatusOr<Input> input = Input::from_bytes(bytes, options);
    if (!input.ok()) return records;
    const absl::Status status = input->for_each([&](AnyView /*record*/) {
      ++records;
      return absl::OkStatus();
    });
    return status.ok() ? records : 0;
  };
  // A "z" is JSONB's header for seven bytes of raw text.
  EXPECT_EQ(count("z" + after_a_line, {.format = FileFormat::kJsonb}), 1U);
  EXPECT_EQ(count("/*" + after_a_line + "*/ {}", {.lenient = true}), 1U);
}

TEST(FileNames, LoseTheirCompressionSuffix) {
  EXPECT_EQ(without_compression_suffix("a.bson.GZ"), "a.bson");
  EXPECT_EQ(without_compression_suffix("a.json.zstd"), "a.json");
  EXPECT_EQ(without_compression_suffix("a.gz.bson"), "a.gz.bson");
}

}  // namespace
}  // namespace docpeek::test
