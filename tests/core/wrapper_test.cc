// A well-formed Extended JSON wrapper is the value that it stands for, and a
// malformed one is an ordinary object.

#include <cmath>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>

#include "docpeek/from_json.h"
#include "docpeek/structs.h"
#include "docpeek/transcode.h"
#include "gmock/gmock.h"
#include "tests/support/command.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

// Runs for the formats that have wrappers. Its input is not the library's work.
class WrapperTest : public testing::TestWithParam<Format> {
 protected:
  static AnyView open(const std::string& text) {
    return {GetParam(), keep(encode(GetParam(), text))};
  }
};
INSTANTIATE_TEST_SUITE_P(, WrapperTest,
                         testing::Values(Format::kJsonb, Format::kBeve),
                         testing::PrintToStringParamName());

TEST_P(WrapperTest, ReadsAsItsValue) {
  const std::string id = "65f1a2b00000000000000001";
  EXPECT_EQ(open(R"({"$oid":")" + id + "\"}").get<ObjectId>()->to_string(), id);
  EXPECT_EQ(*open(R"({"$date":"1970-01-01T00:00:01Z"})").get<absl::Time>(),
            absl::FromUnixSeconds(1));
  EXPECT_EQ(open(R"({"$numberDecimal":"1.50"})").get<Decimal128>()->to_string(),
            "1.50");
  EXPECT_EQ(*open(R"({"$numberDecimal":"1.50"})").get<double>(), 1.5);
  EXPECT_EQ(*open(R"({"$numberLong":"-5"})").get<int8_t>(), -5);
  EXPECT_EQ(code(open(R"({"$numberLong":"-5"})").get<uint8_t>()),
            ErrorCode::kOutOfRange);
  EXPECT_TRUE(std::isnan(*open(R"({"$numberDouble":"NaN"})").get<float>()));
  EXPECT_EQ(*open(R"({"$symbol":"s"})").get<std::string_view>(), "s");
  EXPECT_EQ(open(R"({"$code":"f"})").get<Code>()->source, "f");
  EXPECT_TRUE(*open(R"({"$regularExpression":{"options":"i","pattern":"a"}})")
                   .get<Regex>() == Regex({"a", "i"}));
  EXPECT_EQ(open(R"({"$dbPointer":{"$ref":"c","$id":{"$oid":")" + id + "\"}}}")
                .get<DbPointer>()
                ->collection,
            "c");
}

TEST_P(WrapperTest, RefusesByNameWhatItCannotPointAt) {
  const AnyView binary =
      open(R"({"$binary":{"base64":"YQ==","subType":"00"}})");
  EXPECT_EQ(binary.get<Blob>()->bytes, "a");
  EXPECT_THAT(binary.get<Binary>().error().reason, testing::HasSubstr("Blob"));
  EXPECT_EQ(code(binary.get<std::span<const uint8_t>>()),
            ErrorCode::kNeedsDecoding);
  EXPECT_EQ(code(open(R"({"$code":"f","$scope":{}})").get<CodeWithScope>()),
            ErrorCode::kNeedsDecoding);
}

struct Named {
  std::string name;
};

TEST_P(WrapperTest, KeepsItsMembersButIsNoStruct) {
  const AnyView date = open(R"({"$date":"1970-01-01T00:00:01Z"})");
  EXPECT_EQ(date.type(), Type::kObject);
  EXPECT_EQ(date.logical_type(), Type::kDateTime);
  EXPECT_TRUE(date["$date"] == "1970-01-01T00:00:01Z");
  EXPECT_EQ(code(date.get<Named>()), ErrorCode::kWrongType);
}

TEST_P(WrapperTest, AMalformedOneIsAnObjectInAFileAndAnErrorInText) {
  for (const std::string text :
       {R"j({"$numberDouble":"nan(hello)"})j", R"({"$numberDouble":"inf"})",
        R"({"$numberDouble":"-NaN"})",
        R"({"x":1,"$oid":"65f1a2b00000000000000001"})",
        R"({"$oid":"65f1a2b00000000000000001","x":1})",
        R"({"$type":"x","$minKey":1})", R"({"$oid":"65"})", R"({"$date":5})",
        R"({"$binary":{"base64":"AA==","subType":"04"}})"}) {
    EXPECT_EQ(open(text).logical_type(), Type::kObject) << text;
    EXPECT_EQ(json(open(text)), text);
    for (const Format to : kAllFormats) {
      EXPECT_THAT(
          std::string(
              from_json(to, R"({"a":[)" + text + "]}").status().message()),
          testing::HasSubstr("a[0]"))
          << text;
      EXPECT_TRUE(from_json(to, text).ok())
          << "the top level is a document: " << text;
    }
  }
}

TEST_P(WrapperTest, PrintsInEveryModeWhereverItsScopeStands) {
  const AnyView doc = open(
      R"([{"$scope":{"n":{"$numberLong":"1"}},"$code":"f"},{"$code":"g","$scope":{"a":[]}},{"$minKey":1},2])");
  EXPECT_EQ(
      json(doc),
      R"([{"$code":"f","$scope":{"n":1}},{"$code":"g","$scope":{"a":[]}},{"$minKey":1},2])");
  const std::string plain =
      R"([{"code":"f","scope":{"n":1}},{"code":"g","scope":{"a":[]}},"MinKey",2])";
  EXPECT_EQ(json(doc, {.mode = JsonMode::kPlain}), plain);
  EXPECT_EQ(json(doc[2], {.mode = JsonMode::kCanonical}), R"({"$minKey":1})");
  const std::string copy =
      transcode(GetParam(), doc, {.mode = JsonMode::kPlain}).value();
  EXPECT_EQ(json(AnyView(GetParam(), copy)), plain);
  const std::string anew =
      transcode(GetParam(), doc, {.rewrite_wrappers = true}).value();
  EXPECT_TRUE(AnyView(GetParam(), anew) == doc);
  EXPECT_TRUE(AnyView(GetParam(), anew)[0]["$scope"]["n"].is_integer());
}

TEST_P(WrapperTest, NestedLookalikesDoNotRecurse) {
  const AnyView deep = open(repeat(R"({"$timestamp":{"i":0,"t":)", 500) + "0" +
                            repeat("}}", 500));
  EXPECT_EQ(deep.logical_type(), Type::kObject);
  EXPECT_EQ(json(deep, {.mode = JsonMode::kPlain}),
            repeat(R"({"$timestamp":{"i":0,"t":)", 499) + R"({"t":0,"i":0})" +
                repeat("}}", 499));
}

TEST_P(WrapperTest, IsAKeyOfAnIndex) {
  const std::string uuid = "00112233-4455-6677-8899-aabbccddeeff";
  const std::string bytes =
      encode(GetParam(), R"({"_id":{"$oid":"00000000000000000000000A"}})") +
      encode(GetParam(), R"({"_id":{"$numberLong":"7"}})") +
      encode(GetParam(), R"({"_id":{"$uuid":")" + uuid + "\"}}");
  const auto index = Index<AnyFormat>::build(AnyRecords(GetParam(), bytes),
                                             *Path::parse("_id"));
  EXPECT_EQ(index->position_of("00000000000000000000000a"), 0);
  EXPECT_EQ(index->position_of("7"), 1);
  EXPECT_EQ((*index)[*Uuid::parse(uuid)].offset(), (*index)[2].offset());
}

}  // namespace
}  // namespace docpeek::test
