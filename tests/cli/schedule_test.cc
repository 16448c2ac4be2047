// Every verb, kind of output, kind of input and way of stopping gives on many
// threads, with small batches in any order, just what it gives on one thread.

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdlib>
#include <string>
#include <tuple>
#include <vector>

#include "absl/base/config.h"
#include "absl/strings/str_cat.h"
#include "docpeek/from_json.h"
#include "docpeek/io.h"
#include "gtest/gtest.h"
#include "tests/support/archive.h"
#include "tests/support/buckets.h"
#include "tests/support/command.h"

namespace docpeek::test {
namespace {

#if defined(ABSL_HAVE_ADDRESS_SANITIZER) || defined(ABSL_HAVE_THREAD_SANITIZER)
constexpr bool kIsSlowBuild = true;
#else
constexpr bool kIsSlowBuild = false;
#endif

// A run takes one combination in so many. Each input begins at another, and the
// strides are primes, so that every part meets many of the others.
size_t stride() {
  if (std::getenv("DOCPEEK_TEST_EVERY_COMBINATION") != nullptr) return 1;
  return kIsSlowBuild ? 101 : 7;
}

std::string scratch(const std::string& name) {
  return testing::TempDir() + "/schedule-" + name;
}

// The commands, up to their input, with each kind of output that they have.
std::vector<std::string> commands_and_outputs() {
  const std::string to = " --out " + scratch("out");
  std::vector<std::string> all = {"cat",
                                  "cat --json-array",
                                  "cat --csv",
                                  "cat --csv --fields n,txet",
                                  "get n --where '@.n > 9 || @.txet'",
                                  "get '$..n'",
                                  "count",
                                  "count --where '{n: {$gt: 9}}'",
                                  "peek",
                                  "peek --path text",
                                  "schema --bytes",
                                  "get n --with-origin",
                                  "count --with-origin",
                                  "find {} --skip 3 --with-origin",
                                  "check"};
  for (const char* const question :
       {"find {}", "find '{n: {$mod: [9, 0]}}' --project '{n: 1, late: 1}'",
        "find '{n: {$gt: 3, $lt: 45}}'", "find {} --skip 11 --sort '{n: -1}'",
        "aggregate '[{$limit: 20}, {$count: \"n\"}]'",
        "aggregate '[{$limit: 30}, {$sort: {n: -1}}]'",
        "aggregate '[{$match: {$or: [{late: 1}, {n: {$lt: 99}}]}}, {$limit: "
        "9}]'",
        "aggregate '{$project: {n: {$divide: [1, {$subtract: [\"$n\", "
        "33]}]}}}'",
        "aggregate '[{$sort: {n: -1}}, {$set: {x: {$divide: [1, {$subtract: "
        "[\"$n\", 33]}]}}}]'",
        "aggregate '[{$sort: {n: 1}}, {$limit: 30}]'",
        "aggregate --seed 1 '[{$match: {$sampleRate: 0.5}}, {$facet: {n: "
        "[{$sample: {size: 3}}]}}]'",
        "aggregate '{$lookup: {localField: \"n\", foreignField: \"k\", as: "
        "\"j\", pipeline: [{$documents: [{k: 7}, {k: [7, 40]}]}]}}'",
        "eval 'db.b.find({n: {$gt: 3}}).skip(2)'",
        "aggregate '{$group: {_id: {$mod: [\"$n\", 7]}, n: {$push: "
        "\"$n\"}}}'"}) {
    for (const std::string& output :
         {std::string(), std::string(" --json-array"), std::string(" --csv"),
          std::string(" --csv --fields n"), to + " --to bson",
          to + " --to beve", to + ".gz --to json"}) {
      all.push_back(question + output);
    }
  }
  for (const char* const format : {"bson", "jsonb", "beve", "json", "csv"}) {
    all.push_back(absl::StrCat("convert --to ", format));
  }
  return all;
}

// Returns all that a command leaves behind.
std::tuple<int, std::string, std::string, std::string> all_left_by(
    const std::string& command) {
  const std::string plain = write_file("schedule-out", "old");
  const std::string packed = write_file("schedule-out.gz", "old");
  const Outcome outcome = shell(command);
  return {outcome.exit_code, outcome.out, outcome.err,
          read_file(plain) + read_file(packed)};
}

// The descriptor of a pipe whose reader has gone.
int closed_pipe() {
  static const int descriptor = [] {
    std::array<int, 2> ends{};
    EXPECT_EQ(pipe(ends.data()), 0);
    close(ends[0]);
    return ends[1];
  }();
  return descriptor;
}

struct Source {
  std::string prefix;  // What comes before the command, such as a pipe.
  std::string arguments;
};

void expect_same_on_any_schedule(const Source& source, size_t first,
                                 size_t stride, bool has_small_batches) {
  const std::vector<std::string> commands = commands_and_outputs();
  const std::vector<std::string> ways_to_stop = {
      "",
      " --limit 12",
      " --skip-invalid",
      " --skip-invalid --limit 45",
      " >/dev/full",
      absl::StrCat(" >/dev/fd/", closed_pipe())};
  for (size_t i = first % stride; i < commands.size() * ways_to_stop.size();
       i += stride) {
    const std::string& verb = commands[i / ways_to_stop.size()];
    const std::string& stop = ways_to_stop[i % ways_to_stop.size()];
    if (verb == "check" && stop.starts_with(" --skip-invalid")) continue;
    const std::string command = absl::StrCat(
        "docpeek ", verb, " ", source.arguments,
        verb.starts_with("convert") ? " " + scratch("out") : "", stop);
    const std::string schedule = absl::StrCat(
        "DOCPEEK_TEST_BATCH_SIZE=", has_small_batches ? 1 + i % 9 : 0,
        " DOCPEEK_TEST_SEED=", first * 1000 + i + 1, " ");
    const std::string on_many = absl::StrCat(source.prefix, schedule, command,
                                             " --threads ", 2 + i % 5);
    const auto expected = all_left_by(source.prefix + command + " --threads 1");
    ASSERT_LT(std::get<0>(expected), 2) << command << std::get<2>(expected);
    EXPECT_TRUE(all_left_by(on_many) == expected) << on_many;
  }
}

// Only the records past the first 50 have the key "late". Where `is_damaged`,
// those at 25 and 40 have text that is not UTF-8.
std::vector<std::string> records_in(FileFormat format, int count,
                                    bool is_damaged) {
  std::vector<std::string> records;
  for (int n = 1; n <= count; ++n) {
    const std::string json = absl::StrCat(R"({"n":)", n, R"(,"text":"~~~")",
                                          n > 50 ? R"(,"late":1})" : "}");
    std::string& record = records.emplace_back(
        format == FileFormat::kJson ? json + "\n"
                                    : encode(*binary_format(format), json));
    if (is_damaged && (n == 25 || n == 40)) record[record.find("~~~")] = '\xFF';
  }
  return records;
}

std::string file_in(FileFormat format, int count, bool is_damaged) {
  std::string bytes;
  for (const std::string& record : records_in(format, count, is_damaged)) {
    bytes += record;
  }
  return write_file("schedule-in." + std::string(to_string(format)), bytes);
}

std::vector<Source> every_kind_of_input(bool is_damaged) {
  constexpr int kCount = 60;
  std::vector<Source> all;
  all.reserve(kAllFileFormats.size());
  for (const FileFormat format : kAllFileFormats) {
    all.push_back({"", file_in(format, kCount, is_damaged)});
  }
  const std::string bson = scratch("in.bson");
  const std::string lines = scratch("in.json");
  const std::vector<std::string> documents =
      records_in(FileFormat::kBson, kCount, is_damaged);
  const std::string archived = write_file(
      "schedule-archive", archive({{"a", documents}, {"b", documents}}));
  const std::string dump = scratch("dump");
  out(absl::StrCat(
      "export LC_ALL=C; cd ", testing::TempDir(), "; rm -rf ", dump, "*; ",
      "mkdir -p ", dump, "/d; gzip < ", bson, " > ", dump, "/d/b.bson.gz; ",
      "tar -cf ", dump, ".tar schedule-dump; zstd -qf ", lines, "; ",
      "head -c -9 ", bson, " > schedule-cut.bson; ",
      "sed '1s/^/[/; $!s/$/,/; $s/$/]/' ", lines, " > schedule-array.json; ",
      "{ echo 'CREATE TABLE t(doc); BEGIN;'; ",
      R"(sed "s/.*/INSERT INTO t VALUES('&');/" )", lines,
      "; echo 'COMMIT;'; } | sqlite3 ", dump, ".db"));
  const std::string indexed = scratch("indexed.bson");
  out(absl::StrCat("cp ", bson, " ", indexed, "; docpeek index ", indexed,
                   " n"));
  const std::string indexed_dump = scratch("indexed-dump");
  out(absl::StrCat("mkdir -p ", indexed_dump, "; cd ", indexed_dump, "; cp ",
                   bson, " b.bson; docpeek index b.bson n"));
  std::string buckets;
  for (int first = 1; first < kCount; first += 6) {
    buckets += bucket(1 + first / 6 % 2,
                      is_damaged && first == 25 ? "\xFF" : "m", first, 6);
  }
  // Each has a collection b: a time series in one, and a view in the other.
  const std::string shown = scratch("shown");
  out(absl::StrCat("mkdir -p ", shown, "/s ", shown, "/v; cp ", bson, " ",
                   shown, "/v/under.bson"));
  write_file("schedule-shown/s/b.bson", buckets);
  write_file("schedule-shown/s/b.metadata.json", kSeriesMetadata);
  write_file(
      "schedule-shown/v/b.metadata.json",
      R"({"options":{"viewOn":"under","pipeline":[{"$match":{"n":{"$ne":2}}}]}})");
  // The oplog adds two records, which are the only ones with an _id.
  const std::string replayed = scratch("replayed");
  out(absl::StrCat("mkdir -p ", replayed, "/d; cp ", bson, " ", replayed,
                   "/d/b.bson"));
  std::string oplog;
  for (const int n : {61, 62}) {
    oplog +=
        from_json<Bson>(absl::StrCat("{ts: Timestamp(", n,
                                     R"(, 1), op: "i", ns: "d.b", o: {_id: )",
                                     n, ", n: ", n, "}}"),
                        {.lenient = true})
            .value();
  }
  write_file("schedule-replayed/oplog.bson", oplog);
  all.insert(all.end(),
             {{"", indexed},
              {"", indexed_dump},
              {"cat " + lines + " | ", "- --format json"},
              {"", lines + ".zst"},
              {"", scratch("cut.bson")},
              {"", scratch("array.json") + " --unwrap-array"},
              {"", archived + " --ns d.b"},
              {"", dump},
              {"", dump + ".tar"},
              {"", replayed + " --at end"},
              {"", shown + " --ns s.b"},
              {"", shown + " --ns v.b"},
              {"", dump + ".db --table t --column doc --with-columns rowid"},
              {"", dump + ".db --table t --column doc"}});
  return all;
}

TEST(Schedule, ChangesNothingForAnyKindOfInput) {
  size_t first = 0;
  for (const bool is_damaged : {false, true}) {
    for (const Source& source : every_kind_of_input(is_damaged)) {
      expect_same_on_any_schedule(source, first++, stride(),
                                  /*has_small_batches=*/true);
    }
  }
}

// Threads copy the blocks of a larger file by themselves.
TEST(Schedule, ChangesNothingWithBatchesOfTheUsualSize) {
  if (kIsSlowBuild) GTEST_SKIP() << "it would take minutes";
  expect_same_on_any_schedule({"", file_in(FileFormat::kBson, 30'000, false)},
                              0, stride(), /*has_small_batches=*/false);
}

TEST(Schedule, ARecordThatCannotGetItsOriginCostsNoOther) {
  const std::string path = file_in(FileFormat::kBson, 60, true);
  for (const char* const size : {"0", "5", "24"}) {
    const Outcome outcome = shell(absl::StrCat(
        "DOCPEEK_TEST_BATCH_SIZE=", size, " docpeek cat --with-origin ", path));
    EXPECT_EQ(outcome.exit_code, 1);
    EXPECT_EQ(std::ranges::count(outcome.out, '\n'), 24) << size;
  }
}

TEST(Schedule, ALimitLeavesAWholeAnswer) {
  const std::string path = file_in(FileFormat::kJson, 60, true);
  for (int seed = 1; seed <= 5; ++seed) {
    EXPECT_EQ(out(absl::StrCat("DOCPEEK_TEST_BATCH_SIZE=3 DOCPEEK_TEST_SEED=",
                               seed, " docpeek aggregate --threads 4 ",
                               "--skip-invalid --json-array ",
                               "'[{$limit: 20}, {$count: \"n\"}]' ", path)),
              "[\n{\"n\":20}\n]\n");
  }
}

}  // namespace
}  // namespace docpeek::test
