// A file of JSON Lines is parsed in blocks, and text in memory is not. Both
// must give the same records and the same errors.

#include <array>
#include <cstddef>
#include <random>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/io.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "src/io/bytes/file_block.h"
#include "src/io/input_access.h"
#include "tests/support/files.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

constexpr size_t kBlock = internal::io::FileBlock::kSize;

std::string sound_line(size_t number) {
  return absl::StrCat(R"({"n":)", number,
                      R"(,"id":{"$oid":"46b427a063e083f07527bc77"},"s":"é)",
                      std::string(100 + number % 200, 'x'), "\"}\n");
}

// Sound lines that take exactly `size` bytes.
std::string sound_lines(size_t size) {
  std::string text;
  for (size_t n = 1; text.size() + 500 < size; ++n) text += sound_line(n);
  return absl::StrCat(text, R"({"s":")",
                      std::string(size - text.size() - 9, 'x'), "\"}\n");
}

// Each record's number with its JSON or its error, less the input's name.
std::vector<std::string> lines_read(Input input, size_t threads) {
  std::vector<std::string> found;
  const absl::Status status = input.scan(threads, [&](Batch& batch, size_t) {
    EXPECT_TRUE(batch.wait_for_turn());
    for (size_t i = 0; i < batch.records().size(); ++i) {
      const AnyView record = batch.records()[i];
      const std::string text =
          record.ok()
              ? absl::StrCat("record ", batch.number(i), ": ", json(record))
              : std::string(batch.explain(i, record.error()).message());
      found.push_back(text.substr(text.find("record ")));
    }
    return absl::OkStatus();
  });
  EXPECT_TRUE(status.ok()) << status;
  EXPECT_TRUE(input.at_end());
  return found;
}

void expect_same_from_file(const std::string& text, InputOptions options = {}) {
  options.format = FileFormat::kJson;
  const std::vector<std::string> expected =
      lines_read(Input::from_bytes(text, options).value(), 1);
  const std::string path = write_file("lines.jsonl", text);
  for (const size_t threads : {1U, 3U}) {
    const std::vector<std::string> found =
        lines_read(Input::open(path, options).value(), threads);
    ASSERT_EQ(found.size(), expected.size());
    for (size_t i = 0; i < found.size(); ++i) ASSERT_EQ(found[i], expected[i]);
  }
}

constexpr std::array<std::string_view, 15> kOddLines = {
    "\n",
    "{}\r\n",
    "  {\"a\":1} \n",
    "{\"a\":1}{\"a\":2} 3\n",
    "{\"a\":\t1}\n",
    "{\n  \"a\": [\n{\"b\":1}\n  ]\n}\n",
    "[\n{\"a\":1},\n{\"a\":2}\n]\n",
    "{\"a\":[\n",
    "{\"a\":\"cut\n",
    "{\"é\":01}\n",
    "{\"a\":{\"$oid\":\"zz\"}}\n",
    "{\"a\":\"\\ud800\xFF\"}\n",
    "{\"$numberLong\":\"5\"}\n",
    "[INFO] started\n",
    "\xEF\xBB\xBF"};

TEST(JsonLines, OddLinesAmongSoundOnes) {
  std::mt19937 random(1);
  std::string text = sound_lines(kBlock + 1000);
  while (text.size() < 4 * kBlock) {
    if (random() % 4 == 0) {
      text += kOddLines.at(random() % kOddLines.size());
    } else {
      text += sound_line(text.size());
    }
  }
  expect_same_from_file(text);
  expect_same_from_file(text, {.unwrap_array = true});
  expect_same_from_file(text, {.json_as = Format::kBson});
  expect_same_from_file(text, {.max_record_size = 300});
}

TEST(JsonLines, OddLinesAtTheEdgesOfBlocks) {
  for (const size_t shift : {0U, 1U, 3U}) {
    std::string text = sound_lines(2 * kBlock - shift);
    for (const size_t odd : {1U, 5U, 7U}) {
      text += kOddLines.at(odd);
      text += sound_lines(kBlock - kOddLines.at(odd).size());
    }
    expect_same_from_file(text + "\n \n");
  }
}

TEST(JsonLines, ALineMayBeLongerThanBlocksAndTheLastMayNotEnd) {
  expect_same_from_file(absl::StrCat(sound_lines(kBlock + 1000), R"({"s":")",
                                     std::string(3 * kBlock, 'x'), "\"}\n",
                                     sound_lines(1000), "{\"é\" 1}\n{}"));
}

TEST(JsonLines, MembersThatAreNotReadAreLeftOutButChecked) {
  const std::string text = absl::StrCat(
      sound_lines(3 * kBlock), R"({"s":1,"n":1,"\u006e":[2],"s":2})", "\n",
      R"({"n":1,"id":{"$oid":"zz"}})", "\n[{\"s\":1}]\n", sound_lines(1000));
  const std::string path = write_file("keys.jsonl", text);
  for (const bool is_file : {true, false}) {
    const auto read = [&](bool names_keys) {
      const InputOptions options = {.format = FileFormat::kJson};
      Input input = (is_file ? Input::open(path, options)
                             : Input::from_bytes(text, options))
                        .value();
      if (names_keys) internal::io::InputAccess::read_only_keys(input, {"n"});
      return lines_read(std::move(input), 2);
    };
    const std::vector<std::string> whole = read(false);
    const std::vector<std::string> found = read(true);
    ASSERT_EQ(found.size(), whole.size());
    EXPECT_EQ(found[199], whole[199]);
    EXPECT_EQ(found[200], R"(record 201: {"n":201})");
    EXPECT_EQ(found[2000], R"(record 2001: {"n":2001})");

    size_t bad = 0;
    while (whole.at(bad).find("expected") == std::string::npos) ++bad;
    EXPECT_THAT(found[bad - 1], testing::EndsWith(R"({"n":1,"n":[2]})"));
    EXPECT_EQ(found[bad], whole[bad]);
    EXPECT_THAT(found[bad + 1], testing::EndsWith(R"([{"s":1}])"));
  }
}

}  // namespace
}  // namespace docpeek::test
