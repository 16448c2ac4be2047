// diff compares files and dumps.

#include <array>
#include <cstddef>
#include <map>
#include <random>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "gmock/gmock.h"
#include "tests/cli/dumps.h"
#include "tests/support/archive.h"
#include "tests/support/buckets.h"

namespace docpeek::test {
namespace {

std::string diff_of_files(const Texts& before, const Texts& after) {
  return "docpeek diff " + write_file("old.bson", bson_records(before)) + " " +
         write_file("new.bson", bson_records(after)) + " ";
}

TEST(Diff, TellsEachChangeInTheOrderOfKeys) {
  const std::string diff = diff_of_files(
      {"{_id: 3, a: 1, b: 1}", "{_id: 1}", "{_id: 2, a: [1]}"},
      {"{_id: 4}", "{_id: 2, a: [0, 1]}", "{b: 1.0, a: 1, _id: 3.0}"});
  const std::string expected =
      "{'key':1,'change':'removed','document':{'_id':1}} "
      "{'key':2,'change':'changed','patch':[{'op':'add','path':'/a/"
      "0','value':0}]} "
      "{'key':4,'change':'added','document':{'_id':4}} ";
  EXPECT_EQ(brief(diff), expected);
  EXPECT_EQ(brief(diff + "--summary"),
            "{'added':1,'removed':1,'changed':1,'unchanged':1} ");
  EXPECT_EQ(out(diff + "--summary --number-types | jq .changed"), "2\n");
  EXPECT_EQ(out(diff + "--summary --member-order | jq .changed"), "2\n");
  EXPECT_EQ(out(diff + "--limit 2 | wc -l"), "2\n");
  EXPECT_EQ(out(diff + "--where '{_id: 3}' --exit-code"), "");
  EXPECT_EQ(shell(diff + "--exit-code").exit_code, 3);
  for (const char* const format : {"jsonb", "beve", "json"}) {
    EXPECT_EQ(
        brief(absl::StrCat(
            "cd ", testing::TempDir(), "; docpeek convert new.bson new.",
            format, ".gz; docpeek diff - new.", format, ".gz < old.bson")),
        expected);
  }
}

TEST(Diff, ShowsOldAndNewOnATerminal) {
  const Outcome outcome = on_terminal(diff_of_files(
      {R"({_id: 1, "\u001b": 1})"}, {R"({_id: 1, "\u001b": 2})"}));
  EXPECT_THAT(outcome.out,
              testing::HasSubstr("\x1B[31m  - /\\u001b: 1\x1B[0m"));
  EXPECT_THAT(outcome.out,
              testing::HasSubstr("\x1B[32m  + /\\u001b: 2\x1B[0m"));
}

TEST(Diff, AMissingOrRepeatedKeyIsAFailure) {
  const Texts twice = {"{_id: 1, k: 1}", "{_id: 2, k: 2}", "{_id: 1, k: 3}"};
  expect_failure(diff_of_files(twice, twice), 1,
                 "old.bson: 2 documents have the key 1");
  expect_failure(diff_of_files({"{_id: 1}"}, {"{_id: 1}", "{_id: 1, a: 1}"}), 1,
                 "new.bson: 2 documents have the key 1");
  EXPECT_EQ(
      shell(diff_of_files({"{_id: 1}", "{_id: 2}", "{}"}, {}) + "--limit 1")
          .exit_code,
      1);
  EXPECT_EQ(out(diff_of_files(twice, twice) + "--key k"), "");
  expect_failure(diff_of_files({"{_id: 1}", "{a: 1}"}, {}) + "--summary", 1,
                 "old.bson: record 2: it has no key _id",
                 "{\"added\":0,\"removed\":1,\"changed\":0,\"unchanged\":0,"
                 "\"not_compared\":1}\n");
}

// The fate that each document is dealt gives the expected change.
TEST(Diff, NeitherOrderNorMemoryNorThreadsChangeTheAnswer) {
  std::mt19937 random(1);
  std::array<std::map<std::string, Texts>, 2> sides;
  std::string expected;
  for (const char* const name : {"a", "b"}) {
    for (int id = 0; id < 1500; ++id) {
      const auto fate = id / 100 == 5 ? 0 : random() % 30;
      for (size_t side = 0; side < 2; ++side) {
        if (fate != side) {
          sides[side][name].push_back(
              encode(Format::kBson, absl::StrCat(R"({"_id":)", id, R"(,"v":)",
                                                 fate == 2 ? side : 0, "}")));
        }
      }
      if (fate < 3) {
        absl::StrAppend(&expected, "['d.", name, "',", id, ",'",
                        std::array{"added", "removed", "changed"}[fate], "'] ");
      }
    }
  }
  const std::string before =
      folder_of("old", {{"d/a.bson", absl::StrJoin(sides[0]["a"], "")},
                        {"d/b.bson", absl::StrJoin(sides[0]["b"], "")}});
  for (const char* const flags :
       {"--threads 1", "--threads 3 --memory 8K", "--memory 1", ""}) {
    EXPECT_EQ(
        brief(absl::StrCat(
            "DOCPEEK_TEST_BATCH_SIZE=50 DOCPEEK_TEST_SEED=1 docpeek diff ",
            before, " ", write_file("new.archive", archive(sides[1])), " ",
            flags, " | jq -c 'select(.key) | [.ns, .key, .change]'")),
        expected)
        << flags;
    std::ranges::shuffle(sides[1]["b"], random);
  }
}

TEST(Diff, TellsOfCollectionsIndexesAndMeasurements) {
  const std::string one = bson_records({"{_id: 1}"});
  const std::string before = folder_of(
      "old",
      {{"d/gone.bson", one},
       {"d/c.bson", one},
       {"oplog.bson", ""},
       {"d/c.metadata.json",
        R"({"indexes":[{"name":"x","key":{"a":1,"b":1}},{"name":"y","key":{"y":1}}]})"},
       {"d/w.bson", bucket(1, "m", 1, 2) + bucket(1, "m", 1, 1)},
       {"d/w.metadata.json", kSeriesMetadata}});
  const std::string after = folder_of(
      "new",
      {{"d/v.metadata.json", R"({"options":{"viewOn":"c"}})"},
       {"d/c.bson", one},
       {"d/c.metadata.json",
        R"({"options":{"capped":true},"indexes":[{"name":"x","key":{"b":1,"a":1}}]})"},
       {"d/w.bson", bucket(2, "m", 1, 3)},
       {"d/w.metadata.json", kSeriesMetadata}});
  const std::string diff = "docpeek diff " + before + " " + after + " ";
  EXPECT_EQ(
      brief(diff +
            "| jq -c '[.ns, .collection // .index, .change, .patch[0].path]'"),
      "['d.c','collection','changed','/capped'] ['d.c','x','changed','/key'] "
      "['d.c','y','removed',null] ['d.gone','collection','removed',null] "
      "['d.v','view','added',null] ['d.gone',null,'removed',null] "
      "['d.w',null,'removed',null] ['d.w',null,'added',null] ");
  EXPECT_EQ(brief(diff + "--summary --ns gone"),
            "{'ns':'d.gone','added':0,'removed':1,'changed':0,'unchanged':0,'"
            "collection_was':'removed'} ");
  expect_failure(diff + "--ns none", 2, "there is no collection none");
  expect_failure("docpeek diff --ns c " +
                     folder_of("two", {{"a/c.bson", one}, {"b/c.bson", one}}) +
                     " " + after,
                 2, "several databases");
  const std::string with_file =
      "docpeek diff " + before + " " + write_file("one.json", R"([{"_id":1}])");
  expect_failure(with_file, 2, "choose with --ns");
  EXPECT_EQ(out(with_file + " --ns c"), "");
}

TEST(Diff, DamageInAnArchiveIsNoChange) {
  const Texts dumped = {bson_records({"{_id: 1, a: 1}"})};
  const auto archive = [&](const std::string& name, const Texts& stored) {
    return write_file(name, archive_prelude("8.0.0", {{"c", "collection"}}) +
                                archive_block("c", stored) +
                                archive_last_block("c", dumped));
  };
  const std::string sound = archive("sound.archive", dumped);
  const std::string damaged =
      archive("damaged.archive", {bson_records({"{_id: 1, a: 3}"})});
  EXPECT_EQ(out("docpeek diff " + sound + " " + sound), "");
  expect_failure("docpeek diff " + sound + " " + damaged, 1, "the CRC");
  expect_failure("docpeek diff --ns c " + damaged + " " + sound, 1, "the CRC");
}

}  // namespace

}  // namespace docpeek::test
