// A program that uses all of //:from_json as release 1.0.0 declared it.

#include "docpeek/from_json.h"

#include <string>
#include <string_view>
#include <utility>

#include "gtest/gtest.h"
#include "tests/compatibility/1.0.0/samples.h"

namespace release_1_0_0::parsing {
namespace {

static_assert(!docpeek::FromJsonOptions{}.lenient);
static_assert(docpeek::FromJsonOptions{}.write.mode == JsonMode::kRelaxed);

TEST(Release100FromJson, FollowsTheSpecifications) {
  EXPECT_EQ(docpeek::from_json<Bson>(R"({"a":1})").value(),
            bytes_of_hex("0C0000001061000100000000"));
  EXPECT_EQ(docpeek::from_json<Jsonb>(R"({"a":1})").value(),
            bytes_of_hex("4C17611331"));
  EXPECT_EQ(docpeek::from_json<Beve>(R"({"a":1})").value(),
            bytes_of_hex("030404614901000000"));
  EXPECT_FALSE(docpeek::from_json(Format::kBson, R"({"a":)").ok());
}

TEST(Release100FromJson, ReadsBothFormsOfExtendedJson) {
  EXPECT_EQ(
      docpeek::from_json(Format::kBson, sample_bytes("types-canonical.json"))
          .value(),
      sample_bytes("types.bson"));
  for (const Format format : kThreeFormats) {
    EXPECT_EQ(json_of_bytes(format,
                            docpeek::from_json(format, kTypesRelaxed).value()),
              kTypesRelaxed)
        << format;
  }
}

TEST(Release100FromJson, IsLenientOnRequest) {
  constexpr std::string_view kText = R"({a: 'x', b: [1,], c: {"$date": 1000},)"
                                     R"( d: {"$regex": "a", "$options": "i"}})";
  constexpr std::string_view kExpected =
      R"({"a":"x","b":[1],"c":{"$date":"1970-01-01T00:00:01Z"},)"
      R"("d":{"$regularExpression":{"pattern":"a","options":"i"}}})";
  for (const Format format : kThreeFormats) {
    EXPECT_EQ(json_of_bytes(
                  format,
                  docpeek::from_json(format, kText, {.lenient = true}).value()),
              kExpected)
        << format;
  }
}

TEST(Release100FromJson, PassesOptionsToTheWriter) {
  const docpeek::FromJsonOptions options{
      .lenient = false,
      .write = {.invalid_utf8 = docpeek::InvalidUtf8::kReplace}};
  EXPECT_EQ(
      json_of_bytes(Format::kBeve,
                    docpeek::from_json<Beve>("\"\xFF\"", options).value()),
      "\"\uFFFD\"");
}

TEST(Release100FromJson, AParserIsReusedAndMoved) {
  docpeek::JsonParser first(Format::kJsonb);
  EXPECT_EQ(first.parse("true").value(), "\1");
  EXPECT_FALSE(first.parse("[").ok());
  docpeek::JsonParser second(std::move(first));
  EXPECT_EQ(second.parse("false").value(), "\2");
  second = docpeek::JsonParser(Format::kBeve, {.lenient = true});
  EXPECT_EQ(json_of_bytes(Format::kBeve, second.parse("{a:1}").value()),
            R"({"a":1})");
}

}  // namespace
}  // namespace release_1_0_0::parsing
