// convert, and JSON as input.

#include <cstddef>
#include <string>
#include <utility>

#include "gmock/gmock.h"
#include "tests/support/command.h"

namespace docpeek::test {
namespace {

using ConvertTest = CommandTest;
DOCPEEK_TEST_EACH_FORMAT(ConvertTest);

TEST_P(ConvertTest, GoesFromAnyFormatToAnyOther) {
  for (const char* extension : {"bson", "jsonb", "BEVE", "json"}) {
    const std::string path = write_file(std::string("out.") + extension, "old");
    EXPECT_EQ(out("docpeek convert " + sample() + " " + path +
                  " && docpeek cat " + path),
              read_file("examples/sample.jsonl"));
  }
  EXPECT_EQ(out("docpeek convert examples/sample.jsonl - --where '@.user.name "
                "== \"otter\"' --fields user.name --to " +
                format()),
            bytes(R"({"user":{"name":"otter"}})"));
}

TEST_P(ConvertTest, WritesRecordsOfAnySize) {
  const std::string line =
      R"({"a":")" + std::string(700'000, 'x') + "\"}\n{}\n";
  EXPECT_EQ(out("docpeek convert " + write_file("large.json", line + line) +
                " - --to " + format() + " | docpeek cat --format " + format()),
            line + line);
}

TEST_P(ConvertTest, AFailureLeavesOutAsItWas) {
  const std::string contents =
      bytes(R"({"a":1})") + bytes(R"({"a":2})").substr(0, 3);
  const std::string path = file(contents);
  expect_failure("docpeek convert " + path + " " + path, 1, "record 2");
  EXPECT_EQ(read_file(path), contents);
  EXPECT_EQ(out("chmod 640 " + path + "; docpeek convert --limit 1 " + path +
                " " + path + "; stat -c %a " + path),
            "640\n");
  EXPECT_EQ(read_file(path), bytes(R"({"a":1})"));
  EXPECT_EQ(out("ls -A " + testing::TempDir() + " | grep -c docpeek- || true"),
            "0\n");
}

TEST(Convert, AKillLeavesOutAsItWas) {
  const std::string path = write_file("killed.bson", "old");
  // The writer goes on only once most of its megabytes have been read.
  shell("mkfifo " + path + ".in; docpeek convert --format json " + path +
        ".in " + path +
        " & { yes '{\"a\":1}' | head -500000; kill -9 $!; } > " + path +
        ".in; wait");
  EXPECT_EQ(read_file(path), "old");
}

TEST(Convert, RefusesWhatWouldGoWrong) {
  expect_failure("docpeek convert examples/sample.bson out.txt", 2, "--to");
  expect_failure("docpeek convert examples/sample.bson out.gz", 2, "--to");
  expect_failure("docpeek convert examples/sample.bson out.csv --json-array", 2,
                 "needs JSON output");
  expect_failure("docpeek convert examples/sample.bson /dev/full --to beve", 1,
                 "No space left");
  expect_failure("echo '[{\"a\":1}]' | docpeek convert - - --to bson", 1,
                 "--unwrap-array");
  const std::string lookalike = write_file(
      "lookalike.bson", encode(Format::kBson, R"({"a":{"$minKey":1}})"));
  expect_failure("docpeek convert " + lookalike + " - --to json", 1,
                 "would come back as another type");
  const Outcome outcome =
      on_terminal("docpeek convert examples/sample.bson - --to bson");
  EXPECT_EQ(outcome.exit_code, 2);
  EXPECT_THAT(outcome.out, testing::HasSubstr("terminal"));
}

TEST(Convert, CompressesByTheExtension) {
  // Enough records, and different enough, for many blocks on several threads.
  const std::string text = out(R"(seq 200000 | sed 's/.*/{"n":&}/')");
  const std::string in = write_file("many.jsonl", text);
  for (const auto& [suffix, tool] :
       {std::pair{".GZ", "gzip -dc < "}, {".zst", "zstd -dc < "}}) {
    const std::string packed = in + suffix;
    out("docpeek convert --threads 3 " + in + " " + packed);
    EXPECT_TRUE(out(tool + packed) == text);
    EXPECT_LT(read_file(packed).size(), text.size() / 3);
    out("docpeek convert --limit 0 --to bson " + in + " " + packed);
    EXPECT_EQ(out(tool + packed), "");
  }
}

TEST(Convert, WritesCsv) {
  const std::string in = write_file("in.json", R"({"a":"=1","b":2} {"c":[3]})");
  expect_failure("docpeek convert " + in + " " + in + ".csv.gz; gzip -dc " +
                     in + ".csv.gz",
                 0, "in 1 row, text that", "a,b,c\r\n'=1,2,\r\n,,[3]\r\n");
  EXPECT_EQ(out("docpeek convert " + in +
                " - --to csv --fields b,a --allow-formulas"),
            "b,a\r\n2,=1\r\n,\r\n");
}

TEST(JsonArray, HoldsWhatWouldBeTheLines) {
  EXPECT_EQ(out("docpeek get user.name --json-array examples/sample.bson "
                "examples/sample.beve --limit 4"),
            "[\n\"heron\",\n\"otter\",\n\"żuraw\",\n\"heron\"\n]\n");
  EXPECT_EQ(out("docpeek cat --json-array < /dev/null"), "[]\n");
  const std::string in = write_file("numbers.json", out("seq 100000"));
  EXPECT_EQ(
      out("docpeek convert --threads 3 --json-array --where '@ > 50000' " + in +
          " - --to json | jq -c '[first, last, length]'"),
      "[50001,100000,50000]\n");
  // An array that a fault has cut short must not pass for the whole.
  expect_failure("echo '1 2 }' | docpeek cat --format json --json-array", 1,
                 "record 3", "[\n1,\n2");
  expect_failure(
      "printf '}\\n1' | docpeek cat --format json --json-array --skip-invalid",
      0, "skipped 1", "[\n1\n]\n");
}

TEST(Csv, AnArrayOfObjectsGivesItsRows) {
  const std::string text = R"([{"a":1,"b":2},{"a":3},{"a":5}])";
  for (const std::string& path :
       {write_file("table.json", text),
        write_file("table.jsonb", encode(Format::kJsonb, text)),
        write_file("table.beve", encode(Format::kBeve, text))}) {
    const std::string cat = "docpeek cat --csv " + path;
    EXPECT_EQ(out(cat), "a,b\r\n1,2\r\n3,\r\n5,\r\n");
    EXPECT_EQ(out(cat + " --fields a --where '@.a > 1' --limit 1"),
              "a\r\n3\r\n");
    EXPECT_EQ(out(cat + " --fields '[0].b,[2].a'"), "[0].b,[2].a\r\n2,5\r\n");
    expect_failure(cat + " --where @.c", 0, "no match in 3 records");
  }
}

TEST(Convert, AppendsToAnOpenFile) {
  const std::string path = write_file("log", "old\n");
  out("docpeek convert examples/sample.bson /dev/fd/3 --to json 3>> " + path);
  EXPECT_EQ(read_file(path), "old\n" + read_file("examples/sample.jsonl"));
}

TEST(Convert, KeepsBeveArraysAligned) {
  const std::string aligned = hex("5c 64 04 04 00000000 000000000000f83f");
  const std::string path =
      write_file("aligned.beve", aligned + aligned + aligned);
  const std::string padded_anew = hex("06 5c 64 04 03 000000 000000000000f83f");
  EXPECT_EQ(out("docpeek convert " + path + " - --to beve"),
            aligned + padded_anew + padded_anew);
}

TEST(Convert, AlignsBeveArraysAcrossBatches) {
  const std::string number = hex("000000000000f83f");
  std::string input;
  std::string expected;
  for (size_t i = 0; i < 60; ++i) {
    const std::string word =
        hex("02") + beve_size(i % 7) + std::string(i % 7, 'x');
    input += word;
    expected += (i > 0 ? hex("06") : "") + word;
    if (i % 5 > 1) continue;
    input += hex("5c 64 04 00") + number;
    expected += hex("06 5c 64 04");
    const size_t padding = 7 - expected.size() % 8;
    expected +=
        static_cast<char>(padding) + std::string(padding, '\0') + number;
  }
  const std::string command =
      "DOCPEEK_TEST_BATCH_SIZE=4 DOCPEEK_TEST_SEED=1 docpeek convert " +
      write_file("mixed.beve", input) + " - --to beve --threads ";
  EXPECT_EQ(out(command + "1"), expected);
  EXPECT_EQ(out(command + "3"), expected);
}

TEST(JsonInput, IsReadAsPeopleSaveIt) {
  const std::string expected = "{\"a\":\"é😀\"}\n[1,{}]\n3\n\"x\"\n";
  const std::string text = "{\r\n \"a\": \"é😀\"\r\n}\r\n\r\n[1,\n{}]3 \"x\"";
  const std::string path = write_file("saved.json", text);
  EXPECT_EQ(out("docpeek cat " + path), expected);
  EXPECT_EQ(out("dd status=none bs=1 if=" + path + " | docpeek cat"), expected);
  EXPECT_EQ(out("docpeek cat " + write_file("marked", "\xEF\xBB\xBF" + text)),
            expected);
  EXPECT_EQ(out("iconv -f UTF-8 -t UTF-16 " + path + " | docpeek cat"),
            expected);
  EXPECT_EQ(out("iconv -f UTF-8 -t UTF-16BE " + path +
                " | docpeek cat --format json"),
            expected);
  EXPECT_EQ(out("echo '{\"a\":1}' | docpeek get a"), "1\n");
  EXPECT_EQ(out("echo \"[{a:'}'}, 2,] [] [3]\" | docpeek cat --lenient "
                "--unwrap-array"),
            "{\"a\":\"}\"}\n2\n3\n");
}

TEST(JsonInput, IsReadAsPeoplePasteIt) {
  const std::string path = write_file("pasted", R"~(```js
/* 1 */
{ "n" : NumberLong(33), "r" : /[}"']\// }

// it's 2 {
{ a: // no record begins below
{ b: 'x' }, /* ] */ n: Long('5')
}
[ DBRef('c', { k: ']' }), /* , */ /,/i, NaN // ]
, `"` ] // the end
```)~");
  const std::string objects =
      R"({"n":33,"r":{"$regularExpression":{"pattern":"[}\"']\\/","options":""}}})"
      "\n"
      R"({"a":{"b":"x"},"n":5})"
      "\n";
  const std::string elements = R"({"$ref":"c","$id":{"k":"]"}}
{"$regularExpression":{"pattern":",","options":"i"}}
{"$numberDouble":"NaN"}
"\""
)";
  for (const std::string& input :
       {"< " + path, "dd status=none bs=1 if=" + path + " |"}) {
    EXPECT_EQ(out(input + " docpeek cat --lenient --limit 2"), objects);
    EXPECT_EQ(out(input + " docpeek cat --lenient --unwrap-array"),
              objects + elements);
  }
  expect_failure("docpeek cat " + path, 1,
                 "a Markdown fence needs the lenient option, --lenient");
  expect_failure("tail -n +2 " + path + " | docpeek cat", 1, "a comment needs");
  expect_failure("sed -n 3p " + path + " | docpeek cat", 1, "NumberLong(...)");
}

TEST(JsonInput, ABadLineIsOneBadRecord) {
  for (const std::string line :
       {R"({"a":)", R"({"a":[1,)", R"(34,"b":{"a":9},"d":[5]})",
        R"(me":"x","b":{"a":9}})", R"(":"x","b":{"a":9}})", "INFO 5 workers",
        "2024-01-01 [main] up", "]"}) {
    for (const std::string rest : {"{\"a\":2}\n", "{\"a\":2}\n{\"a\":3}\n"}) {
      const std::string path =
          write_file("cut.jsonl", "{\"a\":1}\n" + line + "\n" + rest);
      for (const std::string& command :
           {"< " + path, "dd status=none bs=1 if=" + path + " |"}) {
        expect_failure(command + " docpeek cat --skip-invalid --format json", 0,
                       "skipped 1 invalid record", "{\"a\":1}\n" + rest);
      }
    }
  }
}

TEST(JsonInput, AWrapperDoesNotChangeItsNeighbours) {
  for (const std::string number :
       {"12345678901234567.89", "1e-999", "18446744073709551615"}) {
    const std::string path = write_file(
        "long.json", R"({"n":{"$numberLong":"5"},"m":)" + number + "}");
    EXPECT_EQ(out("docpeek cat --json plain --where '@.n == 5' " + path),
              R"({"n":5,"m":)" + number + "}\n");
  }
  EXPECT_EQ(out("echo '[1e-999]' | docpeek cat --json canonical"),
            "[1e-999]\n");
}

TEST(JsonInput, WhatIsLeftOutNeedNotFitBson) {
  const std::string path =
      write_file("wide.json", R"({"a":1} {"a":2,"b":18446744073709551615})");
  EXPECT_EQ(out("docpeek convert --to bson --where '@.a == 1' " + path + " -"),
            encode(Format::kBson, R"({"a":1})"));
  EXPECT_EQ(out("docpeek convert --to bson --fields a " + path +
                " - | docpeek get a"),
            "1\n2\n");
}

TEST_P(ConvertTest, WrappersMeanTheSameInEveryFormat) {
  const std::string json = write_file(
      "typed.json",
      R"({"i":{"$oid":"65f1a2b00000000000000001"},"d":{"$date":1000},"n":{"$numberLong":"5"},"p":{"$numberDecimal":"1.50"},"u":{"$undefined":true}})");
  const std::string path =
      file(out("docpeek convert --lenient --json canonical " + json +
               " - --to " + format()));
  EXPECT_EQ(
      out("docpeek cat --json plain " + path),
      R"({"i":"65f1a2b00000000000000001","d":"1970-01-01T00:00:01Z","n":5,"p":1.50,"u":null})"
      "\n");
  EXPECT_EQ(out("docpeek get -r --json plain i " + path),
            "65f1a2b00000000000000001\n");
  EXPECT_EQ(
      out("docpeek cat --csv " + path),
      "i,d,n,p,u\r\n65f1a2b00000000000000001,1970-01-01T00:00:01Z,5,1.50,\r\n");
  EXPECT_EQ(out("docpeek count --where \"@.n == 5 && 1 < @.p && @.d < "
                "date('1971-01-01')\" " +
                path),
            "1\n");
}

TEST(JsonInput, WrappersAreValues) {
  EXPECT_EQ(
      out(R"(echo '[{"$numberLong":"5"}] {"n":{"$numberInt":"7"},"big":1e400}' | docpeek cat)"),
      "[5]\n{\"n\":7,\"big\":1e400}\n");
  EXPECT_EQ(
      out(R"(echo '{"n":{"$numberInt":"7"}}' | docpeek count --where '@.n > 6')"),
      "1\n");
}

TEST(JsonInput, ErrorsGiveLineAndColumn) {
  const std::string path = write_file(
      "bad.jsonl", "{\"a\":1}\n{\"a\":2\n{\"a\":\"x\n{\"é\":tru}\n{\"a\":5}\n");
  expect_failure("docpeek get a " + path, 1,
                 "record 2: line 2, column 7: the JSON ends too soon", "1\n");
  expect_failure("docpeek get a --skip-invalid " + path, 0,
                 "skipped 3 invalid records", "1\n5\n");
  EXPECT_THAT(
      shell("docpeek check " + path).out,
      testing::HasSubstr("record 4: line 4, column 6: expected a JSON value"));
  expect_failure(
      "printf '[1,\\n 2 3]' | docpeek cat --format json --unwrap-array", 1,
      "line 2, column 4", "1\n2\n");
  expect_failure("printf '[1,2' | docpeek count --format json --unwrap-array",
                 1, "the array does not end");
}

using ConvertRealFiles = OutsideDataTest;

TEST_F(ConvertRealFiles, ComeBackByteForByte) {
  for (const char* format : {"json", "jsonb", "beve"}) {
    EXPECT_EQ(out("docpeek convert --json canonical " +
                  outside("data/zips.bson - --to ") + format +
                  " | docpeek convert - - --to bson --format " + format +
                  " | cmp - " + outside("data/zips.bson")),
              "");
  }
  EXPECT_EQ(out("docpeek convert " +
                outside("data/statuses.jsonl - --to bson | cmp - ") +
                outside("data/statuses.bson")),
            "");
}

}  // namespace
}  // namespace docpeek::test
