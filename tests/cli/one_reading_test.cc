// JSON text has one reading, whatever else is on its line and wherever the
// output goes.

#include <string>

#include "gmock/gmock.h"
#include "tests/support/command.h"

namespace docpeek::test {
namespace {

std::string two_lines() {
  const std::string dates =
      R"("a":{"$date":"2020-01-01T00:00:00Z"},"b":{"$date":"2021-01-01T00:00:00Z"})";
  return write_file("two.jsonl",
                    R"({"_id":{"$oid":"650000000000000000000001"},)" + dates +
                        ",\"x\":1.50}\n" +
                        R"({"_id":{"$oid":"650000000000000000000002"},)" +
                        dates + ",\"x\":3.141592653589793238}\n");
}

TEST(OneReading, WhateverNumbersShareTheLine) {
  const std::string file = two_lines();
  EXPECT_EQ(out("docpeek count --where '@.a < @.b' " + file), "2\n");
  EXPECT_EQ(out("docpeek get -r '_id.$oid' " + file),
            "650000000000000000000001\n650000000000000000000002\n");
  EXPECT_EQ(out("docpeek get x " + file), "1.50\n3.141592653589793238\n");
}

class OneReadingTest : public CommandTest {};
DOCPEEK_TEST_EACH_FORMAT(OneReadingTest);

TEST_P(OneReadingTest, WhereverTheOutputGoes) {
  EXPECT_EQ(
      out("docpeek convert --where '@.a < @.b' " + two_lines() + " - --to " +
          format() + " | docpeek count --format " + format()),
      "2\n");
  const std::string numbers = write_file(
      "numbers.json", R"({"i":{"$numberInt":"1"},"l":{"$numberLong":"2"}})");
  for (const std::string mode : {"relaxed", "canonical", "plain"}) {
    const std::string convert = "docpeek convert " + numbers + " - --to " +
                                format() + " --json " + mode;
    EXPECT_EQ(out(convert + " --where @.i"), out(convert)) << mode;
  }
  expect_failure("docpeek convert " +
                     write_file("bad.json", R"({"a":{"x":1,"$oid":"0"}})") +
                     " - --to " + format(),
                 1, "line 1, column 13");
}

TEST_P(OneReadingTest, PeekNamesWhatAWrapperStandsFor) {
  const std::string peek =
      "docpeek convert " +
      write_file("blob.json",
                 R"({"b":{"$binary":{"base64":"AQID","subType":"00"}}})") +
      " - --to " + format() + " | docpeek peek --path b --format " + format();
  EXPECT_THAT(out(peek),
              testing::AllOf(testing::HasSubstr(R"("type":"binary")"),
                             testing::HasSubstr(R"("size":3)")));
}

}  // namespace
}  // namespace docpeek::test
