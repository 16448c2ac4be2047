#include <cstddef>
#include <string>

#include "gmock/gmock.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using ::testing::HasSubstr;

// "code@offset path", or "ok".
std::string verdict(Format format, const std::string& bytes,
                    const Limits& limits = {}) {
  const AnyView doc(format, keep(bytes));
  const Error error = validate(doc, limits).error();
  if (error.ok()) return "ok";
  return std::string(to_string(error.code)) + "@" +
         std::to_string(error.offset) + " " +
         path_at(doc, error.offset).to_string();
}

template <class F>
using ValidateTest = FormatTest<F>;
TYPED_TEST_SUITE(ValidateTest, Formats, FormatNames);

TYPED_TEST(ValidateTest, BlamesTheFirstBadByteOfTextAndKeys) {
  std::string bytes =
      this->bytes(R"({"a":[0,{"Y":"twenty bytes or more X"}]})");
  const size_t text = bytes.rfind('X');
  const size_t key = bytes.find('Y');
  bytes[text] = '\xC3';
  EXPECT_EQ(verdict(TypeParam::kFormat, bytes),
            "invalid UTF-8@" + std::to_string(text) + " a[1].Y");
  bytes[key] = '\x80';
  EXPECT_EQ(verdict(TypeParam::kFormat, bytes),
            "invalid UTF-8@" + std::to_string(key) + " a[1].\x80");
}

TYPED_TEST(ValidateTest, ReportsTrailingBytesAndEarlierErrors) {
  const std::string bytes = this->bytes(R"({"a":[]})");
  EXPECT_EQ(verdict(TypeParam::kFormat, bytes + '\0'),
            "trailing bytes@" + std::to_string(bytes.size()) + " ");
  EXPECT_EQ(code(validate(View<TypeParam>(bytes)["b"])), ErrorCode::kNotFound);
  const absl::Status status = validate(View<TypeParam>(bytes)["a"]);
  EXPECT_TRUE(status.ok());
}

TYPED_TEST(ValidateTest, EachLimitIsExactAndNamed) {
  const std::string bytes = this->bytes(R"({"a":[[1,2,3]],"b":"12345"})");
  const View<TypeParam> doc(bytes);
  const auto expect_limit = [&](size_t Limits::* field, size_t needed,
                                const char* name, size_t offset) {
    Limits limits;
    limits.*field = needed;
    EXPECT_TRUE(validate(doc, limits)) << name;
    limits.*field = needed - 1;
    EXPECT_THAT(validate(doc, limits).error().reason, HasSubstr(name));
    EXPECT_EQ(validate(doc, limits).error().offset, offset) << name;
    limits.*field = 0;
    EXPECT_EQ(validate(doc, limits).status().code(),
              absl::StatusCode::kResourceExhausted);
  };
  expect_limit(&Limits::max_depth, 3, "max_depth", doc["a"][0].offset());
  expect_limit(&Limits::max_string_size, 5, "max_string_size",
               doc["b"].offset());
  expect_limit(&Limits::max_container_size, 3, "max_container_size",
               doc["a"][0].offset());
  expect_limit(&Limits::max_record_size, bytes.size(), "max_record_size", 0);
  EXPECT_TRUE(validate(doc["a"], {.max_record_size = *doc["a"].byte_size()}));
}

TYPED_TEST(ValidateTest, PathAtFindsEveryValue) {
  const auto doc = this->open(R"({"a":[1,{"b.c":"x"},[]],"0":{"":true}})");
  for (const char* text :
       {"", "a", "a[0]", "a[1]", R"(a[1]["b.c"])", "a[2]", R"(["0"][""])"}) {
    EXPECT_EQ(path_at(doc, doc.at(*Path::parse(text)).offset()).to_string(),
              text);
  }
}

TEST(Validate, PathAtTellsABsonNullFromTheTypeAfterIt) {
  std::string bytes = encode(Format::kBson, R"({"a":null,"b":1})");
  const size_t offset = BsonView(bytes)["a"].offset();
  EXPECT_EQ(path_at(BsonView(bytes), offset).to_string(), "a");
  bytes[offset] = 0x42;
  EXPECT_EQ(verdict(Format::kBson, bytes), "malformed@7 b");
}

TEST(Validate, LooksInsideBsonValues) {
  const auto one = [](uint8_t type, const std::string& value) {
    return verdict(Format::kBson,
                   bson_document(bson_element(type, "v", value)));
  };
  EXPECT_EQ(one(0x08, hex("02")), "malformed@7 v");
  EXPECT_EQ(one(0x05, hex("03000000 04 616263")), "malformed@7 v");
  EXPECT_EQ(one(0x05, hex("03000000 09 270000")), "malformed@7 v");
  EXPECT_EQ(one(0x0B, hex("6100 ff00")), "invalid UTF-8@9 v");
  EXPECT_EQ(one(0x0D, bson_string("\xFF")), "invalid UTF-8@11 v");
  EXPECT_EQ(one(0x0C, bson_string("\xFF") + std::string(12, '\0')),
            "invalid UTF-8@11 v");
  EXPECT_EQ(one(0x0F, hex("0f000000 02000000 ff00 0500000000")),
            "invalid UTF-8@15 v");
  EXPECT_EQ(one(0x04, bson_document(bson_element(0x0A, "\xFF", ""))),
            "invalid UTF-8@12 v[0]");
  EXPECT_EQ(one(0x04, bson_document(bson_element(0x0A, "any key", ""))), "ok");
}

TEST(Validate, ChecksJsonbSyntax) {
  const auto one = [](uint8_t type, const std::string& payload) {
    return verdict(Format::kJsonb, jsonb_value(type, payload));
  };
  EXPECT_EQ(one(3, "1.0"), "malformed@0 ");
  EXPECT_EQ(one(4, "0x"), "malformed@0 ");
  EXPECT_EQ(one(4, "0x1" + std::string(32, '0')), "out of range@0 ");
  EXPECT_EQ(one(5, ".5"), "malformed@0 ");
  EXPECT_EQ(one(7, "a\n"), "malformed@2 ");
  EXPECT_EQ(one(8, R"(a\x41)"), "malformed@2 ");
  EXPECT_EQ(one(9, R"(a\x41)"), "ok");
  EXPECT_EQ(one(8, R"(\ud800)"), "ok");
}

TEST(Validate, LimitsCoverBeveTypedArrays) {
  const std::string pairs = hex("1e 09 0c 0102 0304 0506");
  EXPECT_EQ(verdict(Format::kBeve, pairs, {.max_depth = 1}),
            "too deep@3 [0][0]");
  EXPECT_EQ(verdict(Format::kBeve, hex("1c 0c 07"), {.max_container_size = 2}),
            "too large@0 ");
}

TEST(Validate, CanLeaveOutUtf8) {
  const std::string text = bson_element(0x02, "s", bson_string("\xFF"));
  const BsonView doc(keep(bson_document(text)));
  EXPECT_EQ(code(validate(doc)), ErrorCode::kInvalidUtf8);
  EXPECT_TRUE(validate_except_utf8(doc));
  EXPECT_EQ(code(validate_except_utf8(doc, {.max_string_size = 0})),
            ErrorCode::kTooLarge);
  const BsonView bad_bool(
      keep(bson_document(text + bson_element(0x08, "b", "\2"))));
  EXPECT_EQ(code(validate_except_utf8(bad_bool)), ErrorCode::kMalformed);
}

}  // namespace
}  // namespace docpeek::test
