// docpeek index, and the verbs that use what it writes.

#include <cstddef>
#include <string>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "docpeek/from_json.h"
#include "gmock/gmock.h"
#include "tests/support/command.h"

namespace docpeek::test {
namespace {

class IndexTest : public CommandTest {
 protected:
  static constexpr int kOrders = 2000;

  // Only the last record has a note, which is "^^^".
  static std::string orders() {
    std::string records;
    for (int n = 0; n < kOrders; ++n) {
      const int id = n * 7 % kOrders;
      const char* const note = n == kOrders - 1 ? "^^^" : "";
      const std::string tags = n % 100 == 0
                                   ? absl::StrCat("[", n, ",[1],", n + 300, "]")
                                   : absl::StrCat(n, n % 2 == 0 ? ".0" : "");
      records +=
          from_json(GetParam(),
                    absl::StrCat(R"({"_id":)", id, R"(,"note":")", note,
                                 R"(","items":[{"sku":"s)", n % 500,
                                 R"("},{"sku":"s)", id % 500, R"("}])",
                                 n == 7 ? "" : R"(,"tags":)" + tags, "}"))
              .value();
    }
    return records;
  }

  // Writes the file, and its indexes.
  static std::string indexed(const std::string& records) {
    std::string path = write_file("indexed." + format(), records);
    for (const char* const field : {"_id", "tags", "items.sku"}) {
      EXPECT_EQ(out(absl::StrCat("docpeek index ", path, " ", field)),
                absl::StrCat(path, ".", field, ".index\n"));
    }
    return path;
  }

  static Outcome expect_as_without_index(const std::string& command) {
    Outcome with = shell("DOCPEEK_TEST_BATCH_SIZE=3 DOCPEEK_TEST_SEED=1 " +
                         command + " --threads 3");
    const Outcome without = shell(command + " --no-index");
    EXPECT_EQ(std::tie(with.exit_code, with.out, with.err),
              std::tie(without.exit_code, without.out, without.err))
        << command;
    return with;
  }
};
DOCPEEK_TEST_EACH_FORMAT(IndexTest);

TEST_P(IndexTest, ChangesNoAnswer) {
  const std::string path = indexed(orders());
  for (const char* const question : {
           "find '{_id: 7.0}'",
           "find '{_id: {$in: [900, 3, \"3\", 41]}}'",
           "find '{_id: {$gt: 10, $lte: 90}}' --skip 3 --limit 5",
           "find '{_id: {$gte: 5}}' --sort '{_id: 1}' --limit 2",
           "find '{$or: [{_id: 1}, {_id: {$gt: 1990}}]}' --csv",
           "find '{$or: [{_id: 1}, {tags: 3}]}'",
           "find '{tags: 400}'",
           "find '{tags: [1]}'",
           "find '{tags: null}'",
           "find '{tags: {$gt: 1990, $lt: 1950}}'",
           R"(find '{"items.sku": "s12", _id: {$lt: 1000}}')",
           "aggregate '[{$match: {_id: {$lt: 50}}}, {$count: \"n\"}]'",
           R"(count --where '{"items.sku": {$in: ["s1", "s2"]}}')",
           "get tags --where '@._id >= 1995.5 || 3 == @._id'",
           "peek --path tags --where '@.tags == 12'",
           "peek --where '{_id: {$lt: 9}}'",
       }) {
    const std::string command = absl::StrCat("docpeek ", question, " ", path);
    EXPECT_NE(expect_as_without_index(command).out, "") << question;
  }
}

TEST_P(IndexTest, ChangesNoNoteOrError) {
  std::string records = orders();
  const std::string path = indexed(records);
  for (const char* const filter :
       {"{_id: -1}", R"({"items.sku": "t"})",
        "{$expr: {$divide: [1, {$subtract: [\"$_id\", 14]}]}, _id: 21}"}) {
    EXPECT_NE(expect_as_without_index(
                  absl::StrCat("docpeek find '", filter, "' ", path))
                  .err,
              "");
  }
  EXPECT_THAT(shell("docpeek find '{_id: \"5\"}' " + path).err,
              testing::HasSubstr("among the records that an index left: _id is "
                                 "a number, and never text"));
  records[records.rfind("^^^")] = '\xFF';
  indexed(records);
  EXPECT_THAT(expect_as_without_index("docpeek find '{_id: 1993}' " + path).err,
              testing::HasSubstr("record 2000: "));
  EXPECT_THAT(
      expect_as_without_index("docpeek find '{_id: 3}' --skip-invalid " + path)
          .err,
      testing::HasSubstr("skipped 1 invalid record"));
}

// Damage in a page shows only where that page is read.
TEST_P(IndexTest, IsUsedAndDamageInItCostsOnlyANote) {
  const std::string path = indexed(orders());
  for (const std::string field : {"_id", "items.sku"}) {
    const std::string name =
        absl::StrCat("indexed.", format(), ".", field, ".index");
    std::string index = read_file(absl::StrCat(path, ".", field, ".index"));
    index[5000] = static_cast<char>(~index[5000]);
    write_file(name, index);
  }
  for (const char* const question :
       {"find '{_id: 7}'", "find '{_id: {$in: [7]}}'",
        "cat --where '@._id < 1'",
        R"(cat --where '{"items.sku": {$lte: "s0"}, _id: {$ne: 1}}')"}) {
    const std::string command = absl::StrCat("docpeek ", question, " ", path);
    const Outcome outcome = shell(command);
    EXPECT_EQ(outcome.exit_code, 0);
    EXPECT_EQ(outcome.out, out(command + " --no-index"));
    EXPECT_THAT(
        outcome.err,
        testing::HasSubstr("index: malformed at byte 4096: a page of the "
                           "index file fails its checksum; it is not used"));
  }
  EXPECT_EQ(out("docpeek get _id --where '{_id: 1999}' " + path), "1999\n");
}

TEST_P(IndexTest, AStaleIndexCostsOnlyANote) {
  const std::string path = indexed(orders());
  out(absl::StrCat("cat ", file(bytes(R"({"_id":7})")), " >> ", path));
  const Outcome outcome = shell("docpeek count --where '{_id: 7}' " + path);
  EXPECT_EQ(outcome.exit_code, 0);
  EXPECT_EQ(outcome.out, "2\n");
  EXPECT_THAT(outcome.err, testing::HasSubstr("the index is stale"));
}

TEST_P(IndexTest, ALargeRecordAmongSmallOnes) {
  const std::string path = indexed(
      bytes(R"({"_id":1,"tags":1,"items":{"sku":1}})") +
      bytes(R"({"_id":1,"text":")" + std::string(300'000, 'x') + "\"}") +
      bytes(R"({"_id":2})") + bytes(R"({"_id":1})"));
  EXPECT_GT(
      expect_as_without_index("docpeek find '{_id: 1}' " + path).out.size(),
      300'000);
}

TEST_P(IndexTest, RefusesWhatItCannotIndex) {
  const std::string record = bytes(R"({"a":1})");
  const std::string path = write_file("refused." + format(), record);
  out("gzip -kf " + path);
  expect_failure("docpeek index " + path + ".gz a", 2, "only a plain file");
  expect_failure("docpeek index examples/sample.jsonl a", 2,
                 "only a plain file");
  expect_failure("docpeek index examples/backup a", 2, "only a plain file");
  expect_failure("docpeek index - a < " + path, 2, "standard input");
  expect_failure("docpeek index " + path + " 'a[*].b'", 2, "items.sku");
  expect_failure("docpeek index " + path + "x a", 1, "cannot open");
  EXPECT_THAT(shell("docpeek index " + path + " b").err,
              testing::HasSubstr("no record has b"));
  expect_failure("docpeek count " + path + ".b.index", 1,
                 "an index, which holds no records");
  write_file("refused." + format(), record + record.substr(0, 3));
  expect_failure("docpeek index " + path + " a", 1, "record 2: ");
  EXPECT_EQ(shell("test -e " + path + ".a.index").exit_code, 1);
}

// Whenever the cut comes, the command ends by itself: with an error, or with
// an index of the file as it was before or after.
TEST_P(IndexTest, SurvivesAFileThatShrinks) {
  const std::string records = repeat(orders(), 100);
  for (const char* const pause : {"0.04", "0.08", "0.16"}) {
    const std::string path = write_file("shrinking." + format(), records);
    const Outcome outcome = shell(absl::StrCat(
        "sync ", path, "; (sleep ", pause, "; : > ", path, ") & docpeek index ",
        path, " items.sku; status=$?; wait; exit $status"));
    EXPECT_LE(outcome.exit_code, 1) << outcome.err;
    EXPECT_EQ(
        shell("docpeek count --where '{\"items.sku\": \"s1\"}' " + path).out,
        "0\n");
  }
}

TEST(IndexedDump, AQuestionAboutTheDirectoryUsesTheIndex) {
  const std::string dump = testing::TempDir() + "/indexed-dump";
  const std::string members = dump + "/club/members.bson";
  out(absl::StrCat("cp -rL examples/backup ", dump, " && rm ", dump,
                   "/oplog.bson && docpeek index ", members, " visits"));
  const std::string count = absl::StrCat(
      "docpeek count --where '{visits: {$gt: 0}}' --ns club.members ", dump);
  EXPECT_EQ(out(count), "2\n");
  EXPECT_EQ(out("DOCPEEK_TEST_BATCH_SIZE=1 " + count + " --threads 3"), "2\n");
  EXPECT_EQ(out("docpeek check " + dump), "");
  EXPECT_THAT(shell("touch " + members + "; " + count).err,
              testing::HasSubstr("the index is stale"));
}

TEST(IndexedTables, TheirRowsAreStillFound) {
  const std::string path = write_file(
      "table.jsonb", encode(Format::kJsonb, R"({"a":1})") +
                         encode(Format::kJsonb, R"([{"a":2},{"a":1,"b":1}])"));
  out("docpeek index " + path + " a");
  EXPECT_EQ(out("docpeek find '{a: 1}' " + path),
            "{\"a\":1}\n{\"a\":1,\"b\":1}\n");
}

}  // namespace
}  // namespace docpeek::test
