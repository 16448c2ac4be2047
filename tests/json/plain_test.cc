// FromJsonOptions::plain, and what becomes of its objects afterwards.

#include <cstdint>
#include <string>
#include <string_view>

#include "docpeek/from_json.h"
#include "docpeek/transcode.h"
#include "gmock/gmock.h"
#include "tests/support/fixtures.h"

namespace docpeek::test::plain_json {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

template <class F>
class PlainJsonTest : public FormatTest<F> {
 protected:
  static View<F> read(std::string_view text) {
    return View<F>(keep(from_json<F>(text, {.plain = true}).value()));
  }
  static std::string error(std::string_view text,
                           const FromJsonOptions& options) {
    return std::string(from_json<F>(text, options).status().message());
  }
};
TYPED_TEST_SUITE(PlainJsonTest, Formats, FormatNames);

TYPED_TEST(PlainJsonTest, AMalformedWrapperIsAnObjectEverywhere) {
  for (const std::string text :
       {R"({"e":{"$code":404},"l":[[1],{"a":1,"$oid":[]}]})",
        R"({"e":{"$code":404},"\n":[[],{"$date":"soon"}]})"}) {
    EXPECT_THAT(
        this->error(text, {}),
        testing::EndsWith("FromJsonOptions::plain reads it as an object"));
    const auto doc = this->read(text);
    EXPECT_EQ(doc["e"]["$code"], 404);
    EXPECT_EQ(doc["e"].logical_type(), Type::kObject);
    EXPECT_EQ(json(doc), text);
    for (const Format to : kAllFormats) {
      const std::string bytes = transcode(to, doc).value();
      EXPECT_EQ(AnyView(to, bytes), doc);
    }
  }
}

TYPED_TEST(PlainJsonTest, AWellFormedWrapperIsStoredAsItIsSpelled) {
  for (const std::string text :
       {R"({"n":{"$numberLong":"5"}})", R"({"n":{"\u0024numberLong":"5"}})"}) {
    const auto doc = this->read(text);
    EXPECT_EQ(doc["n"]["$numberLong"], "5");
    if (TypeParam::kFormat == Format::kBson) {
      EXPECT_NE(doc["n"], 5);
      EXPECT_EQ(json(doc), R"({"n":{"$numberLong":"5"}})");
      EXPECT_THAT(std::string(transcode<Jsonb>(doc).status().message()),
                  HasSubstr("spelled like"));
    } else {
      EXPECT_EQ(doc["n"], 5);
      EXPECT_EQ(json(doc), R"({"n":5})");
      EXPECT_TRUE(
          BsonView(keep(transcode<Bson>(doc).value()))["n"].is_integer());
    }
  }
}

TYPED_TEST(PlainJsonTest, RefusesLenientText) {
  EXPECT_THAT(this->error("{}", {.lenient = true, .plain = true}),
              HasSubstr("cannot be combined"));
}

TEST(PlainJson, KeepsTypedArraysAndThePlacesOfErrors) {
  const std::string beve =
      from_json<Beve>(R"({"$code":[1,2]})", {.plain = true}).value();
  EXPECT_TRUE(BeveView(beve)["$code"].get<UnalignedSpan<int32_t>>().ok());
  const auto error = [](std::string_view text) {
    return std::string(
        from_json<Bson>(text, {.plain = true}).status().message());
  };
  EXPECT_THAT(error(R"({"$code":[1,99999999999999999999]})"),
              StartsWith(R"(line 1, column 13: ["$code"][1]: )"));
  EXPECT_THAT(
      error(R"({"$code":{"\u0000":1}})"),
      testing::AllOf(StartsWith("line 1, column 11: "), HasSubstr("NUL")));
  EXPECT_THAT(error(R"([{"$code":1}])"), HasSubstr("root must be an object"));
}

}  // namespace
}  // namespace docpeek::test::plain_json
