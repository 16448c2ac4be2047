// Schema, as a program uses it. The command's tests cover its bounds on memory.

#include "docpeek/schema.h"

#include <cstddef>
#include <cstdint>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "tests/support/command.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using ::testing::ElementsAre;

// A line for each entry, as "$.a 3: integer 2, string 1".
std::vector<std::string> lines_of(const Schema& schema) {
  std::vector<std::string> lines;
  schema.for_each([&](const SchemaEntry& entry) {
    std::string line = absl::StrCat(std::string(entry.path), " ", entry.count);
    const char* separator = ": ";
    for (const auto [type, count] : entry.types) {
      absl::StrAppend(&line, separator, std::string(to_string(type)), " ",
                      count);
      separator = ", ";
    }
    lines.push_back(line);
  });
  return lines;
}

class SchemaTest : public CommandTest {
 protected:
  static AnyView open(const std::string& text) {
    return {GetParam(), keep(bytes(text))};
  }
};
DOCPEEK_TEST_EACH_FORMAT(SchemaTest);

TEST_P(SchemaTest, APathHasTheBytesThatItAddsToItsRecord) {
  const auto size = [](const std::string& text) { return bytes(text).size(); };
  Schema schema;
  Schema other;
  const std::string whole =
      R"({"id":{"$oid":"65f1a2b00000000000000001"},"a":[{"b":"text"},{}],"z":1})";
  ASSERT_TRUE(schema.add(open(whole)).ok());
  ASSERT_TRUE(other.add(open(whole)).ok() && schema.merge(other));
  std::map<std::string, uint64_t> found;
  schema.for_each_with_bytes([&](const SchemaEntry& entry, uint64_t both) {
    found[std::string(entry.path)] = both / 2;
  });
  EXPECT_EQ(found["$"], size(whole));
  EXPECT_EQ(found["$.z"], size(R"({"z":1})") - size("{}"));
  EXPECT_EQ(found["$.a[*].b"], size(R"({"b":"text"})") - size("{}"));
  // The rest is the framing of a container.
  EXPECT_THAT(found["$"] - found["$.id"] - found["$.a"] - found["$.z"],
              testing::AllOf(testing::Gt(0), testing::Le(5)));
  EXPECT_THAT(found["$.a"] - found["$.a[*]"],
              testing::AllOf(testing::Gt(0), testing::Le(8)));
}

TEST_P(SchemaTest, MergingStretchesEqualsAddingTheirValues) {
  for (const int stretch : {1, 70, 1500}) {
    Schema whole;
    Schema merged;
    Schema part;
    for (int i = 1; i <= 2100; ++i) {
      // "ids" becomes a map on the way, and "few" never does.
      const std::string record = bytes(absl::StrCat(
          R"({"ids":{"k)", i, R"(":{"x)", i * 7 % 13, R"(":[1]}},"few":{"f)",
          i * 5 % 9, R"(":null},"late)", i / 500, R"(":"a"})"));
      ASSERT_TRUE(whole.add({GetParam(), record}) &&
                  part.add({GetParam(), record}));
      if (i % stretch == 0) {
        ASSERT_TRUE(merged.merge(std::exchange(part, {})));
      }
    }
    ASSERT_TRUE(merged.merge(part));
    EXPECT_EQ(lines_of(merged), lines_of(whole)) << stretch;
  }
}

TEST_P(SchemaTest, AMergeThatMightNotFitChangesNothing) {
  std::string text = "{";
  for (int i = 0; i < 150; ++i) {
    absl::StrAppend(&text, "\"", i, "\":{");
    for (int k = 0; k < 150; ++k) {
      absl::StrAppend(&text, "\"", k, "\":1", k < 149 ? "," : "}");
    }
    text += i < 149 ? "," : "}";
  }
  Schema large;
  Schema whole;
  ASSERT_TRUE(large.add(open(text)) && whole.merge(large));
  EXPECT_FALSE(whole.merge(large));
  EXPECT_EQ(lines_of(whole), lines_of(large));
}

TEST_P(SchemaTest, CountsTypesAtEachPathInOrderOfFirstSight) {
  Schema schema;
  EXPECT_THAT(lines_of(schema), ElementsAre());
  ASSERT_TRUE(schema.add(open(R"({"b":[1,2.5,3],"a b":{"c":null}})")));
  ASSERT_TRUE(schema.add(open(R"({"a":true,"b":"x"})")));
  EXPECT_THAT(
      lines_of(schema),
      ElementsAre("$ 2: object 2", "$.b 2: string 1, array 1",
                  "$.b[*] 3: integer 2, float 1", "$['a b'] 1: object 1",
                  "$['a b'].c 1: null 1", "$.a 1: bool 1"));
  EXPECT_EQ(schema.left_out(), 0);
}

TEST_P(SchemaTest, AnObjectWithTooManyKeysIsAMap) {
  Schema schema;
  for (size_t i = 0; i < Schema::kMaxKeys; ++i) {
    const std::string record = bytes(absl::StrCat(R"({"k)", i, R"(":1})"));
    ASSERT_TRUE(schema.add(AnyView(GetParam(), record)));
  }
  EXPECT_EQ(lines_of(schema).size(), 1001);
  ASSERT_TRUE(schema.add(open(R"({"one more":1})")));
  EXPECT_THAT(lines_of(schema),
              ElementsAre("$ 1001: object 1001", "$.* 1001: integer 1001"));
}

TEST_P(SchemaTest, DamageAndAbsenceAreErrors) {
  std::string cut = bytes(R"({"a":"text"})");
  cut.pop_back();
  Schema schema;
  EXPECT_EQ(code(schema.add(AnyView(GetParam(), cut))), ErrorCode::kTruncated);
  EXPECT_EQ(code(schema.add(open("{}")["a"])), ErrorCode::kNotFound);
}

}  // namespace
}  // namespace docpeek::test
