// find, aggregate, and --where in MongoDB's language.

#include <string>

#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/support/command.h"
#include "tests/support/files.h"

namespace docpeek::test {
namespace {

using MongoCommand = CommandTest;
DOCPEEK_TEST_EACH_FORMAT(MongoCommand);

TEST_P(MongoCommand, FindFiltersSortsSkipsLimitsAndProjects) {
  EXPECT_EQ(out("docpeek find '{score: {$exists: true}}' --sort '{visits: -1}' "
                "--skip 1 --limit 1 "
                "--project '{_id: 0, \"user.name\": 1}' " +
                sample()),
            "{\"user\":{\"name\":\"żuraw\"}}\n");
  EXPECT_EQ(out("docpeek find '{}' --limit 0 " + sample()),
            out("docpeek cat " + sample()));
}

TEST_P(MongoCommand, WhereTakesAFilterOnEveryVerb) {
  for (const std::string verb :
       {"get user", "cat", "count", "peek", "check", "schema", "find {}",
        "aggregate '{$count: \"n\"}'"}) {
    EXPECT_EQ(
        out("docpeek " + verb + " --where ' {visits: {$gt: 2}}' " + sample()),
        out("docpeek " + verb + " --where '@.visits > 2' " + sample()));
  }
  EXPECT_EQ(
      out("docpeek convert --where '{\"user.tags\": \"guest\"}' --to bson " +
          sample() + " - | docpeek count --format bson"),
      "1\n");
}

TEST_P(MongoCommand, AnArrayOfObjectsIsItsElements) {
  const std::string text = R"([{"a":1},{"a":2}])";
  const std::string input = GetParam() == Format::kBson
                                ? write_file("array.json", text)
                                : file(bytes(text));
  EXPECT_EQ(out("docpeek find '{a: 2}' " + input), "{\"a\":2}\n");
  EXPECT_EQ(out("docpeek aggregate '{$count: \"n\"}' " + input + " " + input),
            "{\"n\":4}\n");
}

TEST_P(MongoCommand, OutWritesWhatConvertCan) {
  for (const std::string name : {"r.bson", "r.jsonb.gz", "r.beve", "r.json"}) {
    const std::string path = write_file(name, "");
    out("docpeek find '{}' --sort '{visits: 1}' --out " + path + " " +
        sample());
    EXPECT_EQ(out("docpeek cat " + path),
              out("docpeek find '{}' --sort '{visits: 1}' " + sample()));
  }
  EXPECT_EQ(out("docpeek aggregate '{$count: \"n\"}' --csv " + sample()),
            out("echo '{\"n\":3}' | docpeek cat --csv"));
}

TEST_P(MongoCommand, AnErrorWhileEvaluatingNamesTheRecordAndLeavesTheOldFile) {
  const std::string old = write_file("old.json", "old");
  expect_failure(
      "docpeek aggregate '{$set: {r: {$divide: [1, \"$visits\"]}}}' --out " +
          old + " " + sample(),
      1, "record 2: stage 1 ($set): $divide cannot divide by zero");
  EXPECT_EQ(read_file(old), "old");
  expect_failure(
      "docpeek count --where '{$expr: {$size: \"$visits\"}}' " + sample(), 1,
      "record 1: ");
}

TEST_P(MongoCommand, NotesExplainAnEmptyAnswer) {
  expect_failure(
      "docpeek find '{at: {$gt: \"2024-03-14\"}}' " + sample(), 0,
      "at is a datetime, and never text; write ISODate('2024-03-14')");
  expect_failure(
      "docpeek aggregate '[{$group: {_id: 1, n: {$sum: \"$visit\"}}}]' " +
          sample(),
      0, "no record read has visit; did you mean visits?",
      "{\"_id\":1,\"n\":0}\n");
  expect_failure(
      "docpeek aggregate '[{$count: \"n\"}, {$match: {m: 1}}]' " + sample(), 0,
      "stage 2 ($match) reads m, but after stage 1 ($count) the fields are: n");
}

TEST_P(MongoCommand, DamageIsAnErrorUnlessItIsSkipped) {
  std::string bad = bytes(R"({"a":2,"t":"text"})");
  bad[bad.find("text")] = '\xFF';
  const std::string input =
      file(bytes(R"({"a":3})") + bad + bytes(R"({"a":1})"));
  expect_failure("docpeek find {} " + input, 1,
                 "record 2: t: invalid UTF-8 at byte", "{\"a\":3}\n");
  expect_failure("docpeek find {} --sort '{a: 1}' " + input, 1,
                 "record 2: t: invalid UTF-8 at byte");
  expect_failure("docpeek find {} --sort '{a: 1}' --skip-invalid " + input, 0,
                 "skipped 1 invalid record", "{\"a\":1}\n{\"a\":3}\n");
  EXPECT_EQ(out("docpeek find '{t: /ext/}' --project '{t: 1}' --invalid-utf8 "
                "replace " +
                input),
            "{\"t\":\"\uFFFDext\"}\n");
}

TEST(MongoCommandLine, ABadQueryIsRefusedBeforeAnyFileIsOpened) {
  expect_failure("docpeek find '{$where: \"1\"}' missing.bson", 2,
                 "column 2: $where is not supported");
  expect_failure("docpeek find {} --sort '{a: 2}' missing.bson", 2,
                 "bad sort at column 5");
  expect_failure("docpeek find {} --collation '{}' missing.bson", 2,
                 "--collation");
  expect_failure("docpeek aggregate '[{$geoNear: {}}]' missing.bson", 2,
                 "$geoNear is not supported");
  expect_failure("docpeek aggregate '[{$merge: \"c\"}]' missing.bson", 2,
                 "write the results with --out FILE");
  expect_failure("docpeek find examples/sample.bson", 2,
                 "find takes a filter before the files");
  expect_failure("docpeek find @missing.js", 2,
                 "cannot read the file missing.js");
}

TEST(MongoCommandLine, CommonSlipsAreNamed) {
  const std::string sample = " examples/sample.bson";
  expect_failure("docpeek find 'db.a.find({})'" + sample, 2, "goes after eval");
  expect_failure("docpeek find /tmp/a.bson", 2,
                 "find takes a filter before the files");
  expect_failure("docpeek find" + sample + " '{a: 1}'", 2,
                 "find takes a filter before the files");
  expect_failure("docpeek find '{visits: {$gt: \"$score\"}}'" + sample, 0,
                 "to compare two fields, use $expr");
  expect_failure("docpeek find '{visits: \"12\"}'" + sample, 0,
                 "never text; leave out the quotes");
  for (const char* const text : {"$5", "many"}) {
    expect_failure(
        "docpeek find '{visits: \"" + std::string(text) + "\"}'" + sample, 0,
        "never text\n");
  }
  expect_failure("docpeek count --where 'visits > 2'" + sample, 2,
                 "a field is written @.name");
  expect_failure(R"(docpeek aggregate '{$group: {_id: "visits"}}')" + sample, 0,
                 "sets no records apart", "{\"_id\":\"visits\"}\n");
  expect_failure(R"(docpeek aggregate '{$group: {_id: {v: "a"}}}')" + sample, 0,
                 "sets no records apart", "{\"_id\":{\"v\":\"a\"}}\n");
  expect_failure("docpeek find {} --out a.parquet" + sample, 2,
                 "python -m docpeek");
  expect_failure("docpeek count '{a: 1}'" + sample, 2,
                 "a filter goes after --where");
  expect_failure("docpeek find \"{a: {$gt: 1}}\"" + sample, 2,
                 "in single quotes");
  expect_failure("docpeek find {} --skip 3" + sample, 0,
                 "no result from 3 records");
  expect_failure(
      R"(docpeek count --where '{$expr: {$gt: ["$at", "2024-03-14"]}}')" +
          sample,
      0, "write ISODate(", "3\n");
  expect_failure(
      R"(docpeek aggregate '{$group: {_id: 1, n: {$sum: "visits"}}}')" + sample,
      0, "adds nothing", "{\"_id\":1,\"n\":0}\n");
  expect_failure(
      R"(docpeek aggregate '{$group: {_id: 1, n: {$sum: "$user.name"}}}')" +
          sample,
      0, "user.name is text, and never a number", "{\"_id\":1,\"n\":0}\n");
  EXPECT_EQ(out(R"(echo '{"id":1}' | docpeek find {} --project '{id: 1}')"),
            "{\"id\":1}\n");
}

TEST(MongoCommandLine, NoResultDoesNotEmptyTheInput) {
  const std::string path = write_file("only.json", "{\"a\":1}\n");
  expect_failure("docpeek find '{b: 1}' --out " + path + " " + path, 1,
                 "left as it was");
  out("docpeek aggregate '{$set: {b: 2}}' --out " + path + " " + path);
  EXPECT_EQ(read_file(path), "{\"a\":1,\"b\":2}\n");
}

TEST(MongoCommandLine, AQueryMayComeFromAFile) {
  EXPECT_EQ(out("docpeek aggregate @" +
                write_file("q.js", "// How many?\n[{$count: 'n'}]") +
                " examples/sample.bson"),
            "{\"n\":3}\n");
}

TEST(MongoCommandLine, AnOffsetInASortedResultCountsFromItsStart) {
  const std::string path =
      write_file("wide.jsonl", R"({"k":1,"o":{"x":1180591620717411303424}})");
  for (const char* threads : {"1", "2"}) {
    EXPECT_THAT(shell("docpeek aggregate '[{$sort: {k: 1}}, {$replaceWith: "
                      "\"$o\"}]' --to bson " +
                      path + " --threads " + threads)
                    .err,
                testing::HasSubstr("x: out of range at byte 4:"));
  }
}

using MongoOnRealData = OutsideDataTest;

TEST_F(MongoOnRealData, CountsTheLargeTownsOfNewYork) {
  for (const char* format : {"bson", "jsonb", "beve"}) {
    EXPECT_EQ(
        out("docpeek count --where '{state: \"NY\", pop: {$gt: 50000}}' " +
            outside("data/zips.") + format),
        "76\n");
  }
}

}  // namespace
}  // namespace docpeek::test
