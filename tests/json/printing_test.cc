// Streams, absl::StrCat() and GoogleTest print the library's types alike.

#include <cstdint>
#include <sstream>
#include <string>

#include "absl/strings/str_cat.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

template <class T>
void expect_printed(const T& value, const std::string& expected) {
  EXPECT_EQ((std::ostringstream() << value).str(), expected);
  EXPECT_EQ(absl::StrCat(value), expected);
  EXPECT_EQ(absl::StrCat("", value, "", "", "", value), expected + expected);
  EXPECT_EQ(testing::PrintToString(value), expected);
}

template <class F>
using PrintingTest = FormatTest<F>;
TYPED_TEST_SUITE(PrintingTest, Formats, FormatNames);

TYPED_TEST(PrintingTest, ViewsKeysAndResults) {
  const View<TypeParam> doc = this->open(R"({"a":[7,"x",true]})");
  expect_printed(doc, R"({"a":[7,"x",true]})");
  expect_printed(doc["b"], "<not found at byte 0: the object has no such key>");
  expect_printed(doc["b"].error(),
                 "not found at byte 0: the object has no such key");
  expect_printed(doc.members().begin()->key, "a");
  expect_printed(doc["a"][0].template get<int8_t>(), "7");
  expect_printed(doc["a"][1].template get<Text>(), "x");
  expect_printed(doc["a"][2].template get<bool>(), "true");
  expect_printed(doc["b"].template get<int>(),
                 "<not found at byte 0: the object has no such key>");
  expect_printed(validate(doc), "ok");
}

TEST(Printing, PathsAndValueTypes) {
  expect_printed(*Path::parse("a.b[0]"), "a.b[0]");
  expect_printed(ObjectId(), "000000000000000000000000");
  expect_printed(Uuid(), "00000000-0000-0000-0000-000000000000");
  expect_printed(*Decimal128::parse("1.50"), "1.50");
  expect_printed(DateTime{1}, "1970-01-01T00:00:00.001Z");
  expect_printed(Timestamp{1, 2}, "Timestamp(1, 2)");
  expect_printed(Blob{5, "\x01\xFF"}, "Binary(5, 01ff)");
  expect_printed(Regex{"a", "i"}, "/a/i");
  expect_printed(CodeWithScope{"f", BsonView(keep(bson_document("")))},
                 "Code(f, {})");
  expect_printed(MinKey(), "MinKey");
  expect_printed(Float16{0x3E00}, "1.5");
  expect_printed(Variant{1, BeveView(keep(hex("18")))}, "Variant(1, true)");
}

}  // namespace
}  // namespace docpeek::test
