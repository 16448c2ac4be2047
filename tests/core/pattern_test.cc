#include "docpeek/pattern.h"

#include <string>
#include <vector>

#include "docpeek/transcode.h"
#include "tests/support/command.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

class PatternTest : public CommandTest {
 protected:
  static AnyView order() {
    return {
        GetParam(),
        keep(bytes(
            R"({"items":[{"sku":"a","n":[1,2]},{"n":[3]},{"sku":"c"},7],"id":1,"o":{"*":2}})"))};
  }

  static std::string matches(const std::string& text) {
    std::string all;
    EXPECT_TRUE(
        for_each_at(order(), parse_pattern(text).value(), [&](AnyView match) {
          all += json(match);
          return true;
        }));
    return all;
  }
};
DOCPEEK_TEST_EACH_FORMAT(PatternTest);

TEST_P(PatternTest, SelectsEachElementOrCountsFromTheEnd) {
  EXPECT_EQ(matches("items[*].sku"), R"("a""c")");
  EXPECT_EQ(matches(".items[*].n[-1]"), "23");
  EXPECT_EQ(matches("items[-4].n[*]"), "12");
  EXPECT_EQ(matches("items[-5]") + matches("o[*]") + matches("id[-1]"), "");
  EXPECT_EQ(matches("."), json(order()));
}

TEST_P(PatternTest, CutsADocumentDownToItsParts) {
  const std::vector<Path> parts = {
      *parse_pattern("id"), *parse_pattern("items[-1]"),
      *parse_pattern("items[*].sku"), *parse_pattern("items.0.n[-1]"),
      *parse_pattern("o[*]")};
  const std::string expected =
      R"({"id":1,"items":[{"sku":"a","n":[2]},{"sku":"c"},7]})";
  EXPECT_EQ(json(order(), {.parts = parts}), expected);
  EXPECT_EQ(json(BsonView(keep(transcode<Bson>(order(), parts).value()))),
            expected);
  EXPECT_EQ(json(order(), {.parts = {*parse_pattern("none[*]")}}), "{}");
}

TEST_P(PatternTest, ReportsDamage) {
  std::string damaged = bytes(R"({"a":[1,"text"]})");
  damaged[damaged.find("text") - (GetParam() == Format::kBson ? 4 : 1)] =
      '\xBC';
  const AnyView doc(GetParam(), keep(damaged));
  for (const char* text : {"a[*]", "a[-1]"}) {
    EXPECT_FALSE(for_each_at(doc, *parse_pattern(text), [](AnyView) {
      return true;
    })) << text;
    EXPECT_TRUE(
        json(doc, {.parts = {*parse_pattern(text)}}).starts_with("error"))
        << text;
  }
}

TEST(Pattern, IsNoPath) {
  EXPECT_EQ(parse_pattern(".a[*].b[-2]")->to_string(), "a[*].b[-2]");
  EXPECT_FALSE(Path::parse("a[*]").ok());
  for (const std::string& text : {std::string("a[-0]"), std::string("..a"),
                                  std::string("a[-]"), repeat("[*]", 65)}) {
    EXPECT_FALSE(parse_pattern(text).ok()) << text;
  }
}

}  // namespace
}  // namespace docpeek::test
