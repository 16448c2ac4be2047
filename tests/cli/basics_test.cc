// The command, run through a shell.

#include <algorithm>
#include <cstddef>
#include <string>
#include <utility>

#include "gmock/gmock.h"
#include "nlohmann/json.hpp"
#include "tests/support/command.h"
#include "tests/support/files.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using ::testing::HasSubstr;

using CliTest = CommandTest;
DOCPEEK_TEST_EACH_FORMAT(CliTest);

TEST_P(CliTest, CatReadsFilesAndStandardInput) {
  const std::string expected = read_file("examples/sample.jsonl");
  EXPECT_EQ(out("docpeek cat " + sample()), expected);
  EXPECT_EQ(out("docpeek cat < " + sample()), expected);
  EXPECT_EQ(out("cat " + sample() + " | docpeek cat -"), expected);
  EXPECT_EQ(out("dd status=none bs=1 if=" + sample() +
                " | docpeek cat --format " + format()),
            expected);
  EXPECT_EQ(
      out("docpeek cat " +
          write_file("no extension", read_file(sample())).insert(0, "'") + "'"),
      expected);
  EXPECT_EQ(
      out("{ dd status=none bs=4 count=1 of=/dev/null; docpeek cat; } < " +
          write_file("headed", "head" + read_file(sample()))),
      expected);
}

TEST_P(CliTest, Get) {
  EXPECT_EQ(out("docpeek get user.name " + sample()),
            "\"heron\"\n\"otter\"\n\"żuraw\"\n");
  EXPECT_EQ(out("docpeek get -r /user/tags/0 " + sample()), "admin\nguest\n");
  EXPECT_EQ(out("docpeek get score --limit 2 " + sample()), "97.5\nnull\n");
  EXPECT_EQ(out("docpeek get -r user.tags --pretty --limit 1 " + sample()),
            "[\n  \"admin\",\n  \"early\"\n]\n");
  EXPECT_EQ(out("docpeek get visits --json canonical --limit 1 " + sample()),
            "{\"$numberInt\":\"12\"}\n");
  EXPECT_EQ(out("docpeek get '' " + sample()),
            read_file("examples/sample.jsonl"));
  expect_failure("docpeek get score.missing " + sample(), 0,
                 "no match in 3 records");
}

TEST_P(CliTest, GetTakesAwkwardKeys) {
  const std::string path =
      file(bytes(R"({"$a":1,"/b":2,"-c":3,"count":4,"[x]":5})"));
  EXPECT_EQ(out("docpeek get --syntax dotted '$a' " + path), "1\n");
  EXPECT_EQ(out("docpeek get --syntax dotted /b " + path), "2\n");
  EXPECT_EQ(out("docpeek get -- -c " + path), "3\n");
  EXPECT_EQ(out("docpeek get count " + path), "4\n");
  EXPECT_EQ(out("docpeek get '[\"[x]\"]' " + path), "5\n");
}

TEST_P(CliTest, Count) {
  EXPECT_EQ(out("docpeek count " + sample() + " examples/sample.bson"), "6\n");
  EXPECT_EQ(
      out("docpeek count --limit 4 " + sample() + " examples/sample.bson"),
      "4\n");
  EXPECT_EQ(out("docpeek count --limit 0 " + sample()), "0\n");
  EXPECT_EQ(out("docpeek count " + file("")), "0\n");
  EXPECT_EQ(out("docpeek count"), "0\n");
  EXPECT_EQ(out("docpeek count - - < " + sample()), "3\n");
}

TEST_P(CliTest, Peek) {
  const std::string one = bytes(R"({"a":1,"b":[1,2,3]})");
  const std::string path = file(one + one);
  const nlohmann::json summary =
      nlohmann::json::parse(out("docpeek peek " + path));
  EXPECT_EQ(summary, nlohmann::json({{"file", path},
                                     {"format", format()},
                                     {"records", 2},
                                     {"bytes", 2 * one.size()},
                                     {"first",
                                      {{"type", "object"},
                                       {"offset", 0},
                                       {"bytes", one.size()},
                                       {"size", 2}}}}));
  const nlohmann::json value =
      nlohmann::json::parse(out("docpeek peek --path b --limit 1 " + path));
  EXPECT_EQ(value["type"], "array");
  EXPECT_EQ(value["size"], 3);
  EXPECT_EQ(value["record"], 1);
  EXPECT_THAT(out("docpeek peek --limit 1 " + path),
              HasSubstr("stopped_early"));
  EXPECT_THAT(out("docpeek peek --limit 2 " + path),
              testing::Not(HasSubstr("stopped_early")));
}

TEST_P(CliTest, PrintsWholeRecordsBeforeACut) {
  const std::string one = bytes(R"({"a":1,"b":"some text"})");
  const std::string path = file(one + one + one.substr(0, one.size() - 3));
  const std::string fault = GetParam() == Format::kBeve
                                ? "record 3: b: truncated at byte "
                                : "record 3: truncated at byte ";
  expect_failure("docpeek get a " + path, 1, path + ": " + fault, "1\n1\n");
  expect_failure("cat " + path + " | docpeek get a", 1,
                 "standard input: " + fault, "1\n1\n");
  expect_failure("docpeek count " + path, 1, fault);
  const Outcome peeked = shell("docpeek peek " + path);
  EXPECT_EQ(peeked.exit_code, 1);
  EXPECT_THAT(peeked.err, HasSubstr(fault));
  EXPECT_THAT(peeked.out, HasSubstr(R"("records":2,"bytes":)" +
                                    std::to_string(2 * one.size()) +
                                    R"(,"stopped_early":true)"));
}

TEST_P(CliTest, NeverPrintsHalfARecord) {
  for (const size_t size : {size_t{10}, size_t{9} << 20}) {
    const std::string text =
        R"({"a":")" + std::string(size, 'x') + R"(","b":"?"})";
    std::string bad = bytes(text);
    bad[bad.rfind('?')] = '\xFF';
    const std::string path = file(bytes(text) + bad);
    const Outcome outcome = shell("cat " + path + " | docpeek cat");
    EXPECT_EQ(outcome.exit_code, 1);
    EXPECT_TRUE(outcome.out == text + "\n");
    EXPECT_THAT(outcome.err,
                HasSubstr("record 2: b: invalid UTF-8 at byte " +
                          std::to_string(bad.size() + bad.rfind('\xFF'))));
    EXPECT_THAT(out("docpeek get b --invalid-utf8 replace " + path),
                HasSubstr("\uFFFD"));
  }
}

TEST_P(CliTest, StreamsManyWindows) {
  const std::string path = file(repeat(read_file(sample()), 3000));
  EXPECT_EQ(out("cat " + path + " | docpeek count"), "9000\n");
  EXPECT_EQ(out("cat " + path + " | docpeek peek --path user | tail -n 1"),
            out("docpeek peek --path user < " + path + " | tail -n 1"));
  EXPECT_EQ(out("while cat " + path +
                "; do :; done 2>/dev/null | docpeek count --limit 20000"),
            "20000\n");
}

// The writer stays until the command has finished, so waiting for more would
// hang.
TEST_P(CliTest, DoesNotWaitBeyondAWholeRecord) {
  const std::string path =
      file(bytes(R"({"a":[0)" + repeat(",1", 100'000) + "]}"));
  const std::string gate = path + ".gate";
  EXPECT_EQ(out("mkfifo " + gate + "; cat " + path + " " + gate +
                " | { timeout 30 docpeek count --limit 1 --format " + format() +
                "; : > " + gate + "; }"),
            "1\n");
}

// Zeros and letters also read as runs of JSONB and BEVE scalars.
TEST_P(CliTest, DetectsOneLargeRecord) {
  for (size_t size = 100'000; size < 100'256; size += 4) {
    std::string record = bytes(R"({"a":")" + std::string(size, 'a') + "\"}");
    if (size % 8 == 0) {
      record.replace(record.size() - size + 8, size - 16, size - 16,
                     GetParam() == Format::kJsonb ? '0' : '\0');
    }
    EXPECT_THAT(out("docpeek peek " + write_file("large", record)),
                HasSubstr(format() + R"(","records":1,)"))
        << size;
  }
}

TEST(Cli, TakesArgumentsLiterally) {
  const std::string record = encode(Format::kBson, R"({"++":1})");
  for (const char* name : {"-x", "[a,b]", "[]", "++", "--"}) {
    write_file(name, record);
  }
  const std::string there = "cd " + testing::TempDir() + " && docpeek ";
  EXPECT_EQ(out(there + "count '[a,b]' '[]' ++ -- -x -- ++"), "6\n");
  EXPECT_EQ(out(there + "get ++ ++ -- -x"), "1\n1\n");
  EXPECT_THAT(out(there + "peek --path= ++"),
              HasSubstr(R"("record":1,"type":"object")"));
}

TEST(Cli, AnOptionTakesAnyTextAsItsValue) {
  const std::string path = write_file(
      "keys.bson", encode(Format::kBson, R"({"--csv":1,"--a=":2,"\u0001":3})"));
  const std::string cat = "docpeek cat " + path + " --fields";
  EXPECT_EQ(out(cat + " --csv"), "{\"--csv\":1}\n");
  EXPECT_EQ(out(cat + " --a="), "{\"--a=\":2}\n");
  EXPECT_EQ(out(cat + "=--a="), "{\"--a=\":2}\n");
  EXPECT_EQ(out(cat + "=$(printf '\\001')"), "{\"\\u0001\":3}\n");
}

TEST(Cli, TakesEachSpellingOfAnOption) {
  const std::string split = "docpeek split examples/sample.bson ";
  for (const char* parts : {"-n2", "-n 2", "--parts=2"}) {
    EXPECT_EQ(out(split + parts), out(split + "--parts 2"));
  }
  const std::string get =
      "docpeek get user.name examples/sample.bson --limit 1 ";
  for (const char* raw :
       {"-r", "-rr", "--raw=true", "--raw=1", "--raw=no -r"}) {
    EXPECT_EQ(out(get + raw), "heron\n");
  }
  for (const char* quoted : {"--raw=false", "--raw=0", "-r --raw=OFF"}) {
    EXPECT_EQ(out(get + quoted), "\"heron\"\n");
  }
  EXPECT_EQ(out("echo '{\"-5\":1}' | docpeek get -5"), "1\n");
}

TEST(Cli, FormatComesFromTheFlagThenTheExtension) {
  const std::string beve = read_file("examples/sample.beve");
  EXPECT_EQ(out("docpeek count " + write_file("upper.BEVE", beve)), "3\n");
  EXPECT_EQ(
      out("docpeek count --format beve " + write_file("wrong.bson", beve)),
      "3\n");
  expect_failure("docpeek count " + write_file("wrong.bson", beve), 1,
                 "record 1: truncated at byte 0");
}

TEST(Cli, NeverGuessesAFormat) {
  expect_failure("docpeek cat " + write_file("null", hex("00")), 1,
                 "fits jsonb and beve; name the format with --format");
  expect_failure("printf 3123 | docpeek cat", 1, "fits jsonb and json");
  for (int size = 2; size < 60; ++size) {
    expect_failure("head -c " + std::to_string(size) +
                       " examples/sample.bson | docpeek cat",
                   1, "as bson, truncated at byte 0");
  }
}

TEST(Cli, RawStringsAreBareUnlessATerminalShowsThem) {
  const std::string path = write_file(
      "text.bson", encode(Format::kBson, R"({"a":"\"\u001b[2J\t\\"})"));
  EXPECT_EQ(out("docpeek get -r a " + path), "\"\x1b[2J\t\\\n");
  EXPECT_EQ(out("script -qec 'docpeek get -r a " + path + "' /dev/null"),
            "\"\\u001b[2J\t\\\r\n");
  EXPECT_EQ(
      out("docpeek get -r --json plain --limit 1 _id examples/sample.bson"),
      "65f1a2b00000000000000001\n");
}

TEST(Cli, ReportsIoErrors) {
  expect_failure("docpeek cat missing.bson", 1,
                 "missing.bson: cannot open: No such file");
  expect_failure("docpeek cat \"$(printf 'a\\033\\nb')\"", 1,
                 R"(a\u001b\nb: cannot open)");
  expect_failure("docpeek --help > /dev/full", 1, "cannot write");
  expect_failure("docpeek cat src", 1, "it is a directory");
  expect_failure("docpeek cat examples/sample.bson > /dev/full", 1,
                 "cannot write");
}

TEST(Cli, ReportsBadUsage) {
  for (const auto& [arguments, message] :
       {std::pair{"", "expected get, cat,"},
        {"frobnicate", "frobnicate"},
        {"help fnd", "or index, not fnd"},
        {"cat --limit 1 --limit 2", "--limit may be given only once"},
        {"cat --limit", "--limit needs a value: a count"},
        {"cat --pretty=maybe", "--pretty: expected true or false, not maybe"},
        {"cat --pretty --csv", "--csv excludes --pretty"},
        {"cat -x", "unexpected option -x"},
        {"--pretty cat", "unexpected option --pretty"},
        {"convert a b c", "unexpected argument c"},
        {"-- cat", "expected get, cat,"},
        {"get", "PATH"},
        {"get 'a[' -", "column 3"},
        {"get '$a'", "bad query at column 2"},
        {"get --syntax pointer a", "starts with '/'"},
        {"cat --format xml", "expected beve|bson|json|jsonb"},
        {"cat --limit -1", "expected a count"},
        {"peek --syntax dotted", "requires --path"},
        {"convert - - --to bson --pretty", "needs JSON output"},
        {"count --pretty", "--pretty"}}) {
    expect_failure(std::string("docpeek ") + arguments, 2, message);
  }
}

TEST(Cli, HelpGroupsOptionsAndLeavesOutIdleOnes) {
  EXPECT_THAT(out("docpeek cat --help"),
              testing::ContainsRegex("Bad input:.*--skip-invalid"));
  EXPECT_THAT(out("docpeek check --help"),
              testing::Not(HasSubstr("--skip-invalid")));
  EXPECT_EQ(
      out("docpeek check --skip-invalid --json plain examples/sample.bson"),
      "");
}

TEST(Cli, HelpIsAlsoAVerb) {
  EXPECT_EQ(out("docpeek help"), out("docpeek --help"));
  EXPECT_EQ(out("docpeek help find"), out("docpeek find --help"));
  EXPECT_EQ(out("docpeek -h find"), out("docpeek find --no-such-option -h"));
}

TEST(Cli, HelpFitsANarrowTerminal) {
  EXPECT_EQ(
      out("for verb in get cat count find aggregate peek check schema "
          "convert split; do docpeek help $verb; done | "
          "awk 'length > 80 && $1 != \"docpeek\" || /REQUIRED|Excludes/'"),
      "");
  EXPECT_THAT(out("docpeek help cat"), HasSubstr("--limit N "));
}

TEST(Cli, GetNamesAFileInPlaceOfItsPath) {
  expect_failure("docpeek get examples/sample.bson < /dev/null", 0,
                 "reading standard input; a path goes before the file");
  expect_failure("docpeek get examples/sample.bson visits", 1,
                 "a path goes before the file");
  EXPECT_EQ(out(R"(echo '{"examples":1}' | docpeek get examples)"), "1\n");
}

TEST(Cli, HelpShowsExamplesThatWork) {
  for (const std::string verb : {"", "get", "cat", "count", "peek", "index"}) {
    EXPECT_THAT(out("docpeek " + verb + " --help"),
                HasSubstr("Examples:\n  docpeek " + verb));
    EXPECT_NE(out("docpeek " + verb + " --help | grep '^  docpeek ' | sh -e"),
              "");
  }
}

using CliOnRealData = OutsideDataTest;

TEST_F(CliOnRealData, CatEqualsTheJsonTwin) {
  for (const std::string twin :
       {"statuses.jsonl", "quakes.jsonl", "zips.jsonl", "citm.json"}) {
    std::string expected = read_file(outside("data/" + twin));
    if (!expected.ends_with('\n')) expected += '\n';
    for (const Format format : kAllFormats) {
      const std::string path =
          outside("data/" + twin.substr(0, twin.find('.') + 1))
              .append(to_string(format));
      EXPECT_TRUE(out("docpeek cat " + path) == expected) << path;
      EXPECT_TRUE(out("cat " + path + " | docpeek cat") == expected) << path;
    }
  }
}

TEST_F(CliOnRealData, GetFindsEveryState) {
  for (const Format format : kAllFormats) {
    EXPECT_EQ(
        std::ranges::count(out("docpeek get state " +
                               outside("data/zips.").append(to_string(format))),
                           '\n'),
        29'470);
  }
}

TEST_F(CliOnRealData, ReadsWhatMongodumpWrote) {
  const std::string folder = outside("data/mongodump/");
  EXPECT_EQ(out("docpeek cat --json canonical " + folder + "sample.bson"),
            read_file(folder + "sample.json"));
  EXPECT_TRUE(nlohmann::json::accept(
      out("docpeek cat --limit 1 " + folder + "deep_nested.bson")));
  EXPECT_THAT(out("docpeek cat " + folder + "all_types.bson"),
              HasSubstr("$regularExpression"));
}

}  // namespace
}  // namespace docpeek::test
