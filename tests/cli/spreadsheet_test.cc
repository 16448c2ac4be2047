// CSV on its way to a spreadsheet, and the formats that the command hands on.

#include <string>

#include "gmock/gmock.h"
#include "tests/support/command.h"

namespace docpeek::test {

namespace {

TEST(Spreadsheet, FlattensAndCountsTheGuardedRowsOfEveryThread) {
  const std::string path = write_file(
      "phones.json",
      repeat(R"({"u":{"tel":"+49 30","fax":"+1"}}{"u":null})", 40'000));
  expect_failure(
      "docpeek cat --csv --flatten --threads 4 " + path + " | sort -u", 0,
      "in 40000 rows, text that a spreadsheet would run",
      "'+49 30,'+1\r\n,\r\nu.tel,u.fax\r\n");
  EXPECT_EQ(out("docpeek find {} --limit 1 --csv --flatten --fields u "
                "--allow-formulas " +
                path),
            "u.tel,u.fax\r\n+49 30,+1\r\n");
  EXPECT_EQ(
      out(R"(echo '{"u":{"n":{"$numberLong":"5"}}}' | docpeek cat --csv --flatten)"),
      "u.n\r\n5\r\n");
  EXPECT_EQ(
      out(R"(echo '{"a":{"x":1,"y":2},"b":3}' | docpeek cat --csv --flatten --fields a.x,b,a,b)"),
      "a.x,b,a.y\r\n1,3,2\r\n");
  expect_failure("docpeek find {} --flatten " + path, 2, "needs CSV output");
  expect_failure("docpeek convert --flatten --to bson " + path + " -", 2,
                 "needs CSV output");
}

TEST(Spreadsheet, AnEmptyAnswerHasTheHeaderThatItImplies) {
  EXPECT_EQ(
      shell("docpeek aggregate --csv '[{$skip: 9}, {$group: {_id: 1, n: {$sum: "
            "1}, m: {$sum: 1}}}, {$unset: \"m\"}]' examples/sample.bson")
          .out,
      "_id,n\r\n");
}

TEST(Spreadsheet, CsvIsNamedAndRefused) {
  for (const char* const text :
       {"_id,name\nObjectId(65f1a2b00000000000000001),heron\n",
        "name,tags[*]\r\nheron,\"[1,2]\"\r\n"}) {
    const std::string path = write_file("export", text);
    for (const std::string& command :
         {"docpeek cat " + path, "docpeek cat --lenient " + path,
          "gzip < " + path + " | docpeek cat"}) {
      expect_failure(command, 1, "seems to be CSV");
    }
  }
  expect_failure("docpeek cat " + write_file("one.csv", "name\nheron\n"), 1,
                 "mongoexport --type=json");
  EXPECT_EQ(out("docpeek count " + write_file("said", repeat(R"("\"a, b\"")"
                                                             "\n",
                                                             2))),
            "2\n");
  EXPECT_EQ(out("docpeek count " + write_file("json.csv", "[1,2]\n[1,2]\n")),
            "2\n");
}

TEST(Spreadsheet, ParquetGetsTheCommandThatWritesIt) {
  expect_failure(
      "docpeek convert examples/backup 'my y.parquet' --ns members", 2,
      "python -m docpeek examples/backup 'my y.parquet' --ns members");
}

}  // namespace

}  // namespace docpeek::test
