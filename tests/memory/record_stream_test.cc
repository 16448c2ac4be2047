#include "docpeek/record_stream.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using Lines = std::vector<std::string>;

std::string line_for(AnyView record) {
  return std::to_string(record.offset()) + " " + json(record);
}

Lines records_of(Format format, std::string_view bytes) {
  Lines lines;
  for (const AnyView record : AnyRecords(format, bytes)) {
    lines.push_back(line_for(record));
  }
  return lines;
}

template <class F>
void drain(RecordStream<F>& stream, Lines& lines) {
  while (const std::optional<View<F>> record = stream.next()) {
    lines.push_back(line_for(*record));
  }
}

// Streams the bytes through one buffer, as a reader of a socket does.
Lines streamed(Format format, std::string_view bytes, size_t piece_size,
               const Limits& limits = {}) {
  AnyRecordStream stream(format, limits);
  Lines lines;
  std::string buffer;
  for (size_t at = 0; at < bytes.size(); at += piece_size) {
    buffer = bytes.substr(at, piece_size);
    stream.feed(buffer);
    drain(stream, lines);
    std::ranges::fill(buffer, '\xFF');
  }
  stream.finish().status().IgnoreError();
  drain(stream, lines);
  return lines;
}

template <class F>
class RecordStreamTest : public FormatTest<F> {
 protected:
  const std::string first_ = this->bytes(R"({"n":1,"tags":["a",{"b":2.5}]})");
  const std::string second_ = this->bytes(R"({"n":2,"name":"heron"})");
  const std::string all_ = first_ + second_ + this->bytes("{}") + first_;
};
TYPED_TEST_SUITE(RecordStreamTest, Formats, FormatNames);

TYPED_TEST(RecordStreamTest, GivesWhatRecordsDoesForEveryCutAndEnd) {
  const Format format = TypeParam::kFormat;
  ASSERT_EQ(records_of(format, this->all_).size(), 4);
  for (size_t end = 0; end <= this->all_.size(); ++end) {
    const std::string bytes = this->all_.substr(0, end);
    for (const size_t size : {1U, 2U, 7U, 33U, 1000U}) {
      EXPECT_EQ(streamed(format, bytes, size), records_of(format, bytes));
    }
  }
}

TYPED_TEST(RecordStreamTest, GivesWhatRecordsDoesForDamage) {
  const Format format = TypeParam::kFormat;
  for (size_t at = 0; at < this->first_.size() + 4; ++at) {
    for (const char damage : {'\0', '\6', '\x16', '\x5C', '\xFF'}) {
      std::string bytes = this->all_;
      bytes[at] = damage;
      EXPECT_EQ(streamed(format, bytes, 1), records_of(format, bytes)) << at;
    }
  }
}

TYPED_TEST(RecordStreamTest, CopiesOnlyWhatStraddlesAndKeepsAllViews) {
  const std::string_view all = this->all_;
  const std::string_view piece = all.substr(3, all.size() - 5);
  RecordStream<TypeParam> stream;
  stream.feed(all.substr(0, 3));
  EXPECT_FALSE(stream.next());
  EXPECT_EQ(stream.buffered(), 3);

  stream.feed(piece);
  const View<TypeParam> straddler = stream.next().value();
  const View<TypeParam> inside = stream.next().value();
  EXPECT_EQ(json(stream.next().value()), "{}");
  EXPECT_FALSE(stream.next());
  EXPECT_EQ(stream.buffered(), this->first_.size() - 2);
  EXPECT_EQ(straddler["n"], 1);
  EXPECT_EQ(inside["name"].template get<std::string_view>()->data(),
            &all[all.find("heron")]);
}

TYPED_TEST(RecordStreamTest, LosesNothingIfFedBeforeItIsDrained) {
  const std::string bytes = this->all_ + this->all_;
  for (const size_t size : {1U, 50U, 100U}) {
    RecordStream<TypeParam> stream;
    Lines lines;
    std::string last;
    for (size_t at = 0; at < bytes.size(); at += size) {
      std::string piece = bytes.substr(at, size);
      piece.reserve(100);  // So that the swap does not move the bytes.
      stream.feed(piece);
      std::ranges::fill(last, '\xFF');
      last.swap(piece);
      if (at == 100) lines.push_back(line_for(stream.next().value()));
    }
    RecordStream<TypeParam> moved = std::move(stream);
    EXPECT_TRUE(moved.finish());
    drain(moved, lines);
    EXPECT_EQ(lines, records_of(TypeParam::kFormat, bytes));
  }
}

TYPED_TEST(RecordStreamTest, FinishTellsOfACutAndTheErrorEndsTheStream) {
  const std::string bytes = this->first_ + this->second_.substr(0, 1);
  RecordStream<TypeParam> stream;
  EXPECT_TRUE(stream.finish());
  stream.feed(bytes);
  EXPECT_TRUE(stream.next().value().ok());
  EXPECT_FALSE(stream.next());

  const Error cut = {ErrorCode::kTruncated, this->first_.size()};
  EXPECT_EQ(stream.finish().error(), cut);
  EXPECT_EQ(stream.next().value().error(), cut);
  stream.feed(this->all_);
  EXPECT_FALSE(stream.next());
  EXPECT_EQ(stream.buffered(), 0);
  EXPECT_EQ(stream.finish().error(), cut);
}

TYPED_TEST(RecordStreamTest, RefusesAnOversizedRecordFromItsHeader) {
  const std::string large =
      this->bytes(R"({"s":")" + std::string(5000, 'x') + R"("})");
  const std::string header = large.substr(0, 7);
  RecordStream<TypeParam> stream({.max_record_size = large.size() - 1});
  stream.feed(this->first_);
  stream.feed(header);
  EXPECT_TRUE(stream.next().value().ok());
  EXPECT_EQ(stream.next().value().error(),
            (Error{ErrorCode::kTooLarge, this->first_.size()}));
  EXPECT_EQ(stream.buffered(), 0);

  const Format format = TypeParam::kFormat;
  for (const size_t size : {1U, 10000U}) {
    EXPECT_EQ(streamed(format, large, size, {.max_record_size = large.size()}),
              records_of(format, large));
    EXPECT_EQ(
        streamed(format, large, size, {.max_record_size = large.size() - 1}),
        Lines{"0 error: too large at byte 0: the record exceeds "
              "max_record_size"});
  }
}

TYPED_TEST(RecordStreamTest, EnforcesTheOtherLimits) {
  const std::string bytes = this->bytes("{}") + this->first_ + this->second_;
  for (const Limits& limits :
       {Limits{.max_depth = 2}, Limits{.max_string_size = 3},
        Limits{.max_container_size = 1}}) {
    for (const size_t size : {1U, 1000U}) {
      const Lines lines = streamed(TypeParam::kFormat, bytes, size, limits);
      ASSERT_EQ(lines.size(), 2);
      EXPECT_NE(lines[1].find("error: too "), std::string::npos) << lines[1];
    }
  }
}

TYPED_TEST(RecordStreamTest, NestsAsDeepAsRecordsOnASmallStack) {
  for (const size_t depth : {kMaxDepth, kMaxDepth + 1}) {
    const std::string bytes = nested(TypeParam::kFormat, depth);
    Error error = {ErrorCode::kNotFound};
    run_on_small_stack([&] {
      RecordStream<TypeParam> stream;
      for (const char& byte : bytes) stream.feed(Bytes(&byte, 1));
      error = stream.next().value().error();
    });
    EXPECT_EQ(error, Records<TypeParam>(bytes).begin()->error());
  }
}

// A scan that began again at each byte would take 10^11 steps here, and the
// test would never end.
TEST(BeveRecordStream, IsLinearByteByByte) {
  constexpr size_t kCount = 200'000;
  const std::string count = beve_size(kCount);
  std::string strings = hex("3C") + count;
  std::string arrays = hex("05") + count;
  for (size_t i = 0; i < kCount; ++i) {
    strings += hex("0878") + "y";
    arrays += hex("050400");
  }
  // Its extents are all 1, and its one number comes after 255 bytes of padding.
  const std::string matrix = hex("160014") + count + std::string(kCount, 1) +
                             hex("5C1404FF") + std::string(256, 0);
  for (const std::string& bytes : {strings, arrays, matrix}) {
    RecordStream<Beve> stream;
    for (const char& byte : bytes) stream.feed(Bytes(&byte, 1));
    EXPECT_EQ(stream.next().value().byte_size(), bytes.size());
  }
}

TEST(BeveRecordStream, CountsDepthAsRecordsDoes) {
  std::string arrays;
  for (size_t i = 0; i < kMaxDepth; ++i) arrays += hex("0504");
  // An array of strings, a matrix, a variant and an empty array.
  for (const char* const last :
       {"3C04 0461", "1600 140401 140407", "0E00 00", "0500"}) {
    const std::string bytes = arrays + hex(last) + hex("18");
    EXPECT_EQ(streamed(Format::kBeve, bytes, 1),
              records_of(Format::kBeve, bytes));
  }
}

TEST(BeveRecordStream, TakesDelimitersAndKeepsNone) {
  const std::string bytes = hex("0606 18 06 0504 08 060606");
  EXPECT_EQ(streamed(Format::kBeve, bytes, 1), (Lines{"2 true", "4 [false]"}));
  EXPECT_EQ(streamed(Format::kBeve, bytes, 4, {.max_record_size = 3}),
            (Lines{"2 true", "4 [false]"}));
}

TEST(BeveRecordStream, RefusesAsSoonAsCountsAndSizesAddUp) {
  // 100 elements; 50 members; 60 elements, of which the first has 60 more; and
  // 13 doubles.
  for (const std::string& start :
       {hex("05") + beve_size(100), hex("03") + beve_size(50),
        hex("05F0 05F0") + std::string(58, 0), hex("64") + beve_size(13)}) {
    RecordStream<Beve> stream({.max_record_size = 100});
    stream.feed(start);
    EXPECT_EQ(code(stream.next().value()), ErrorCode::kTooLarge);
  }
}

TEST(JsonbRecordStream, ASizeBeyond64BitsIsOnlyMoreThanThereIs) {
  const std::string bytes = hex("F7 FFFFFFFFFFFFFFFF 6162");
  EXPECT_EQ(streamed(Format::kJsonb, bytes, 1),
            records_of(Format::kJsonb, bytes));
  RecordStream<Jsonb> stream({.max_record_size = 100});
  stream.feed(bytes);
  EXPECT_EQ(code(stream.next().value()), ErrorCode::kTooLarge);
}

}  // namespace
}  // namespace docpeek::test
