// Text, MappedRecords, and comparing and hashing what get<T>() returns.

#include <string>
#include <string_view>
#include <unordered_set>

#include "gmock/gmock.h"
#include "tests/support/files.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

template <class F>
using EverydayTest = FormatTest<F>;
TYPED_TEST_SUITE(EverydayTest, Formats, FormatNames);

TYPED_TEST(EverydayTest, TextBorrowsWhereItCan) {
  const View<TypeParam> doc =
      this->open(R"({"plain":"heron","quoted":"a\"b","n":1})");
  const Text plain = doc["plain"].template get<Text>().value();
  EXPECT_EQ(plain.data(),
            doc["plain"].template get<std::string_view>()->data());
  EXPECT_EQ(doc["quoted"].template get<Text>(), "a\"b");
  EXPECT_EQ(code(doc["n"].template get<Text>()), ErrorCode::kWrongType);
}

TEST(Text, OwnsWhatItDecodes) {
  const JsonbView escaped(keep(jsonb_value(8, R"(a\nb)")));
  EXPECT_THAT(escaped.get<std::string_view>().error().reason,
              testing::HasSubstr("docpeek::Text"));
  Text copy;
  {
    const Text text = escaped.get<Text>().value();
    copy = text;
  }
  EXPECT_FALSE(copy.is_borrowed());
  EXPECT_EQ(std::string_view(copy), "a\nb");
  EXPECT_TRUE(copy.starts_with('a') && copy < "b" &&
              copy == std::string("a\nb"));
}

TYPED_TEST(EverydayTest, AResultEqualsItsValue) {
  const View<TypeParam> doc = this->open(R"({"n":1,"list":[1,2]})");
  EXPECT_TRUE(doc["n"].template get<int>() == 1 &&
              2 != doc["n"].template get<int>());
  EXPECT_TRUE(doc["list"].size() == 2 && doc["list"].size() == doc.size());
  EXPECT_TRUE(doc["none"].template get<int>() != 0);
}

TEST(Identifiers, AreKeysOfStandardContainers) {
  EXPECT_EQ(
      std::unordered_set<ObjectId>({ObjectId(), ObjectId{{1}}, ObjectId()})
          .size(),
      2);
  EXPECT_EQ(std::unordered_set<Uuid>({Uuid(), Uuid{{1}}, Uuid()}).size(), 2);
}

TYPED_TEST(EverydayTest, MappedRecordsKeepTheirFileOpen) {
  const std::string path =
      write_file("two", this->bytes(R"({"n":1})") + this->bytes(R"({"n":2})"));
  int total = 0;
  for (const auto doc : MappedRecords<TypeParam>(path)) {
    total += doc["n"].template get<int>().value();
  }
  EXPECT_EQ(total, 3);
  const MappedRecords<AnyFormat> file(TypeParam::kFormat, path);
  EXPECT_EQ(Index<AnyFormat>::build(file, *Path::parse("n"))->position_of("2"),
            1);

  const MappedRecords<TypeParam> missing(path + ".none");
  EXPECT_THAT(std::string(missing.status().message()),
              testing::HasSubstr("two.none"));
  EXPECT_EQ(std::ranges::distance(missing), 1);
  EXPECT_EQ(code(*missing.begin()), ErrorCode::kUnreadable);
}

}  // namespace
}  // namespace docpeek::test
