// JSONPath, --where, --fields, --csv and schema.

#include <string>

#include "gmock/gmock.h"
#include "tests/support/command.h"

namespace docpeek::test {
namespace {

using ::testing::HasSubstr;

using CliQueryTest = CommandTest;
DOCPEEK_TEST_EACH_FORMAT(CliQueryTest);

TEST_P(CliQueryTest, GetPrintsEveryMatch) {
  const std::string path =
      file(bytes(R"({"a":[1,2,3],"k":"x"})") + bytes(R"({"a":[4],"k":"y"})"));
  EXPECT_EQ(out("docpeek get '$.a[?@ > 1]' " + path), "2\n3\n4\n");
  EXPECT_EQ(out("docpeek get --limit 2 '$.a.*' " + path), "1\n2\n");
  EXPECT_EQ(out("docpeek get -r k --where '@.a[0] == 4' " + path), "y\n");
  EXPECT_EQ(out("docpeek count --where 'length(@.a) > 1' " + path), "1\n");
  EXPECT_EQ(out("docpeek count --where '@.none' " + path), "0\n");
  expect_failure("docpeek cat --where '@.none' " + path, 0,
                 "no match in 2 records");
}

TEST_P(CliQueryTest, ABlowUpPrintsNothingOfItsRecord) {
  expect_failure("docpeek get '$..*..*..*..*' " + file(nested(GetParam(), 500)),
                 1, "budget");
}

TEST_P(CliQueryTest, FieldsKeepTheirNesting) {
  const std::string path =
      file(bytes(R"({"a":1,"b":{"c":2,"d":3},"e,f":4})") + bytes(R"({"b":5})"));
  EXPECT_EQ(out(R"(docpeek cat --fields 'b.c, a,["e,f"]' )" + path),
            R"({"b":{"c":2},"a":1,"e,f":4})"
            "\n{}\n");
}

TEST_P(CliQueryTest, CsvQuotesAndDisarms) {
  const std::string path =
      file(bytes(R"j({"=t":"=1+1","n":-5,"s":"a,\"b\"\n","o":{"x":[1]}})j") +
           bytes(R"({"n":null,"=t":" @x","s":"","late":true})"));
  expect_failure(
      "docpeek cat --csv " + path, 0, "in 2 rows, text that",
      "'=t,n,s,o,late\r\n'=1+1,-5,\"a,\"\"b\"\"\n\",\"{\"\"x\"\":[1]}\","
      "\r\n' @x,,\"\",,true\r\n");
  EXPECT_EQ(
      out("docpeek cat --csv --allow-formulas --fields '=t,o.x[0]' " + path),
      "=t,o.x[0]\r\n=1+1,1\r\n @x,\r\n");
  EXPECT_EQ(out("docpeek cat --csv --fields n " + path), "n\r\n-5\r\n\"\"\r\n");
}

TEST_P(CliQueryTest, CsvNeverDropsAKeyInSilence) {
  const std::string path =
      file(repeat(bytes(R"({"a":1})"), 10'000) + bytes(R"({"b":2})"));
  expect_failure("docpeek cat --csv " + path, 1,
                 "record 10001: b: ", "a\r\n" + repeat("1\r\n", 10'000));
}

TEST_P(CliQueryTest, SchemaCountsPathsAndTypes) {
  const std::string path =
      file(bytes(R"({"b":[1,2.5],"a \u001b":{"x":null}})") +
           bytes(R"({"b":"text"})"));
  EXPECT_EQ(out("docpeek schema " + path),
            R"({"path":"$","count":2,"types":{"object":2}}
{"path":"$.b","count":2,"types":{"string":1,"array":1}}
{"path":"$.b[*]","count":2,"types":{"integer":1,"float":1}}
{"path":"$['a \\u001b']","count":1,"types":{"object":1}}
{"path":"$['a \\u001b'].x","count":1,"types":{"null":1}}
)");
}

TEST(CliQuery, SchemaCountsIdsTogether) {
  EXPECT_EQ(
      out(R"(seq 100000 | sed 's/.*/{"by_id":{"u&":{"n":1,"seen":{"d&":true}}}}/' | docpeek schema)"),
      R"({"path":"$","count":100000,"types":{"object":100000}}
{"path":"$.by_id","count":100000,"types":{"object":100000}}
{"path":"$.by_id.*","count":100000,"types":{"object":100000}}
{"path":"$.by_id.*.n","count":100000,"types":{"integer":100000}}
{"path":"$.by_id.*.seen","count":100000,"types":{"object":100000}}
{"path":"$.by_id.*.seen.*","count":100000,"types":{"bool":100000}}
)");
}

TEST(CliQuery, DrawsACaretUnderASyntaxError) {
  expect_failure(
      "docpeek get '$.é[?@.a = 1]'", 2,
      "column 10: expected == to compare\n  $.é[?@.a = 1]\n           ^\n");
  expect_failure("docpeek count --where 'pop > 1'", 2, "  pop > 1\n  ^\n");
}

TEST(CliQuery, CsvPrintsBsonTypesPlainly) {
  EXPECT_EQ(
      out(R"(echo '{"d":{"$date":"2020-01-31T00:00:00Z"},"n":{"$numberDouble":"NaN"}}' | docpeek cat --csv)"),
      "d,n\r\n2020-01-31T00:00:00Z,NaN\r\n");
}

using CliQueryRealFiles = OutsideDataTest;

TEST_F(CliQueryRealFiles, AgreeWithJq) {
  const std::string expected =
      out(R"(jq -s 'map(select(.pop > 50000 and .state == "NY")) | length' )" +
          outside("data/zips.jsonl"));
  for (const char* file :
       {"zips.bson", "zips.jsonb", "zips.beve", "zips.jsonl"}) {
    EXPECT_EQ(
        out(R"(docpeek count --where '@.pop > 50000 && @.state == "NY"' )" +
            outside("data/") + file),
        expected);
    EXPECT_THAT(
        out(R"j(docpeek get city --where '@._id == oid("5c8eccc1caa187d17ca6ed16")' )j" +
            outside("data/") + file),
        HasSubstr("ALPINE"));
  }
}

}  // namespace
}  // namespace docpeek::test
