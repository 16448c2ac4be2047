// Threads, ranges, memory, pipes and terminals.

#include <algorithm>
#include <string>

#include "gmock/gmock.h"
#include "tests/support/command.h"

namespace docpeek::test {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

class ScaleTest : public CommandTest {
 protected:
  // Many batches of records that all differ.
  static std::string numbered() {
    std::string path = file("");
    out(R"(seq 60000 | sed 's/.*/{"n":&,"text":"X"}/' | docpeek convert - )" +
        path);
    return path;
  }
};
DOCPEEK_TEST_EACH_FORMAT(ScaleTest);

TEST_P(ScaleTest, ThreadsChangeNothing) {
  std::string bytes = read_file(numbered());
  bytes[bytes.find('X', bytes.find("text", bytes.size() / 2))] = '\xFF';
  const std::string path = file(bytes);
  for (
      const char* verb :
      {"cat", "check", "get n --where '@.n > 9'", "count --skip-invalid",
       "cat --csv --fields text,n", "cat --csv", "schema --skip-invalid",
       "convert - - --to beve", "find '{n: {$gt: 9}}' --project '{text: 1}'",
       "find {} --skip 20000 --limit 3000",
       "find {} --sort '{n: -1}' --skip-invalid --memory 1M",
       R"(aggregate --skip-invalid '{$group: {_id: {$mod: ["$n", 7]}, s: {$sum: {$divide: [1, "$n"]}},
            f: {$first: "$n"}, l: {$last: "$n"}, p: {$push: "$n"}}}')"}) {
    const Outcome one =
        shell("docpeek " + std::string(verb) + " --threads 1 < " + path);
    const Outcome many =
        shell("cat " + path + " | docpeek " + verb + " --threads 7");
    EXPECT_FALSE(one.out.empty());
    EXPECT_TRUE(one.out == many.out) << verb;
    EXPECT_EQ(one.err, many.err);
    EXPECT_EQ(one.exit_code, many.exit_code);
  }
}

// A file is read in blocks, which records cross, and a pipe is not.
TEST_P(ScaleTest, RecordsOfAnySizeAndACutEndReadAsFromAPipe) {
  std::string records;
  for (const size_t size : {20'000, 300'000, 5, 900'000, 70'000}) {
    records += repeat(bytes(R"({"n":1,"text":"a short one"})"), 9000);
    records += bytes(R"({"n":2,"text":")" + std::string(size, 'x') + "\"}");
  }
  for (const size_t cut : {0, 7}) {
    const std::string path = file(records.substr(0, records.size() - cut));
    const std::string command = "docpeek cat --threads 3 --format " + format();
    const Outcome mapped = shell(command + " < " + path);
    const Outcome piped = shell("cat " + path + " | " + command);
    EXPECT_EQ(std::ranges::count(mapped.out, '\n'), cut == 0 ? 45'005 : 45'004);
    EXPECT_TRUE(mapped.out == piped.out);
    EXPECT_EQ(mapped.err, piped.err);
  }
}

TEST_P(ScaleTest, RangesTogetherAreTheWhole) {
  for (const std::string& path :
       {numbered(), sample(), std::string("examples/sample.jsonl")}) {
    EXPECT_EQ(out("docpeek split -n 5 " + path + " | wc -l"), "5\n");
    EXPECT_TRUE(out("for part in $(docpeek split -n 5 " + path +
                    "); do docpeek cat --range $part " + path + "; done") ==
                out("docpeek cat " + path));
  }
  expect_failure("docpeek count --range 0:7 " + sample(), 1, "between records");
  expect_failure("docpeek count --range 0:99999 " + sample(), 2, "not within");
  expect_failure("gzip < " + sample() + " | docpeek split -n 2 -", 2,
                 "plain file");
}

TEST_P(ScaleTest, AClosedPipeEndsQuietlyAndAFullDiskDoesNot) {
  const std::string path = numbered();
  EXPECT_EQ(out("{ docpeek get n " + path + " " + path +
                " || echo failed >&2; } | head -1"),
            "1\n");
  expect_failure("docpeek cat " + path + " > /dev/full", 1, "No space left");
}

TEST(Scale, MemoryDoesNotFollowTheFile) {
  if (cap_memory(1).empty()) {
    GTEST_SKIP() << "sanitizers take memory of their own";
  }
  const std::string part = write_file(
      "part",
      repeat(encode(Format::kBson, R"({"a":")" + std::string(987, 'x') + "\"}"),
             10'000));
  const std::string twenty = "for i in $(seq 20); do cat " + part + "; done";
  const std::string measured =
      "/usr/bin/time -f %M docpeek cat --format bson --threads 4 ";
  for (const std::string& command :
       {twenty + " > " + part + ".all; " + measured + part + ".all",
        twenty + " | " + measured}) {
    const Outcome outcome = shell(command + " | wc -l");
    EXPECT_EQ(outcome.out, "200000\n");
    EXPECT_LT(std::stoi(outcome.err), 64 << 10) << "KiB";
  }
}

TEST(Scale, SortAndGroupStayNearTheirBudget) {
  if (cap_memory(1).empty()) {
    GTEST_SKIP() << "sanitizers take memory of their own";
  }
  const std::string measured =
      R"(seq 1500000 | sed 's/.*/{"n":&}/' | /usr/bin/time -f %M docpeek aggregate --threads 2 --memory 16M )";
  for (const char* stages :
       {R"('[{$group: {_id: "$n", c: {$sum: 1}}}, {$count: "n"}]')",
        R"('[{$sort: {n: -1}}, {$count: "n"}]')"}) {
    const Outcome outcome = shell(measured + stages);
    EXPECT_EQ(outcome.out, "{\"n\":1500000}\n");
    EXPECT_LT(std::stoi(outcome.err), 64 << 10) << "KiB";
  }
}

TEST(Scale, ASetOfOneGroupTakesAFewTimesItsSizeAndIsRefusedAtOnce) {
  if (cap_memory(1).empty()) {
    GTEST_SKIP() << "sanitizers take memory of their own";
  }
  const std::string collect =
      R"( | sed 's/.*/{"n":&}/' | /usr/bin/time -qf %M docpeek aggregate --threads 2 --memory 8M )"
      R"('[{$group: {_id: 1, s: {$addToSet: "$n"}}}, {$project: {_id: 0, n: {$size: "$s"}}}]')";
  const Outcome whole = shell("seq 1000000" + collect);
  EXPECT_EQ(whole.out, "{\"n\":1000000}\n");
  EXPECT_LT(std::stoi(whole.err), 80 << 10) << "KiB";
  // This input has no end, and there is nowhere to spill it.
  const Outcome refused = shell("export TMPDIR=/nonexistent; seq inf" +
                                collect + " --max-value-size 16M");
  EXPECT_EQ(refused.exit_code, 1);
  EXPECT_THAT(refused.err, HasSubstr("exceeds max_value_size"));
}

TEST(Terminal, GetsColourUnlessToldOtherwise) {
  const std::string command =
      R"(docpeek cat )" + write_file("colour.json", R"({"a":["\"",1]})");
  EXPECT_EQ(on_terminal(command).out,
            "{\x1B[1;34m\"a\"\x1B[0m:[\x1B[32m\"\\\"\"\x1B[0m,\x1B[36m1\x1B[0m]"
            "}\r\n");
  EXPECT_EQ(on_terminal("NO_COLOR=1 " + command).out,
            "{\"a\":[\"\\\"\",1]}\r\n");
}

TEST(Terminal, NeverGetsControlCharactersFromData) {
  const std::string path =
      write_file("controls.json", R"({"\u001b[2J\u009b":"\u001b[2J"})");
  for (const char* verb :
       {"schema", "cat --csv", "get -r '$.*'", "check --max-string-size 1"}) {
    const std::string shown =
        on_terminal("NO_COLOR=1 docpeek " + std::string(verb) + " " + path).out;
    EXPECT_THAT(shown,
                testing::AllOf(HasSubstr("u001b"), Not(HasSubstr("\x1B")),
                               Not(HasSubstr("\u009B"))))
        << verb;
  }
}

TEST(Terminal, ShowsProgressOfLongWork) {
  const std::string command =
      "{ echo '{}'; sleep 2; echo '{}'; } | docpeek count --format json";
  EXPECT_THAT(on_terminal(command).out, HasSubstr("2 records\r\x1B[K2\r\n"));
}

}  // namespace
}  // namespace docpeek::test
