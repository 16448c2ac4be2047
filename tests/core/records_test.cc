// Values that share a buffer: Records, open_at() and peek().

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "gmock/gmock.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using ::testing::StartsWith;

template <class F>
std::vector<std::string> all_json(const Records<F>& records) {
  std::vector<std::string> texts;
  for (const View<F> record : records) texts.push_back(json(record));
  return texts;
}

template <class F>
using RecordsTest = FormatTest<F>;
TYPED_TEST_SUITE(RecordsTest, Formats, FormatNames);

TYPED_TEST(RecordsTest, YieldsEachDocument) {
  const std::string_view bytes =
      keep(this->bytes(R"({"a":[1]})") + this->bytes("{}"));
  EXPECT_THAT(all_json(Records<TypeParam>(bytes)),
              ElementsAre(R"({"a":[1]})", "{}"));
  EXPECT_THAT(all_json(AnyRecords(TypeParam::kFormat, bytes)),
              ElementsAre(R"({"a":[1]})", "{}"));
  EXPECT_THAT(all_json(Records<TypeParam>(std::string_view())), IsEmpty());
}

TYPED_TEST(RecordsTest, EndsACutBufferWithOneError) {
  const std::string second = this->bytes(R"({"a":1,"b":[1.5,{"c":"text"}]})");
  for (size_t size = 1; size < second.size(); ++size) {
    EXPECT_THAT(all_json(Records<TypeParam>(
                    keep(this->bytes("{}") + second.substr(0, size)))),
                ElementsAre("{}", StartsWith("error: truncated")));
  }
}

TYPED_TEST(RecordsTest, CountsOffsetsFromTheStartOfTheStream) {
  const std::string first = this->bytes("{}");
  const Records<TypeParam> records(keep(first + first), 1000);
  EXPECT_EQ((*++records.begin())["x"].error(),
            (Error{ErrorCode::kNotFound, 1000 + first.size()}));
}

TYPED_TEST(RecordsTest, OpensAValueInsideALargerBuffer) {
  const std::string value = this->bytes(R"({"a":[1]})");
  const std::string_view bytes = keep("head" + value + "tail");
  const auto found = open_at<TypeParam>(bytes, 4);
  EXPECT_EQ(json(found->view), R"({"a":[1]})");
  EXPECT_EQ(found->view.offset(), 4);
  EXPECT_EQ(found->byte_size, value.size());
  EXPECT_EQ(open_at(TypeParam::kFormat, bytes, 4)->byte_size, value.size());
  EXPECT_EQ(code(open_at<TypeParam>(bytes.substr(0, value.size()), 4)),
            ErrorCode::kTruncated);
  for (const size_t offset : {bytes.size(), bytes.size() + 1, ~size_t{0}}) {
    EXPECT_EQ(open_at<TypeParam>(bytes, offset).error(),
              (Error{ErrorCode::kTruncated, bytes.size()}));
    EXPECT_EQ(code(peek(TypeParam::kFormat, bytes, offset)),
              ErrorCode::kTruncated);
  }
}

TEST(Records, BeveDelimitersAreOptional) {
  EXPECT_THAT(all_json(Records<Beve>(keep(hex("06 18 0500 06 06 00 06")))),
              ElementsAre("true", "[]", "null"));
  EXPECT_THAT(all_json(Records<Beve>(keep(hex("06")))), IsEmpty());
  EXPECT_EQ(open_at<Beve>(keep(hex("18 06 0500 06")), 1)->byte_size, 3);
}

std::string describe(Format format, std::string_view digits) {
  const Result<Header> header = peek(format, keep(hex("ff") + hex(digits)), 1);
  if (!header.ok()) return header.error().message();
  std::string text = std::string(to_string(header->type)) +
                     " head=" + std::to_string(header->header_size);
  if (header->count) text += " count=" + std::to_string(*header->count);
  if (header->byte_size) text += " bytes=" + std::to_string(*header->byte_size);
  if (header->extension) {
    text +=
        " extension=" + std::to_string(static_cast<int>(*header->extension));
  }
  if (header->variant_index) {
    text += " index=" + std::to_string(*header->variant_index);
  }
  return text;
}

TEST(Peek, NeedsOnlyTheHeader) {
  EXPECT_EQ(describe(Format::kBson, "00010000"), "object head=4 bytes=256");
  EXPECT_EQ(describe(Format::kJsonb, "db 0100"), "array head=3 bytes=259");
  EXPECT_EQ(describe(Format::kBeve, "61"), "float head=1 bytes=9");
  EXPECT_EQ(describe(Format::kBeve, "02 0101"),
            "string head=3 count=64 bytes=67");
  EXPECT_EQ(describe(Format::kBeve, "03 0c"), "object head=2 count=3");
  EXPECT_EQ(describe(Format::kBeve, "3c 0c"), "array head=2 count=3");
  EXPECT_EQ(describe(Format::kBeve, "04 0c"), "array head=2 count=3 bytes=8");
  EXPECT_EQ(describe(Format::kBeve, "1c 24"), "array head=2 count=9 bytes=4");
  EXPECT_EQ(describe(Format::kBeve, "5c 64 08 02 0000"),
            "array head=6 count=2 bytes=22");
  EXPECT_EQ(describe(Format::kBeve, "06"), "none head=1 bytes=1 extension=0");
  EXPECT_EQ(describe(Format::kBeve, "0e 08"),
            "object head=2 extension=1 index=2");
  EXPECT_EQ(describe(Format::kBeve, "16 00"), "object head=2 extension=2");
  EXPECT_EQ(describe(Format::kBeve, "1e 61 0c"),
            "array head=3 count=3 bytes=51 extension=3");
  EXPECT_EQ(peek<Beve>(keep(hex("4c 00")))->tag, 0x4C);
}

TEST(Peek, RefusesBadHeaders) {
  EXPECT_THAT(describe(Format::kBson, "0500"),
              StartsWith("truncated at byte 1"));
  EXPECT_THAT(describe(Format::kBson, "04000000"),
              StartsWith("malformed at byte 1"));
  EXPECT_THAT(describe(Format::kJsonb, "d7 00"),
              StartsWith("truncated at byte 1"));
  EXPECT_THAT(describe(Format::kJsonb, "0d"),
              StartsWith("malformed at byte 1"));
  EXPECT_THAT(describe(Format::kJsonb, "f7 ffffffffffffffff"),
              StartsWith("malformed at byte 1"));
  EXPECT_THAT(describe(Format::kBeve, "05 01"),
              StartsWith("truncated at byte 1"));
  EXPECT_THAT(describe(Format::kBeve, "64 ffffffffffffffff"),
              StartsWith("malformed at byte 1"));
}

}  // namespace
}  // namespace docpeek::test
