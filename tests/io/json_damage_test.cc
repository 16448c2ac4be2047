// In damaged JSON text every sound line or element is found, no piece of a
// record passes for one, and every loss is counted.

#include <cstddef>
#include <cstdint>
#include <random>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "docpeek/io.h"
#include "gtest/gtest.h"
#include "tests/support/command.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

enum class Arrays : uint8_t { kWhole, kTables, kUnwrapped };

// Returns the records with a space between them, and ! for each bad one.
std::string found_in(const std::string& text, Arrays arrays = Arrays::kWhole) {
  Input input =
      Input::from_bytes(text, {.format = FileFormat::kJson,
                               .unwrap_array = arrays == Arrays::kUnwrapped})
          .value();
  if (arrays == Arrays::kTables) input.unwrap(Unwrap::kTables);
  std::vector<std::string> found;
  const absl::Status status = input.scan(1, [&](Batch& batch, size_t) {
    for (const AnyView record : batch.records()) {
      found.push_back(record.ok() ? json(record) : "!");
    }
    return absl::OkStatus();
  });
  EXPECT_TRUE(status.ok()) << status;
  return absl::StrJoin(found, " ");
}

constexpr const char* kNested =
    R"({"a":[1,{"b":"x\"y"},[{"c":null}],{"d":[]}],"e":{"f":{"g":true}},"h":-1.5})";

TEST(JsonDamage, ALineThatIsCutAnywhereCostsNoOther) {
  const std::string whole = kNested;
  for (size_t size = 1; size < whole.size(); ++size) {
    for (const char* const gap : {"\n", "\r\n", "\n  ", "\n\n\t"}) {
      const std::string cut = absl::StrCat(gap, whole.substr(0, size), gap);
      const std::string twice = absl::StrCat(whole, gap, whole);
      EXPECT_EQ(found_in(cut + whole), "! " + whole) << cut;
      EXPECT_EQ(found_in(cut + twice), "! " + whole + " " + whole) << cut;
      EXPECT_EQ(found_in(cut + whole + gap + "INFO done" + gap + "5"),
                "! " + whole + " ! 5")
          << cut;
    }
  }
}

TEST(JsonDamage, CutLinesInARowAreEachCounted) {
  const std::string whole = kNested;
  std::mt19937 random(1);
  for (int round = 0; round < 300; ++round) {
    std::string text;
    std::vector<std::string> expected;
    for (int line = 0; line < 8; ++line) {
      const bool is_cut = random() % 2 == 0;
      std::string words =
          is_cut ? whole.substr(0, 1 + random() % (whole.size() - 1)) : whole;
      // After a line that ends in [, this one would be an element of a list.
      if (words.ends_with("},")) words.pop_back();
      text += words + "\n";
      expected.push_back(is_cut ? "!" : whole);
    }
    ASSERT_EQ(found_in(text), absl::StrJoin(expected, " ")) << text;
  }
}

TEST(JsonDamage, UnevenIndentationHidesNoLine) {
  EXPECT_EQ(found_in("{\"a\":[\n  {\"a\":1}\n    {\"a\":2}\n {\"a\":3}"),
            R"(! {"a":1} {"a":2} {"a":3})");
}

TEST(JsonDamage, IndentedLinesOfALogHideNoLine) {
  EXPECT_EQ(found_in("{\"a\":\n\tat main\n{\"a\":1}\n\tat main\n{\"a\":2}"),
            R"(! {"a":1} ! {"a":2})");
}

TEST(JsonDamage, ALogLineIsOneBadRecordWhateverItBeginsWith) {
  for (const Arrays arrays :
       {Arrays::kWhole, Arrays::kTables, Arrays::kUnwrapped}) {
    for (const char* const line :
         {"[2024-03-14 12:00:01] restart", "[12:00:01,5] a, b", "[123] started",
          "[Mon, 3 Jan] x", "[INFO restart", R"([INFO] {"a":2})", "[1/3]",
          "[] x", "404 Not Found", "2026 12 Dec", "null pointer",
          R"({"b":1},{"b":2}],"c":[]})", R"({"b":1}})", "{main} x y"}) {
      const std::string found =
          found_in(absl::StrCat("{\"a\":1}\n", line, "\n{\"a\":3}\n"), arrays);
      EXPECT_EQ(found, line[1] == 'm' ? R"({"a":1} ! ! {"a":3})"
                                      : R"({"a":1} ! {"a":3})")
          << line;
    }
  }
}

TEST(JsonDamage, APrettyRecordDoesNotFallIntoPieces) {
  const std::string next = "{\n  \"n\": 1\n}\n";
  for (const char* const damaged :
       {"{\n  \"a\": [\n    {\"x\": 1}\n    {\"x\": 2}\n  ]\n}\n",
        "{\n  \"s\": \"cut\n  \"a\": [\n    {\"x\": 1},\n    5\n  ]\n}\n",
        "{\n  \"a\": [\n    {\"x\": 1},\n    {\"x\": 2}\n", "{\n  \"a\":\n",
        "{\n  \"a\": [\n12:00 [###...] 40%\n[INFO] x\n    {\"x\": 1}\n  ]\n}\n",
        "{\n12:00 [###...] 40%\n  \"a\": [\n    {\"x\": 1}\n  ]\n}\n",
        "  \"n\": 1,\n  \"a\": [\n    {\n      \"x\": 1\n    }\n  ]\n}\n",
        "{\n\"a\": [\n{\"x\": 1},\n{\"x\": 2}\n"}) {
    EXPECT_EQ(found_in(damaged + next + next), R"(! {"n":1} {"n":1})")
        << damaged;
  }
}

TEST(JsonDamage, ABadElementCostsNoOther) {
  for (const char* const gap : {",", ", ", ",\n", ",\n  "}) {
    for (const char* const bad :
         {R"({"a":oops})", "oops", R"({"a":"x})", R"({"a":x"})", R"({"a":2)",
          R"({"a":[1})", R"("a":2,"i":[{"b":1}]})", R"(x"a":2})",
          R"({"a":"x,"i":[{"b":1},{"b":2}]})", R"({"a":"\q"})"}) {
      const std::string text = absl::StrCat(R"([{"a":1})", gap, bad, gap,
                                            R"({"a":3})", gap, R"({"a":4}])");
      for (const Arrays arrays : {Arrays::kTables, Arrays::kUnwrapped}) {
        EXPECT_EQ(found_in(text, arrays), R"({"a":1} ! {"a":3} {"a":4})")
            << text;
      }
    }
  }
}

TEST(JsonDamage, TheFirstElementMayLoseItsBrace) {
  for (const char* const text :
       {R"(["a":1},{"a":2}])", R"([x"a":1},{"a":2}])"}) {
    EXPECT_EQ(found_in(text, Arrays::kTables), R"(! {"a":2})") << text;
  }
}

TEST(JsonDamage, SoundTextIsNone) {
  EXPECT_EQ(
      found_in("\xEF\xBB\xBF[1,2]\xEF\xBB\xBF[3] 4\n[\"a\\\":\"]\n[1\n,2]",
               Arrays::kTables),
      R"([1,2] [3] 4 ["a\":"] [1,2])");
}

TEST(JsonDamage, AnElementOnALineOfItsOwnMayBeCutAnywhere) {
  const std::string whole = kNested;
  for (size_t size = 1; size < whole.size(); ++size) {
    const std::string text = absl::StrCat("[\n", whole.substr(0, size), "\n",
                                          whole, ",\n", whole, "\n]");
    EXPECT_EQ(found_in(text, Arrays::kTables), "! " + whole + " " + whole)
        << text;
  }
}

TEST(JsonDamage, ALineOfAnArrayThatIsNoElementIsOneBadRecord) {
  for (const char* const line :
       {"12:00 [###...]  d.c  0/9  (0.0%)", "[INFO] a, b",
        R"({"b":1},{"b":2}],"c":{}},)", R"(1},{"b":2}]},)"}) {
    for (const char* const comma : {"", ","}) {
      const std::string text =
          absl::StrCat("[\n{\"a\":1}", comma, "\n", line, "\n{\"a\":2}\n]");
      // A missing comma before an object is a fault of its own.
      const bool lacks_comma =
          *comma == 0 && (line[0] == '{' || line[1] == '}');
      EXPECT_EQ(found_in(text, Arrays::kUnwrapped),
                lacks_comma ? R"({"a":1} ! ! {"a":2})" : R"({"a":1} ! {"a":2})")
          << text;
    }
  }
}

TEST(JsonDamage, ALineMayLoseItsBeginningAnywhere) {
  const std::string whole = kNested;
  for (size_t lost = 1; lost < whole.size(); ++lost) {
    const std::string rest = whole.substr(lost);
    EXPECT_EQ(found_in(absl::StrCat(whole, "\n", rest, "\n", whole)),
              whole + " ! " + whole)
        << rest;
    // A bracket that begins a line is taken for the array's end.
    if (rest.starts_with(']')) continue;
    EXPECT_EQ(
        found_in(absl::StrCat("[\n", whole, ",\n", rest, ",\n", whole, "\n]"),
                 Arrays::kTables),
        whole + " ! " + whole)
        << rest;
  }
}

TEST(JsonDamage, AnArrayThatIsCutGivesItsWholeElementsAndNoInnerOnes) {
  const std::string whole = kNested;
  for (size_t size = 0; size < whole.size(); ++size) {
    EXPECT_EQ(
        found_in("[" + whole + "," + whole.substr(0, size), Arrays::kTables),
        whole + " !");
  }
}

TEST(JsonDamage, BadPunctuationIsCountedAndLosesNothing) {
  const auto found = [](const char* text) {
    return found_in(text, Arrays::kUnwrapped);
  };
  EXPECT_EQ(found(R"([{"a":1} {"a":2},])"), R"({"a":1} ! {"a":2} !)");
  EXPECT_EQ(found(R"([{"a":1}],{"a":2},{"a":3}])"),
            R"({"a":1} ! {"a":2} {"a":3})");
  EXPECT_EQ(found(R"([{"a":1} junk, {"a":2}])"), R"({"a":1} ! {"a":2})");
  EXPECT_EQ(found("[{\"a\":1},{\"a\":\n[{\"a\":2}]\n"), R"({"a":1} ! {"a":2})");
  EXPECT_EQ(found("[{\"a\":1}\n{\"a\":2}\n{\"a\":3}"),
            R"({"a":1} ! {"a":2} {"a":3})");
}

TEST(JsonDamage, OnlyTablesAreTakenForRows) {
  EXPECT_EQ(found_in(R"([1,2] [] [{"a":1},3])"
                     "\n"
                     R"([oops, {"a":2}])",
                     Arrays::kTables),
            R"([1,2] {"a":1} 3 ! {"a":2})");
}

// With quadratic time, each of these would run into the test's timeout.
TEST(JsonDamage, TakesLinearTime) {
  constexpr size_t kCount = 100'000;
  EXPECT_EQ(found_in(repeat("{\"a\":[\n", kCount)).size(), 2 * kCount - 1);
  EXPECT_EQ(found_in("[" + repeat(R"({"a":"x},)", kCount) + R"({"a":1}])",
                     Arrays::kUnwrapped)
                .size(),
            2 * kCount + 7);
}

}  // namespace
}  // namespace docpeek::test
