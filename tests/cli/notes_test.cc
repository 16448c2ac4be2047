// Notes on an empty answer, dotted paths through arrays, and UUIDs as text.

#include <string>

#include "docpeek/from_json.h"
#include "gmock/gmock.h"
#include "tests/support/command.h"

namespace docpeek::test {
namespace {

// Expects the command to succeed, print this, and have `note` on standard
// error.
void expect_noted(const std::string& command, const std::string& printed,
                  const std::string& note) {
  const Outcome outcome = shell(command);
  EXPECT_EQ(outcome.exit_code, 0) << command;
  EXPECT_EQ(outcome.out, printed) << command;
  EXPECT_THAT(outcome.err, testing::HasSubstr(note)) << command;
}

class NotesTest : public CommandTest {
 protected:
  static std::string orders() {
    return file(
        from_json(
            GetParam(),
            R"({"n":1,"ts":{"$timestamp":{"t":5,"i":1}},"placed":{"$date":"2024-01-04T00:00:00Z"},"colour\u001b":1,
            "u":{"$uuid":"00112233-4455-6677-8899-aabbccddeeff"},"items":[{"sku":"a"},{"sku":"b"}]})")
            .value());
  }
};
DOCPEEK_TEST_EACH_FORMAT(NotesTest);

TEST_P(NotesTest, ANoteLeavesOutputAndStatusAlone) {
  expect_noted("docpeek count --where '@.ts.t > 2' " + orders(), "0\n",
               "timestamp(");
  expect_noted("docpeek count --where '@.placed > \"2024-01-03\"' " + orders(),
               "0\n", "date(\"2024-01-03\")");
  expect_noted("docpeek cat --csv --fields n,items.sku " + orders(),
               "n,items.sku\r\n1,\r\n", "items[*].sku");
  expect_noted("docpeek get @.n " + orders(), "", "did you mean n?");
  expect_noted("docpeek get itmes " + orders(), "", "did you mean items?");
  expect_noted("docpeek get colour " + orders(), "", R"(["colour\u001b"]?)");
  EXPECT_EQ(out("docpeek count --where '@.ts > timestamp(5, 1)' " + orders()),
            "0\n");
}

TEST_P(NotesTest, OneRecordOnAnyThreadIsEnough) {
  const std::string many =
      file(repeat(bytes(R"({"rate":1})"), 20'000) + bytes(R"({"rare":1})"));
  EXPECT_EQ(out("docpeek count --threads 4 --where '@.rare == 2' " + many),
            "0\n");
}

TEST_P(NotesTest, ADottedPathGoesThroughArrays) {
  EXPECT_EQ(out("docpeek get -r '.items[*].sku' " + orders()), "a\nb\n");
  EXPECT_EQ(out("docpeek cat --fields 'items[-1].sku' " + orders()),
            "{\"items\":[{\"sku\":\"b\"}]}\n");
  EXPECT_EQ(out("docpeek cat --csv --fields 'items[*].sku,items[-1].sku' " +
                orders()),
            "items[*].sku,items[-1].sku\r\n\"[\"\"a\"\",\"\"b\"\"]\",b\r\n");
}

TEST_P(NotesTest, AUuidPrintsAsTextOnRequest) {
  const std::string uuid = "00112233-4455-6677-8899-aabbccddeeff";
  EXPECT_EQ(out("docpeek get u --uuid-text " + orders()),
            R"({"$uuid":")" + uuid + "\"}\n");
  EXPECT_EQ(out("docpeek get -r u --uuid-text --json plain " + orders()),
            uuid + "\n");
  EXPECT_EQ(out("docpeek cat --csv --fields u --uuid-text " + orders()),
            "u\r\n" + uuid + "\r\n");
}

TEST(Notes, OneJsonArrayNamesTheFlag) {
  expect_noted("docpeek count --where '@.n == 1' " +
                   write_file("export.json", R"([{"n":1}])"),
               "0\n", "--unwrap-array");
  EXPECT_EQ(
      shell("docpeek get n " +
            write_file("array.jsonb", encode(Format::kJsonb, R"([{"n":1}])")))
          .err,
      "docpeek: no match in 1 record\ndocpeek: no record read has n; the "
      "record is an array, so write [*].n\n");
}

// Later records of JSON text lose the members that the question does not read.
TEST(Notes, SeeAllTheKeysOfTheFirst200LinesOfJson) {
  std::string lines;
  for (int n = 1; n <= 300; ++n) {
    lines += n == 200 ? R"({"colour":1})" : "{}";
    lines += '\n';
  }
  expect_noted(
      "docpeek count --where '{color: 1}' " + write_file("late.jsonl", lines),
      "0\n", "did you mean colour?");
}

}  // namespace
}  // namespace docpeek::test
