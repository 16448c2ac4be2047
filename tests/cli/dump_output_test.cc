// convert writes whole dumps.

#include <filesystem>
#include <map>
#include <string>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "tests/cli/dumps.h"
#include "tests/support/archive.h"

namespace docpeek::test {
namespace {

// Returns a path at which there is nothing.
std::string fresh(const std::string& name) {
  std::string path = testing::TempDir() + "/written/" + name;
  std::filesystem::remove_all(testing::TempDir() + "/written");
  std::filesystem::create_directories(testing::TempDir() + "/written");
  return path;
}

std::string with_rules(const std::string& rules) {
  return " --pipelines " + write_file("rules.json", rules);
}

TEST(DumpOutput, EachFormHasAllOfTheSource) {
  for (const std::string source :
       {"examples/farm.archive.gz", "examples/backup"}) {
    const std::string listing = out("docpeek collections " + source);
    for (const auto& [name, flags] :
         std::map<std::string, std::string>{{"a.archive", ""},
                                            {"a.archive.gz", ""},
                                            {"a.archive.zst", ""},
                                            {"plain", " --to dump"},
                                            {"packed/", " --to dump --gzip"}}) {
      const std::string copy = fresh(name);
      EXPECT_EQ(out(absl::StrCat("docpeek convert ", source, " ", copy, flags,
                                 " && docpeek check ", copy,
                                 " && docpeek collections ", copy)),
                listing);
      EXPECT_EQ(out(absl::StrCat(
                    "docpeek diff --number-types --member-order 2>/dev/null ",
                    source, " ", copy)),
                "");
    }
  }
}

TEST(DumpOutput, AnArchiveHasItsChecksumsAndTheOplogLast) {
  const Texts documents = {bson_records({"{_id: 1}"})};
  const Texts oplog = {oplog_of({R"(op: "n")"})};
  const std::string source = folder_of(
      "source", {{"d/c.bson", documents[0]}, {"oplog.bson", oplog[0]}});
  EXPECT_THAT(out("docpeek convert - - --to archive < " +
                  write_file("first.archive", out("docpeek convert " + source +
                                                  " - --to archive"))),
              testing::EndsWith(archive_block("c", documents) +
                                archive_last_block("c", documents) +
                                archive_block("oplog", oplog, "") +
                                archive_last_block("oplog", oplog, "")));
}

TEST(DumpOutput, ADamagedPreludeIsNotDroppedInSilence) {
  const std::string source =
      folder_of("source", {{"d/c.bson", bson_records({"{_id: 1}"})},
                           {"prelude.json", R"({"ServerVersion": "8.)"}});
  const std::string convert =
      "docpeek convert " + source + " - --to archive | docpeek count";
  expect_failure(convert, 0, "prelude.json", "1\n");
  expect_failure(convert, 0, "the new dump lacks the server's version", "1\n");
}

TEST(DumpOutput, OneCollectionIsRestoredToAMoment) {
  const std::string copy = fresh("a.archive");
  EXPECT_EQ(
      brief("docpeek convert examples/backup " + copy +
            " --ns members --at 2024-03-13T14:00:00Z && docpeek get visits " +
            copy),
      "13 0 3 0 ");
  EXPECT_EQ(brief("docpeek collections " + copy + " | jq .ns"),
            "'club.members' ");
  expect_failure("docpeek convert examples/backup " + copy + " --ns members", 0,
                 "which are not applied");
  EXPECT_EQ(
      out("docpeek convert examples/sample.beve " + copy +
          " --ns x.y --where '{visits: 3}' && docpeek count --ns x.y " + copy),
      "1\n");
  expect_failure("docpeek convert examples/sample.beve " + copy, 2,
                 "needs a name");
}

TEST(DumpOutput, PipelinesMaskEachCollection) {
  const std::string copy = fresh("a.archive");
  const std::string convert =
      "docpeek convert examples/farm.archive.gz " + copy;
  out(convert +
      with_rules(
          R"({"farm.goats": [{$project: {milk: 1}}], weather: {$unset: "temp"}, "fs.files": "copy", "*": "skip", milkers: []})"));
  EXPECT_EQ(brief("docpeek check " + copy + " && docpeek collections " + copy +
                  " | jq -c '[.ns, .documents, (.indexes | length)]'"),
            "['farm.fs.files',1,2] ['farm.goats',3,2] ['farm.milkers',null,0] "
            "['farm.weather',6,1] ");
  EXPECT_EQ(out("docpeek cat --ns weather " + copy),
            out("docpeek aggregate '{$unset: \"temp\"}' --ns weather "
                "examples/farm.archive.gz"));
  EXPECT_THAT(read_file(copy), testing::Not(testing::HasSubstr("thistle")));
  for (const auto& [rules, message] : std::map<std::string, std::string>{
           {R"({goats: "copy"})",
            "say nothing of farm.fs.chunks, farm.fs.files, farm.weather;"},
           {R"({gaots: [], "*": "copy"})", "name gaots"},
           {R"({goats: "keep"})", "expected a pipeline"},
           {R"({milkers: [{$limit: 1}], "*": "copy"})", "is a view"},
           {R"({goats: [{$nothing: 1}]})", "$nothing"}}) {
    expect_failure(convert + with_rules(rules), 2, message);
  }
  expect_failure(
      convert + with_rules(R"({weather: [{$unset: "at"}], "*": "skip"})"), 1,
      "must have a datetime in at");
}

TEST(DumpOutput, NoRuleIsTakenForAnotherOrPassedOver) {
  const std::string one = bson_records({"{_id: 1}"});
  const std::string convert =
      "docpeek convert " +
      folder_of("source", {{"a/b.bson", one},
                           {"old/a.b.bson", one},
                           {"a/system.buckets.w.bson", one}}) +
      " " + fresh("a.archive");
  expect_failure(convert + with_rules(R"({"a.b": "copy", "a.*": "skip"})"), 2,
                 "say nothing of old.a.b");
  expect_failure(
      convert +
          with_rules(R"({"a.b": "copy", b: [{$unset: "x"}], "*": "skip"})"),
      2, "also name with its database");
  expect_failure(convert + with_rules(R"({"*": [{$unset: "x"}]})"), 2,
                 "only be copied or skipped");
}

TEST(DumpOutput, AMaskedCopyHasNoOplog) {
  const std::string copy = fresh("masked");
  out("docpeek convert examples/backup --to dump --at end " + copy +
      with_rules(R"({"*": [{$project: {_id: 1}}]})"));
  EXPECT_EQ(brief("ls " + copy + "; docpeek count --ns members " + copy),
            "club 3 ");
}

TEST(DumpOutput, NamesStayInsideTheDirectory) {
  const std::string odd = "x/../" + std::string(240, 'y');
  const auto archive_with = [](const std::string& db, const std::string& name) {
    return write_file(
        "names.archive",
        archive_header("8.0.0") +
            archive_entry(db, name, R"({"collectionName":")" + name + R"("})") +
            archive_end() + archive_last_block(name, {}, db));
  };
  const std::string copy = fresh("out");
  expect_failure(
      "docpeek convert --to dump " + archive_with("a/b", "c") + " " + copy, 1,
      "database named");
  EXPECT_EQ(out("docpeek convert --to dump " + archive_with("d", odd) + " " +
                copy + " && docpeek collections " + copy + " | jq -r .ns"),
            "d." + odd + "\n");
}

TEST(DumpOutput, AFailureLeavesNothingAndHarmsNothing) {
  const std::string cut = folder_of(
      "source", {{"d/a.bson", bson_records({"{_id: 1}"})},
                 {"d/b.bson", bson_records({"{_id: 1}"}).substr(0, 9)}});
  for (const char* const name : {"out --to dump", "out.archive.gz"}) {
    expect_failure("docpeek convert " + cut + " " + fresh(name), 1,
                   "truncated");
    EXPECT_EQ(out("ls -A " + testing::TempDir() + "/written"), "");
  }
  expect_failure("docpeek convert examples/backup --to dump " + cut, 2,
                 "new or empty directory");
  expect_failure(
      "docpeek convert " + cut + " --to archive " + cut + "/d/a.bson", 2,
      "over its own source");
  expect_failure("docpeek convert examples/backup --at end --oplog " + cut +
                     " " + cut + "/d/a.bson",
                 2, "OUT is a file of --oplog");
  const std::string own = write_file("own.archive", archive({{"c", {}}}));
  expect_failure("docpeek convert " + own + " " + own, 2,
                 "over its own source");
  expect_failure("docpeek convert examples/backup - --to archive > /dev/full",
                 1, "cannot write");
  expect_failure("docpeek convert examples/backup x.archive --limit 1", 2,
                 "--pipelines");
}

}  // namespace

}  // namespace docpeek::test
