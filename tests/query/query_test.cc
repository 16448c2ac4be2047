#include "docpeek/query.h"

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/strings/str_join.h"
#include "docpeek/from_json.h"
#include "gmock/gmock.h"
#include "tests/support/command.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

// The matches, with their paths if those are wanted, or the error.
std::string ask(const std::string& text, AnyView doc, bool with_paths = false,
                QueryBudget budget = {}) {
  absl::StatusOr<Query> query = Query::parse(text, budget);
  if (!query.ok()) return std::string(query.status().message());
  std::vector<std::string> matches;
  const Result<void> done =
      query->for_each_with_path(doc, [&](AnyView match, std::string_view path) {
        matches.push_back(with_paths ? std::string(path) : json(match));
      });
  return done ? absl::StrJoin(matches, " ") : done.error().message();
}

bool holds(const std::string& text, AnyView doc) {
  const bool truth = Filter::parse(text).value().matches(doc).value();
  EXPECT_NE(Filter::parse("!(" + text + ")").value().matches(doc).value(),
            truth)
      << text;
  return truth;
}

class QueryTest : public CommandTest {
 protected:
  static AnyView open(const std::string& text) {
    return {GetParam(), keep(from_json(GetParam(), text).value())};
  }
};
DOCPEEK_TEST_EACH_FORMAT(QueryTest);

TEST_P(QueryTest, SelectsInTheOrderOfTheRfc) {
  const AnyView doc =
      open(R"({"o":{"a":1},"a":[10,"b",{"a":30},40],"it's\n":null})");
  EXPECT_EQ(ask("$..a", doc, true), "$['a'] $['o']['a'] $['a'][2]['a']");
  EXPECT_EQ(ask("$.a[-1, 0, 0, 9, -9]", doc), "40 10 10");
  EXPECT_EQ(ask("$.a[::-2]", doc), R"(40 "b")");
  EXPECT_EQ(ask("$.a[1:-1]", doc, true), "$['a'][1] $['a'][2]");
  EXPECT_EQ(ask("$[?@ == null]", doc, true), R"($['it\'s\n'])");
  EXPECT_EQ(ask("$..[?@.a > $.o.a]", doc), R"({"a":30})");
  EXPECT_EQ(ask("$.a[?length(@) == 1 && count(@.*) == 0]", doc), R"("b")");
}

TEST_P(QueryTest, StopsWhenAsked) {
  int calls = 0;
  EXPECT_TRUE(Query::parse("$..*")->for_each(
      open(R"({"a":[1,2,3]})"), [&](AnyView) { return ++calls < 2; }));
  EXPECT_EQ(calls, 2);
}

TEST_P(QueryTest, DamageIsNeverNoMatch) {
  std::string bytes = this->bytes(R"({"a":{"x":"text"},"b":2})");
  const size_t text = bytes.find("text");
  bytes[text - (GetParam() == Format::kBson ? 4 : 1)] = '\xBC';
  const AnyView doc(GetParam(), keep(bytes));
  for (const char* query :
       {"$.a.x", "$..y", "$.*.*", "$[?@.y]", "$[?@ == $.a]"}) {
    EXPECT_THAT(ask(query, doc), HasSubstr(" at byte ")) << query;
  }
  EXPECT_FALSE(Filter::parse("@.a.y == 1")->matches(doc).ok());
  EXPECT_FALSE(Filter::parse("@ == 1")->matches(AnyView()).ok());
}

TEST_P(QueryTest, ComparesNumbersExactly) {
  const AnyView doc = open(
      R"({"odd":9007199254740993,"even":9007199254740992.0,"tenth":0.1,"big":1e23,"z":-0.0})");
  EXPECT_TRUE(holds("@.odd > @.even && @.odd != 9007199254740992", doc));
  EXPECT_TRUE(holds("@.even == 9007199254740992", doc));
  EXPECT_FALSE(holds("@.even == 9007199254740993", doc));
  EXPECT_TRUE(holds("@.odd < 9007199254740993.0000000001", doc));
  EXPECT_TRUE(holds(
      "@.tenth == 0.1 && 0.1 >= @.tenth && @.big == 1e23 && @.z == 0", doc));
  EXPECT_TRUE(
      holds("@.big < 1e400 && @.big > -1" + std::string(400, '0'), doc));
}

TEST_P(QueryTest, ComparesIdsAndDatesAlsoAsWrappers) {
  const AnyView doc = open(
      R"({"_id":{"$oid":"5c8eccc1caa187d17ca6ed16"},"at":{"$date":"2020-01-31T12:00:00Z"},
                               "old":{"$date":{"$numberLong":"-1"}},"text":"2020-01-31"})");
  EXPECT_TRUE(holds("@._id == oid('5C8ECCC1CAA187D17CA6ED16')", doc));
  EXPECT_TRUE(holds("@._id < oid('5c8eccc1caa187d17ca6ed17')", doc));
  EXPECT_TRUE(
      holds("@.at >= date('2020-01-31') && @.at < date('2020-02-01')", doc));
  EXPECT_TRUE(holds("date('2020-01-31T13:30+01:30') == @.at", doc));
  EXPECT_TRUE(holds("@.old == date('1969-12-31T23:59:59.999Z')", doc));
  EXPECT_FALSE(holds("@.text >= date('2000-01-01')", doc));
}

TEST_P(QueryTest, ComparesWrappersOnBothSides) {
  const AnyView doc = open(
      R"({"early":{"$date":"2020-01-31T12:00:00Z"},"late":{"$date":{"$numberLong":"1700000000000"}},
          "cost":{"$numberDecimal":"1.50"},"price":{"$numberDecimal":"1.5"},"tenth":0.1,
          "exact":{"$numberDecimal":"0.1"},"name":{"$symbol":"żuraw"},"in":[{"$numberDecimal":"1"}],"out":[1]})");
  EXPECT_TRUE(
      holds("@.early < @.late && @.cost == @.price && @.in == @.out", doc));
  EXPECT_TRUE(
      holds("@.exact == 0.1 && @.tenth == 0.1 && @.exact < @.tenth", doc));
  EXPECT_TRUE(holds(
      "@.name == 'żuraw' && length(@.name) == 5 && match(@.name, '.uraw')",
      doc));
  EXPECT_FALSE(holds("length(@.early) == 1", doc));
}

TEST_P(QueryTest, HasLiteralsForTimestampsAndUuids) {
  const AnyView doc = open(
      R"({"ts":{"$timestamp":{"t":4000000000,"i":2}},"u":{"$uuid":"00112233-4455-6677-8899-aabbccddeeff"}})");
  EXPECT_TRUE(holds(
      "@.ts == timestamp( 4000000000 , 2 ) && @.ts > timestamp(1, 9)", doc));
  EXPECT_TRUE(holds("@.ts < timestamp(4000000000, 3)", doc));
  EXPECT_TRUE(
      holds("@.u == uuid('00112233-4455-6677-8899-AABBCCDDEEFF')", doc));
  EXPECT_FALSE(
      holds("@.u == uuid('00112233-4455-6677-8899-aabbccddeef0')", doc));
  EXPECT_THAT(ask("$[?@ > timestamp(1)]", doc), HasSubstr("the increment"));
  EXPECT_THAT(ask("$[?@ > timestamp(4294967296, 0)]", doc),
              HasSubstr("4294967295"));
  EXPECT_THAT(ask("$[?@ == uuid('0011')]", doc), HasSubstr("8-4-4-4-12"));
}

TEST_P(QueryTest, ComparesContainersWhateverTheOrderOfMembers) {
  const AnyView doc = open(
      R"({"a":{"x":[1,{"y":2}],"z":"é"},"b":{"z":"é","x":[1.0,{"y":2}]},"c":{"x":[1],"z":"é"}})");
  EXPECT_TRUE(holds("@.a == @.b && @.a <= @.b && @.a != @.c", doc));
  EXPECT_FALSE(holds("@.a < @.b", doc));
}

TEST_P(QueryTest, TheBudgetStopsABlowUpButNoOrdinaryQuery) {
  const AnyView deep(GetParam(), keep(nested(GetParam(), 1000)));
  EXPECT_THAT(Query::parse("$..*..*..*..*")->select(deep).error().reason,
              HasSubstr("budget"));
  EXPECT_EQ(Query::parse("$..*")->select(deep)->size(), 999);
  // With no base, these pass only if their work is linear.
  constexpr QueryBudget kLinear = {.base_steps = 0, .steps_per_byte = 8};
  EXPECT_EQ(ask("$..x", deep, false, kLinear), "");
  EXPECT_EQ(ask("$..[?@.x]", deep, false, kLinear), "");
  const AnyView wide = open(R"({"a":[)" + repeat(R"({"n":1},)", 5000) +
                            R"({"n":5001}],"last":5001})");
  EXPECT_EQ(
      ask("$.a[?@.n == $.last && @.n == length($.a)].n", wide, false, kLinear),
      "5001");
}

TEST(Query, ComparesEveryKindOfNumber) {
  const BsonView bson(keep(*from_json<Bson>(
      R"({"tenth":{"$numberDecimal":"0.10"},"double":0.1,"half":{"$numberDecimal":"5E-1"},"h":0.5,
          "nan":{"$numberDouble":"NaN"},"huge":{"$numberDecimal":"1E+6000"},"inf":{"$numberDouble":"Infinity"}})")));
  EXPECT_TRUE(
      holds("@.tenth == 0.1 && @.tenth < @.double && @.half == @.h", bson));
  EXPECT_TRUE(holds(
      "@.nan != @.nan && !(@.nan < 1) && @.huge < @.inf && @.huge == 1e6000",
      bson));
  // 2^127 as a uint128 and as a binary128, the float 0.1, and the float16 0.1.
  const BeveView beve(
      keep(hex("05 10 91 00000000000000000000000000000080 81 "
               "00000000000000000000000000007e40"
               "41 cdcccc3d 21 662e")));
  EXPECT_TRUE(holds(
      "@[0] == @[1] && @[1] < 170141183460469231731687303715884105729", beve));
  EXPECT_TRUE(holds(
      "@[2] == 0.1 && @[3] == 0.1 && @[2] > @[3] && @[3] < 0.1001", beve));
  const JsonbView jsonb(
      keep(jsonb_value(11, jsonb_value(4, "0x10") + jsonb_value(5, "9e999") +
                               jsonb_value(6, "16."))));
  EXPECT_TRUE(holds("@[0] == @[2] && @[1] > 1e99999", jsonb));
}

TEST(Query, SeesExtensionsInTheShapeOfTheirJson) {
  const BeveView matrix(keep(hex("16 00 14 08 0102 0c 08 0506")));
  EXPECT_EQ(ask("$..[1]", matrix, true), "$['extents'][1] $['value'][1]");
  EXPECT_EQ(ask("$.value[::-1]", matrix), "6 5");
  const BeveView keyed(keep(hex("0b 04 07 18")));
  EXPECT_EQ(ask("$['7', 7]", keyed), "true");
  const BsonView code(
      keep(*from_json<Bson>(R"({"c":{"$code":"f","$scope":{"x":1}}})")));
  EXPECT_EQ(ask("$..x", code), "");
}

TEST(Query, PatternsHaveTheMeaningOfIRegexp) {
  const auto matches = [](const std::string& text, const std::string& pattern) {
    return holds("match(@[0], @[1])",
                 JsonbView(keep(jsonb_value(
                     11, jsonb_value(10, text) + jsonb_value(10, pattern)))));
  };
  EXPECT_TRUE(matches("😀-", ".[a-]"));
  EXPECT_FALSE(matches("\r", "."));
  EXPECT_TRUE(matches("aaé", "(a|b){1,}\\p{Ll}"));
  EXPECT_TRUE(matches("\u0378\u0378", "\\p{Cn}[x\\p{C}]"));
  EXPECT_FALSE(matches("\u0378", "[^\\p{C}]"));
  // These mean something to RE2, and are no I-Regexp.
  for (const char* pattern : {"\\d", "(?i)1", "1*?", "[[:digit:]]",
                              "\\p{Common}", "1{,1}", "[2-1]", "1)"}) {
    EXPECT_FALSE(matches("1", pattern)) << pattern;
  }
}

TEST(Query, SyntaxErrorsNameTheColumn) {
  const auto column = [](const std::string& text) {
    return ask(text, AnyView());
  };
  EXPECT_THAT(column("$.é[?@.a = 1]"),
              StartsWith("bad query at column 10: expected =="));
  EXPECT_THAT(column("$[?@.* == 1]"),
              StartsWith("bad query at column 4: expected one value"));
  EXPECT_THAT(column("$[?@ > date('2021-02-29')]"),
              StartsWith("bad query at column 13"));
  EXPECT_THAT(column("$[?@ > oid('12')]"),
              StartsWith("bad query at column 12"));
  EXPECT_THAT(column("$[?match(@, 'a{1001}')]"), HasSubstr("too large"));
  EXPECT_THAT(column("$[?" + repeat("(", 20'000)),
              HasSubstr("nested more than 64"));
  EXPECT_THAT(column("$" + repeat(".*", 65)), HasSubstr("nested more than 64"));
  EXPECT_THAT(column("$" + repeat(".a", 40'000)),
              HasSubstr("longer than 65536"));
  EXPECT_EQ(ask("$" + repeat(".v", 1000),
                BsonView(keep(nested(Format::kBson, 1001)))),
            "{}");
}

}  // namespace
}  // namespace docpeek::test
