// Index::find(), which goes by value.

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/time/time.h"
#include "docpeek/from_json.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

// Records {"id": ID, "at": POSITION}, for ids of many types.
std::string_view records_with_ids(Format format) {
  const std::vector<std::string_view> ids = {
      R"("7")",
      "7.0",
      "7",
      "-3",
      "0.5",
      "9007199254740993",
      "null",
      "true",
      R"("a\nb")",
      R"({"$oid":"010000000000000000000000"})",
      R"("010000000000000000000000")",
      R"({"$uuid":"02000000-0000-0000-0000-000000000000"})",
      R"({"$date":"1970-01-01T00:00:00.005Z"})",
      R"({"$timestamp":{"t":1,"i":2}})",
      R"({"$numberDecimal":"0.10"})",
      R"({"$numberDouble":"NaN"})",
      R"({"$binary":{"base64":"YQ==","subType":"05"}})",
      R"({"a":1,"b":[2]})"};
  std::string file;
  for (size_t at = 0; const std::string_view id : ids) {
    file += from_json(format, R"({"id":)" + std::string(id) + R"(,"at":)" +
                                  std::to_string(at++) + "}")
                .value();
  }
  return keep(file + encode(format, R"({"at":99})"));
}

template <class F>
class IndexTest : public FormatTest<F> {
 protected:
  // The position of the record that is found, or -1.
  int find(const auto& key) const {
    return index_.find(key)["at"].template get<int>().value_or(-1);
  }

  Index<F> index_ = Index<F>::build(Records<F>(records_with_ids(F::kFormat)),
                                    *Path::parse("id"))
                        .value();
};
TYPED_TEST_SUITE(IndexTest, Formats, FormatNames);

TYPED_TEST(IndexTest, FindsANumberByItsValue) {
  EXPECT_EQ(this->find("7"), 0);
  EXPECT_EQ(this->find(7), 1);
  EXPECT_EQ(this->find(7.0F), 1);
  EXPECT_EQ(this->find(absl::uint128(7)), 1);
  EXPECT_EQ(this->find(*Decimal128::parse("7.00")), 1);
  EXPECT_EQ(this->find(int8_t{-3}), 3);
  EXPECT_EQ(this->find("-3"), -1);
  EXPECT_EQ(this->find(0.5), 4);
  EXPECT_EQ(this->find(9007199254740993), 5);
  EXPECT_EQ(this->find(9007199254740992.0), -1);
  EXPECT_EQ(this->find(*Decimal128::parse("0.1")), 14);
  EXPECT_EQ(this->find(0.1), -1);
  EXPECT_EQ(this->find(std::nan("")), 15);
  EXPECT_EQ(code(this->index_.find(1)), ErrorCode::kNotFound);
  EXPECT_EQ(this->index_[7]["at"], 7);
}

TYPED_TEST(IndexTest, FindsOtherTypes) {
  EXPECT_EQ(this->find(nullptr), 6);
  EXPECT_EQ(this->find(true), 7);
  EXPECT_EQ(this->find(false), -1);
  EXPECT_EQ(this->find(std::string("a\nb")), 8);
  EXPECT_EQ(this->find(ObjectId{{1}}), 9);
  EXPECT_EQ(this->find(ObjectId{{1}}.to_string()), 10);
  EXPECT_EQ(this->find(Uuid{{2}}), 11);
  EXPECT_EQ(this->find(DateTime{5}), 12);
  EXPECT_EQ(this->find(absl::FromUnixMillis(5)), 12);
  EXPECT_EQ(this->find(absl::FromUnixMicros(5001)), -1);
  EXPECT_EQ(this->find(Timestamp{1, 2}), 13);
  EXPECT_EQ(this->find(Blob{5, "a"}), 16);
  EXPECT_EQ(this->find(Binary{0, "a"}), -1);
}

TYPED_TEST(IndexTest, FindsAViewOfAnyFormatAsAScanWould) {
  for (const Format format : kAllFormats) {
    for (const AnyView wanted : AnyRecords(format, records_with_ids(format))) {
      const AnyView id = wanted["id"];
      if (!id.ok()) {
        EXPECT_EQ(this->index_.find(id).error(), id.error());
        continue;
      }
      size_t first = 0;
      while (first < this->index_.size() && this->index_[first]["id"] != id) {
        ++first;
      }
      EXPECT_EQ(this->find(id), first) << id;
    }
  }
}

TYPED_TEST(IndexTest, FindsAMemberByItsKey) {
  const View<TypeParam> doc = this->open(R"({"7":1,"a\n":2,"k":"a\n"})");
  const auto members = Index<TypeParam>::build(doc).value();
  EXPECT_EQ(members.find("7"), 1);
  EXPECT_EQ(code(members.find(7)), ErrorCode::kNotFound);
  EXPECT_EQ(members.find(doc["k"]), 2);
  EXPECT_EQ(members.find(doc.members().begin()->key), 1);
}

TEST(Index, FindsAnIntegerKeyByNumber) {
  const BeveView numbered(keep(hex("0b 04 f9 18")));  // {-7: true}
  const auto members = Index<Beve>::build(numbered).value();
  EXPECT_EQ(members.find(-7.0), true);
  EXPECT_EQ(code(members.find("-7")), ErrorCode::kNotFound);
}

}  // namespace
}  // namespace docpeek::test
