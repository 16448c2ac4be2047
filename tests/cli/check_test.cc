// docpeek check, and the command on hostile files.

#include <string>

#include "gmock/gmock.h"
#include "tests/support/command.h"

namespace docpeek::test {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

using CheckTest = CommandTest;
DOCPEEK_TEST_EACH_FORMAT(CheckTest);

TEST_P(CheckTest, IsQuietAboutValidFiles) {
  EXPECT_EQ(out("docpeek check " + sample() + " " + file("")), "");
}

TEST_P(CheckTest, ReportsEachFaultAndGoesOn) {
  const std::string good = bytes(R"({"a":[1,{"b\u001b":"X"}]})");
  std::string bad = good;
  const size_t at = bad.find('X');
  bad[at] = '\xFF';
  const std::string path = file(bad + good + bad + good.substr(0, 1));
  const auto line = [&](size_t record) {
    return path + ": record " + std::to_string(record) +
           R"(: a[1]["b\u001b"]: invalid UTF-8 at byte )" +
           std::to_string((record - 1) * good.size() + at) +
           ": the text is not UTF-8\n";
  };
  const Outcome outcome = shell("docpeek check " + path + " " + path);
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.out, testing::StartsWith(line(1) + line(3) + path +
                                               ": record 4: truncated at"));
  EXPECT_THAT(outcome.err, HasSubstr("6 faults"));
}

TEST_P(CheckTest, NamesTheLimit) {
  for (const std::string limit :
       {"depth", "string-size", "container-size", "record-size"}) {
    const Outcome outcome =
        shell("docpeek check --max-" + limit + " 1 " + sample());
    EXPECT_EQ(outcome.exit_code, 1);
    EXPECT_THAT(outcome.out, HasSubstr("max_" + limit.substr(0, 5)));
  }
}

TEST_P(CheckTest, RefusesAMillionLevelsInLittleMemory) {
  const std::string path = file(nested(GetParam(), 1'000'000));
  const Outcome outcome = shell(cap_memory(1024) + "docpeek check " + path);
  EXPECT_EQ(outcome.exit_code, 1);
  EXPECT_THAT(outcome.out, HasSubstr("too deep"));
}

TEST(Check, RefusesAHugeCountInLittleMemory) {
  const std::string path =
      write_file("count.beve", hex("05 0300000000000040 00"));
  expect_failure(cap_memory(1024) + "docpeek cat " + path, 1,
                 "the count exceeds the bytes that remain");
}

// The command fills the pipe and waits; only then is its file cut.
TEST_P(CheckTest, AFileThatShrinksIsAnError) {
  const std::string line = R"({"text":")" + std::string(1000, 'x') + "\"}";
  for (const char* size : {"0", "20000100"}) {
    const std::string path = file(repeat(bytes(line), 30'000));
    const Outcome outcome =
        shell("{ docpeek cat " + path +
              "; echo \"exit $?\" >&2; } | { read -r _; truncate -s " + size +
              " " + path + "; uniq; }");
    EXPECT_THAT(outcome.err, HasSubstr("the file shrank"));
    EXPECT_THAT(outcome.err, HasSubstr("exit 1"));
    EXPECT_EQ(outcome.out, line + "\n");
  }
}

using CheckRealFiles = OutsideDataTest;

TEST_F(CheckRealFiles, AreValid) {
  EXPECT_EQ(out("docpeek check " + outside("data/*.bson ") +
                outside("data/*.jsonb ") + outside("data/*.beve ") +
                outside("data/mongodump/deep_nested.bson")),
            "");
  EXPECT_THAT(out("docpeek cat " + outside("data/mongodump/deep_nested.bson")),
              Not(testing::IsEmpty()));
}

}  // namespace
}  // namespace docpeek::test
