// mongo::Filter. The expected answers are MongoDB's, from its manual or from a
// server.

#include <array>
#include <cstddef>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "docpeek/diagnosis.h"
#include "docpeek/from_json.h"
#include "docpeek/mongo.h"
#include "docpeek/transcode.h"
#include "docpeek/value.h"
#include "gmock/gmock.h"
#include "gtest/gtest.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using testing::HasSubstr;

template <class F>
class MongoFilterTest : public testing::Test {
 protected:
  static std::string stored(const std::string& text) {
    return from_json<F>(
               text, {.lenient = true, .write = {.mode = JsonMode::kCanonical}})
        .value();
  }
  static Result<bool> matches(const std::string& filter,
                              const std::string& document) {
    return mongo::Filter::parse(filter).value().matches(
        View<F>(keep(stored(document))));
  }
};
TYPED_TEST_SUITE(MongoFilterTest, Formats, FormatNames);

struct FilterCase {
  const char* filter;
  const char* document;
  bool matches;
};

// clang-format off
constexpr auto kFilterCases = std::to_array<FilterCase>({
    {"{}", "{}", true},
    {"{a: 1, b: {$gt: 'a'}}", "{b: 'b', a: 1.0}", true},
    {"{a: {$gt: 1}}", "{a: '2'}", false},
    {"{a: 9007199254740993}", "{a: 9007199254740992.0}", false},
    {"{a: {$gt: 9007199254740992.0}}", "{a: 9007199254740993}", true},
    {"{a: 0.1}", "{a: NumberDecimal('0.1')}", false},
    {"{a: {$in: [0.5, 'x']}}", "{a: NumberDecimal('0.500')}", true},
    {"{a: [0.12345678901234567891]}", "{a: [0.12345678901234567891]}", true},
    {"{a: {$in: [{b: 9007199254740992}]}}", "{a: {b: 9007199254740993.0}}", true},
    {"{a: NaN}", "{a: NumberDecimal('NaN')}", true},
    {"{a: {$lt: 0}}", "{a: NaN}", false},
    {"{a: null}", "{}", true},
    {"{a: null}", "{a: undefined}", false},
    {"{a: {$ne: 1}}", "{a: [2, 1]}", false},
    {"{a: 1}", "{a: [[1]]}", false},
    {"{a: [1]}", "{a: [[1]]}", true},
    {"{'a.b': 1}", "{a: [{b: 2}, {b: [1]}]}", true},
    {"{'a.b': null}", "{a: [1]}", false},
    {"{'a.b': null}", "{a: [{c: 1}]}", true},
    {"{'a.b': null}", "{a: [ISODate('2020-01-01')]}", false},
    {"{'a.1': 5}", "{a: [{'1': 5}]}", true},
    {"{'a.1.b': 5}", "{a: [0, {b: 5}]}", true},
    {"{a: {$gt: 1, $lt: 3}}", "{a: [0, 5]}", true},
    {"{a: {$elemMatch: {$gt: 1, $lt: 3}}}", "{a: [0, 5]}", false},
    {"{a: {$elemMatch: {x: 1, y: 2}}}", "{a: [{x: 1}, {y: 2}]}", false},
    {"{a: {$all: [1, /^b/]}}", "{a: ['bee', 1]}", true},
    {"{a: {$all: []}}", "{a: []}", false},
    {"{a: {x: 1, y: 2}}", "{a: {y: 2, x: 1}}", false},
    {"{a: {$type: 'long'}}", "{a: Long(1)}", true},
    {"{a: {$type: 'object'}}", "{a: ObjectId('65f1a2b00000000000000001')}", false},
    {"{'a.$oid': {$exists: true}}", "{a: ObjectId('65f1a2b00000000000000001')}", false},
    {"{'a.$id': 1}", "{a: DBRef('c', 1)}", true},
    {"{a: {$gte: {$date: 0}}}", "{a: ISODate('1970-01-01')}", true},
    {"{a: {$regex: '^Ż.$', $options: 'im'}}", "{a: 'x\\nżó'}", true},
    {"{a: /(?<=a)(b)\\1/}", "{a: 'abb'}", true},
    {"{a: {$not: /x/}}", "{}", true},
    {"{a: {$mod: [-1, 0]}}", "{a: -9223372036854775808}", true},
    {"{a: {$bitsAllSet: [0, 200]}}", "{a: -1}", true},
    {"{a: {$size: 2}, $comment: 'why'}", "{a: [[], []]}", true},
    {"{$expr: {$gt: ['$a', '$b.c']}}", "{a: 2, b: {c: 1}}", true},
    {"{a: 1}", "{a: 2, a: 1}", false},
    {"{b: 1, a: 2}", "{a: 2, a: 1, b: 1}", true},
});
// clang-format on

TYPED_TEST(MongoFilterTest, AnswersAsMongoDbDoes) {
  for (const auto& [filter, document, expected] : kFilterCases) {
    EXPECT_EQ(this->matches(filter, document), expected)
        << filter << " on " << document;
  }
}

TYPED_TEST(MongoFilterTest, ComesFromAViewAndOutlivesIt) {
  auto query = std::make_unique<std::string>(
      this->stored("{a: {$in: ['some long text', {b: Long(1)}]}, c: 'more'}"));
  mongo::Filter filter = mongo::Filter::parse(View<TypeParam>(*query)).value();
  query.reset();
  EXPECT_EQ(filter.matches(
                View<TypeParam>(keep(this->stored("{a: {b: 1}, c: 'more'}")))),
            true);
  const std::string bad = this->stored("{a: {$near: 1}}");
  EXPECT_THAT(mongo::Filter::parse(View<TypeParam>(bad)).status().ToString(),
              HasSubstr("$near is not supported"));
}

TYPED_TEST(MongoFilterTest, KeepsItsAnswersWhileShapesChange) {
  mongo::Filter filter =
      mongo::Filter::parse("{'u.n': {$gt: 2}, z: {$ne: 0}, a: {$lt: 150}}")
          .value();
  for (int i = 0; i < 400; ++i) {
    const std::string inner = absl::StrCat("u: {k: [1], n: ", i % 5, "}");
    const std::string bytes = this->stored(
        i % 97 < 80
            ? absl::StrCat("{a: ", i, ", t: '", i, "', ", inner, ", z: ", i % 3,
                           "}")
            : absl::StrCat("{", inner, ", x: {}, z: ", i % 3, ", a: ", i, "}"));
    EXPECT_EQ(filter.matches(View<TypeParam>(bytes)),
              i % 5 > 2 && i % 3 != 0 && i < 150)
        << i;
  }
}

TYPED_TEST(MongoFilterTest, ARecordThatIsNoObjectHasNoFields) {
  const View<TypeParam> array =
      View<TypeParam>(keep(this->stored("{r: [{a: 1}]}")))["r"];
  EXPECT_EQ(mongo::Filter::parse("{a: 1}")->matches(array), false);
  EXPECT_EQ(mongo::Filter::parse("{a: {$exists: false}}")->matches(array),
            true);
}

TYPED_TEST(MongoFilterTest, LimitsOfRegularExpressionsAreErrors) {
  const Error error =
      this->matches("{a: /^(a+)+$/}", "{a: '" + std::string(50, 'a') + "b'}")
          .error();
  EXPECT_EQ(error.code, ErrorCode::kTooLarge);
  EXPECT_THAT(error.reason, HasSubstr("match limit"));
  EXPECT_THAT(this->matches("{a: /^(a|b)*$/}",
                            "{a: '" + std::string(2'000'000, 'a') + "'}")
                  .error()
                  .reason,
              HasSubstr("depth limit"));
}

TYPED_TEST(MongoFilterTest, ABadOperandIsAnError) {
  EXPECT_EQ(code(this->matches("{$expr: {$divide: [1, '$a']}}", "{a: 0}")),
            ErrorCode::kBadOperand);
}

TYPED_TEST(MongoFilterTest, APathThatForksAtEachLevelMeetsTheBudget) {
  std::string path = "a";
  std::string value = "1";
  for (int i = 0; i < 60; ++i) {
    path += ".0.0";
    value = absl::StrCat("[{'0': ", value, "}]");
  }
  EXPECT_EQ(code(this->matches("{'" + path + "': 2}", "{a: " + value + "}")),
            ErrorCode::kTooLarge);
}

TYPED_TEST(MongoFilterTest, NotesSayWhyNothingMatched) {
  const std::string bytes = this->stored(
      "{_id: ObjectId('65f1a2b00000000000000001'), items: [{sku: '7'}], tags: "
      "['a']}");
  const auto note_for = [&](const char* filter) {
    Diagnosis diagnosis;
    diagnosis.watch(mongo::Filter::parse(filter).value());
    diagnosis.add(View<TypeParam>(bytes));
    return diagnosis.notes().empty()
               ? ""
               : std::string(diagnosis.notes()[0].message());
  };
  EXPECT_EQ(note_for("{'items.SKU': '7'}"),
            "no record read has items.SKU; did you mean items.sku?");
  EXPECT_EQ(note_for("{'items.sku': 7}"),
            "items.sku is text, and never a number; put the number in quotes");
  EXPECT_EQ(note_for("{_id: '65f1a2b00000000000000001'}"),
            "_id is an ObjectId, and never text; write "
            "ObjectId('65f1a2b00000000000000001')");
  EXPECT_EQ(note_for("{tags: 'b', 'items.0.sku': '8', gone: {$exists: false}}"),
            "");
}

TEST(MongoFilter, DamageOnTheWayIsAnErrorAndDamageBeyondIsNotRead) {
  std::string bytes = from_json<Bson>(R"({"a":1,"b":"text","c":2})").value();
  const size_t length = bytes.find("text") - 4;
  bytes[length] = 100;
  for (const char* text :
       {"{c: 2}", "{c: {$ne: 2}}", "{a: 1, c: {$exists: false}}"}) {
    const Error error =
        mongo::Filter::parse(text)->matches(BsonView(bytes)).error();
    EXPECT_EQ(error.code, ErrorCode::kMalformed) << text;
    EXPECT_EQ(error.offset, length) << text;
  }
  EXPECT_EQ(mongo::Filter::parse("{a: 2, c: 2}")->matches(BsonView(bytes)),
            false);
  EXPECT_EQ(code(mongo::Filter::parse("{}")->matches(BsonView(keep("")))),
            ErrorCode::kTruncated);
}

TEST(MongoFilter, AMistakeGetsItsColumnAndCause) {
  // clang-format off
  for (const auto& [text, message] : std::vector<std::pair<std::string, std::string>>{
           {"{a: }", "column 5: expected a JSON value"},
           {"{'ż': {$gtt: 1}}", "column 8: $gtt is not known"},
           {"{a: {$in: 1}}", "column 11: $in takes an array"},
           {"{a: /(/}", "column 5: the regular expression is wrong at its byte 1"},
           {"{a: {$oid: 'x'}}", "column 5: expected {\"$oid\""},
           {"[]", "column 1: a filter is an object"},
           {"{$where: 'true'}", "column 2: $where is not supported"},
           {"{$text: {$search: 'a'}}", "$text is not supported"},
           {"{$jsonSchema: {format: 'a'}}", "format is no keyword"},
           {"{a: {$geoWithin: {}}}", "$geoWithin is not supported"},
           {"{a: " + std::string(200, '[') + std::string(200, ']') + "}", "column 204: a query may nest 200 deep"},
           {"{a: '" + std::string(mongo::kMaxLength, 'x') + "'}", "16 MiB"}}) {
    // clang-format on
    EXPECT_THAT(mongo::Filter::parse(text).status().ToString(),
                HasSubstr(message));
  }
}

TEST(MongoFilter, ASmallQueryCannotTakeMuchMemory) {
  std::string values;
  std::string patterns;
  for (int i = 0; i < 10'000; ++i) {
    values += "1,";
    patterns += "/(?:abcdefgh){500}/,";
  }
  for (const std::string& text :
       {"{'" + std::string(20'000, 'k') + "': {$all: [" + values + "]}}",
        "{a: {$in: [" + patterns + "]}}"}) {
    EXPECT_THAT(mongo::Filter::parse(text).status().ToString(),
                HasSubstr("more than 64 MiB"));
  }
}

TEST(MongoFilter, TheMatchLimitHoldsForAWholeSearch) {
  std::string text;
  for (int i = 0; i < 2000; ++i) text += std::string(18, 'a') + "b";
  const std::string bytes = from_json<Bson>(R"({"s":")" + text + "\"}").value();
  EXPECT_THAT(mongo::Filter::parse("{s: /(a+)+$/}")
                  ->matches(BsonView(bytes))
                  .error()
                  .reason,
              HasSubstr("match limit"));
  EXPECT_EQ(mongo::Filter::parse("{s: /^(a|b)*b$/}")->matches(BsonView(bytes)),
            true);
}

TEST(MongoFilter, TakesAHundredThousandValues) {
  std::string text = "{a: {$in: [";
  for (int i = 0; i < 100'000; ++i) absl::StrAppend(&text, 2 * i, ",");
  mongo::Filter filter = mongo::Filter::parse(text + "]}}").value();
  EXPECT_EQ(filter.matches(
                JsonbView(keep(from_json<Jsonb>(R"({"a":199998.0})").value()))),
            true);
  EXPECT_EQ(filter.matches(
                JsonbView(keep(from_json<Jsonb>(R"({"a":199997})").value()))),
            false);
}

TEST(MongoQuery, ParsesAValue) {
  const ObjectId id = *ObjectId::parse("65f1a2b3c4d5e6f708192a3b");
  Value query;
  query["_id"] = id;
  query["n"]["$gt"] = 1;
  mongo::Filter filter = mongo::Filter::parse(query).value();
  for (const int n : {1, 2}) {
    Value record = query;
    record["n"] = n;
    const std::string bytes = encode<Bson>(record).value();
    EXPECT_EQ(filter.matches(BsonView(bytes)), n == 2);
  }
  const Value stages = Value::array({Value::object({{"$match", query}})});
  EXPECT_TRUE(mongo::Pipeline::parse(stages).ok());
  Value order;
  order["n"] = 1;
  EXPECT_TRUE(mongo::Sort::parse(order).ok());
  EXPECT_TRUE(mongo::Projection::parse(order).ok());
  query["n"]["$near"] = 1;
  EXPECT_THAT(mongo::Filter::parse(query).status().ToString(),
              HasSubstr("$near is not supported"));
}

}  // namespace
}  // namespace docpeek::test
