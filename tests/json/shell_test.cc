// What the mongo shell, mongosh and Robo 3T print, read with `lenient`.

#include <string>
#include <vector>

#include "docpeek/from_json.h"
#include "docpeek/hint.h"
#include "docpeek/to_json.h"
#include "gmock/gmock.h"

namespace docpeek::test {
namespace {

using ::testing::HasSubstr;

// The canonical JSON of a value, or the error. The value begins in column 6.
std::string pasted(const std::string& value, bool lenient = true) {
  const absl::StatusOr<std::string> bson =
      from_json<Bson>(R"({"v":)" + value + "}", {.lenient = lenient});
  if (!bson.ok()) return std::string(bson.status().message());
  return to_json(BsonView(*bson)["v"], {.mode = JsonMode::kCanonical}).value();
}

struct Spelling {
  std::string text;
  std::string name;  // What the error calls it without `lenient`.
  std::string canonical;
};

std::vector<Spelling> spellings() {
  const std::string id = R"({"$oid":"650000000000000000000abc"})";
  const std::string date = R"({"$date":{"$numberLong":"1577934245000"}})";
  const std::string stamp = R"({"$timestamp":{"t":4294967295,"i":2}})";
  const auto binary = [](const std::string& base64, const std::string& type) {
    return R"({"$binary":{"base64":")" + base64 + R"(","subType":")" + type +
           R"("}})";
  };
  const std::string uuid = binary("c//SZESzTGmQ6OfR38A11A==", "04");
  return {
      {R"~(ObjectId("650000000000000000000ABC"))~", "ObjectId", id},
      {"new ObjectId ( '650000000000000000000abc' )", "ObjectId", id},
      {"ISODate('2020-01-02T03:04:05Z')", "ISODate", date},
      {"ISODate('2020-01-02T04:04:05.000+01:00')", "ISODate", date},
      {"new Date(1577934245000)", "new Date", date},
      {"new Date('1969-12-31')", "new Date",
       R"({"$date":{"$numberLong":"-86400000"}})"},
      {"NumberLong(33)", "NumberLong", R"({"$numberLong":"33"})"},
      {"Long('-9223372036854775808')", "Long",
       R"({"$numberLong":"-9223372036854775808"})"},
      {"NumberInt('7')", "NumberInt", R"({"$numberInt":"7"})"},
      {"Double(1)", "Double", R"({"$numberDouble":"1.0"})"},
      {"NumberDecimal('1.50')", "NumberDecimal",
       R"({"$numberDecimal":"1.50"})"},
      {"Decimal128('-1E+9')", "Decimal128", R"({"$numberDecimal":"-1E+9"})"},
      {"Timestamp(4294967295, 2)", "Timestamp", stamp},
      {"Timestamp({ i: 2, t: 4294967295 })", "Timestamp", stamp},
      {"UUID('73ffd264-44b3-4c69-90e8-e7d1dfc035d4')", "UUID", uuid},
      {"UUID('73ffd26444b34c6990e8e7d1dfc035d4')", "UUID", uuid},
      {"BinData(128,'AQI=')", "BinData", binary("AQI=", "80")},
      {"HexData(0,'0102')", "HexData", binary("AQI=", "00")},
      {"Binary.createFromBase64('', 1)", "Binary.createFromBase64",
       binary("", "01")},
      {"DBRef('c', ObjectId('650000000000000000000abc'))", "DBRef",
       R"({"$ref":"c","$id":)" + id + "}"},
      {"DBRef('c', {k: [null]}, 'd')", "DBRef",
       R"({"$ref":"c","$id":{"k":[null]},"$db":"d"})"},
      {"Code('f', {a: true})", "Code", R"({"$code":"f","$scope":{"a":true}})"},
      {"MinKey", "MinKey", R"({"$minKey":1})"},
      {"MaxKey()", "MaxKey", R"({"$maxKey":1})"},
      {"undefined", "undefined", R"({"$undefined":true})"},
      {"NaN", "NaN", R"({"$numberDouble":"NaN"})"},
      {"-Infinity", "Infinity", R"({"$numberDouble":"-Infinity"})"},
      {R"(/^"\d[/}]\//mi)", "regex",
       R"({"$regularExpression":{"pattern":"^\"\\d[/}]\\/","options":"im"}})"},
      {"/* a } */ null // b\n", "comment", "null"},
      {"'a\\n' +\n  `'\"` + '\\x1B'", "single quotes", R"("a\n'\"\u001b")"},
  };
}

TEST(ShellSyntax, IsReadAsTheValueThatItStandsFor) {
  for (const auto& [text, name, canonical] : spellings()) {
    EXPECT_EQ(pasted(text), canonical) << text;
    // JSONB keeps the wrappers, and gives the same BSON later.
    const std::string jsonb =
        from_json<Jsonb>(
            text, {.lenient = true, .write = {.mode = JsonMode::kCanonical}})
            .value();
    const std::string printed =
        to_json(JsonbView(jsonb), {.mode = JsonMode::kCanonical}).value();
    EXPECT_EQ(pasted(printed, false), canonical);
  }
  const std::string zero = R"({"$binary":{"base64":"AQI=","subType":"00"}})";
  EXPECT_EQ(pasted(R"({"$binary":"AQI="})"), zero);
  EXPECT_EQ(pasted(R"({"$binary":"AQI=","$type":"0"})"), zero);
  EXPECT_EQ(pasted(R"~("ObjectId('x') // NaN")~"),
            R"~("ObjectId('x') // NaN")~");
}

TEST(ShellSyntax, IsNamedWithoutTheOption) {
  for (const auto& [text, name, canonical] : spellings()) {
    EXPECT_THAT(pasted(text, false),
                testing::AllOf(HasSubstr("column 6: "), HasSubstr(name),
                               HasSubstr("the lenient option")));
  }
  const std::string fenced = "```json\n{\"a\":1}\n```\n";
  const absl::Status status = from_json<Bson>(fenced).status();
  EXPECT_THAT(std::string(status.message()), HasSubstr("a Markdown fence"));
  EXPECT_THAT(hints_of(status), testing::ElementsAre(Hint{OptionId::kLenient}));
  EXPECT_EQ(from_json<Bson>(fenced, {.lenient = true}),
            from_json<Bson>(R"({"a":1})"));
}

TEST(ShellSyntax, NothingIsMadeUpOrRounded) {
  for (const std::string text :
       {"ObjectId()", "ObjectId('abc')", "new Date()", "ISODate('2020-02-30')",
        "NumberInt(2147483648)", "NumberLong(1.5)", "Long(1, 2)",
        "Decimal128('1E+9999')", "Timestamp(-1, 0)", "Timestamp({t: 1, t: 2})",
        "UUID('00')", "BinData(256, '')", "BinData(0, '!')", "DBRef('c')",
        "Code('f', 1)", "/a/g"}) {
    EXPECT_THAT(pasted(text), testing::StartsWith("line 1, column 6: expected"))
        << text;
    EXPECT_FALSE(from_json<Jsonb>(text, {.lenient = true}).ok()) << text;
  }
  EXPECT_THAT(pasted("XUUID('00')"), HasSubstr("unknown constructor"));
  EXPECT_THAT(pasted("[1, ... 5 more items]"), HasSubstr("left a part out"));
  EXPECT_THAT(pasted("[Object]"), HasSubstr("left a part out"));
  EXPECT_THAT(pasted("`${x}`"), HasSubstr("not computed"));
  EXPECT_THAT(pasted("/* open"), HasSubstr("the comment does not end"));
}

TEST(ShellSyntax, AnErrorAfterACallHasItsOwnPlace) {
  EXPECT_THAT(pasted("[DBRef('c', Timestamp(1, 2), 'd'), {$binary: ''},\n"
                     " {$oid: 1}]"),
              testing::StartsWith("line 2, column 2: v[2]"));
}

TEST(ShellSyntax, NestedCallsHaveTheDepthLimit) {
  std::string text;
  while (text.size() < 1'000'000) text += "DBRef('c',";
  EXPECT_THAT(pasted(text), HasSubstr("containers nest"));
}

}  // namespace
}  // namespace docpeek::test
