// What the command says of damage, and --recover.

#include <cstddef>
#include <string>
#include <vector>

#include "gmock/gmock.h"
#include "tests/support/archive.h"
#include "tests/support/command.h"

namespace docpeek::test {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

constexpr const char* kLog = "2024-05-06T07:08:09.100+0000\tdone dumping\n";

// A record of 12 bytes.
std::string row(int n) {
  return encode(Format::kBson, R"({"n":)" + std::to_string(n) + "}");
}

TEST(Damage, TheErrorSaysWhatStandsThere) {
  const auto error = [](const std::string& intruder, const std::string& rest) {
    const std::string path = write_file("x.bson", row(1) + intruder + rest);
    const Outcome mapped = shell("docpeek count " + path);
    const Outcome piped =
        shell("cat " + path + " | docpeek count --format bson");
    EXPECT_EQ(mapped.exit_code, 1);
    EXPECT_EQ(mapped.err.substr(mapped.err.find("record 2")),
              piped.err.substr(piped.err.find("record 2")));
    EXPECT_THAT(mapped.err,
                AllOf(HasSubstr("--recover"), Not(HasSubstr("missing"))));
    return mapped.err;
  };
  EXPECT_THAT(error(kLog, repeat(row(2), 10'000)),
              HasSubstr("text stands at byte 12"));
  EXPECT_THAT(error(std::string(300, 0), ""),
              HasSubstr("byte 12: the last 300 bytes are zeros"));
  EXPECT_THAT(error(std::string(512, 0), row(2)),
              HasSubstr("byte 12: 512 bytes are zeros"));
  EXPECT_THAT(error(out("echo a | gzip"), ""),
              HasSubstr("gzip data stands at byte 12"));
  EXPECT_THAT(error(hex("0c100000") + row(2).substr(4), row(3)),
              HasSubstr("the length that is wrong"));
  EXPECT_THAT(error(row(2).insert(7, kLog), row(3)),
              HasSubstr("text stands at byte 19"));
}

TEST(Damage, EveryVerbRecovers) {
  const std::string path =
      write_file("hole.bson", row(1) + row(2) + hex("aaaaaaaaaa") +
                                  row(3).substr(5) + row(4) + row(6));
  const std::string gap = "hole.bson: skipped 12 bytes, from byte 24 to 36";
  expect_failure("docpeek count --skip-invalid " + path, 1, "--recover");
  expect_failure("docpeek count --recover " + path, 0, gap, "4\n");
  expect_failure("gzip < " + path + " | docpeek get n --recover", 0,
                 "from byte 24 to 36", "1\n2\n4\n6\n");
  expect_failure("docpeek convert --recover " + path + " - --to bson", 0, gap,
                 row(1) + row(2) + row(4) + row(6));
  expect_failure("docpeek split --recover -n 2 " + path, 0, gap,
                 "0:36\n36:60\n");
  expect_failure("docpeek get n --recover --range 0:36 " + path, 0, gap,
                 "1\n2\n");
  const Outcome checked = shell("docpeek check --recover " + path);
  EXPECT_EQ(checked.exit_code, 1);
  EXPECT_THAT(checked.out, HasSubstr(gap));
  expect_failure("docpeek cat --recover examples/sample.jsonl", 2,
                 "--recover needs");
}

TEST(Damage, RecoveryKeepsWhatACutGzipFileHolds) {
  const std::string path = write_file("two.bson", row(1) + row(2));
  expect_failure("gzip < " + path +
                     " | head -c -3 | docpeek get n --format bson --recover",
                 0, "the gzip data is cut short", "1\n2\n");
}

TEST(Damage, AnArchiveWithItsLogIsRecovered) {
  const std::vector<std::string> rows = {row(1), row(2)};
  const std::string whole = archive_prelude("7.0.0", {{"a", "collection"}}) +
                            archive_block("a", rows) +
                            archive_last_block("a", rows);
  for (const size_t at : {size_t{0}, whole.find(row(2))}) {
    const std::string path =
        write_file("logged", std::string(whole).insert(at, kLog));
    EXPECT_THAT(shell("docpeek check " + path).out,
                AllOf(HasSubstr("text stands at byte " + std::to_string(at)),
                      HasSubstr("--recover")));
    expect_failure("docpeek get n --recover " + path, 0, "beginning with text",
                   "1\n2\n");
  }
}

TEST(Damage, RecoveryDoesNotReplaceTheFileThatItReads) {
  const std::string whole = encode(Format::kJsonb, R"({"a":0})") + "\xff";
  const std::string path = write_file("only.jsonb", whole);
  expect_failure("docpeek convert --recover " + path + " " + path, 2,
                 "OUT is IN");
  EXPECT_EQ(read_file(path), whole);
}

TEST(Damage, RunsOfZerosAreNoted) {
  for (const Format format : {Format::kJsonb, Format::kBeve}) {
    const std::string name = "padded." + std::string(to_string(format));
    const std::string record = encode(format, R"({"a":0})");
    expect_failure(
        "docpeek count " + write_file(name, record + std::string(5000, 0)), 0,
        "the last 5000 nulls are zero bytes, and look like padding", "5001\n");
    EXPECT_EQ(out("docpeek count " +
                  write_file(name, std::string(50, 0) + record + hex("0000"))),
              "53\n");
    expect_failure(
        "docpeek count " +
            write_file(name, record + std::string(512, 0) + record),
        0, "512 nulls from byte " + std::to_string(record.size()) + " on",
        "514\n");
  }
}

TEST(Damage, CheckNotesArrayKeysThatAreNoIndexes) {
  const auto array = [](const char* first, const char* second) {
    return bson_document(
        bson_element(0x04, "a",
                     bson_document(bson_element(0x0A, first, "") +
                                   bson_element(0x0A, second, ""))));
  };
  const std::string path =
      write_file("keys.bson", array("0", "1") + repeat(array("0", "0"), 12));
  expect_failure("docpeek check " + path, 0,
                 "record 2: a[1]: the array's keys are not 0, 1, 2");
  expect_failure("docpeek check " + path, 0, "and 2 more such records");
  EXPECT_EQ(out("docpeek check --limit 1 " + path), "");
}

}  // namespace
}  // namespace docpeek::test
