#include "docpeek/writer.h"

#include <array>
#include <cmath>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <limits>
#include <span>
#include <string>
#include <vector>

#include "gmock/gmock.h"
#include "tests/support/command.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using ::testing::HasSubstr;

static_assert(beve_size_width(63) == 1 && beve_size_width(64) == 2 &&
              beve_size_width(16'384) == 4 && beve_size_width(1 << 30) == 8);

// The bytes, or "error: " and the message.
std::string write(Format format, const std::function<void(AnyWriter&)>& calls,
                  const WriteOptions& options = {}) {
  std::string bytes;
  AnyWriter out(format, bytes, options);
  calls(out);
  const absl::Status status = out.finish();
  EXPECT_EQ(out.size(), bytes.size());
  EXPECT_EQ(status.ok(), !bytes.empty());
  return status.ok() ? bytes : "error: " + std::string(status.message());
}

template <class T>
std::string write_value(Format format, const T& value,
                        const WriteOptions& options = {}) {
  return write(format, [&](AnyWriter& out) { out.value(value); }, options);
}

template <class T>
std::string write_member(Format format, const T& value) {
  return write(format, [&](AnyWriter& out) {
    out.begin_object().member("v", value).end_object();
  });
}

using WriterTest = CommandTest;
DOCPEEK_TEST_EACH_FORMAT(WriterTest);

TEST_P(WriterTest, WritesWhatTheSpecificationsSay) {
  const std::string long_text(70'000, 'x');
  const std::string written = write(GetParam(), [&](AnyWriter& out) {
    out.begin_object()
        .member("a", 1)
        .key("b")
        .begin_array()
        .value(2.5)
        .value(nullptr)
        .value(true);
    out.begin_object().member(long_text, int64_t{1} << 40).end_object();
    for (int i = 0; i < 70; ++i) out.value("é");
    out.end_array().end_object();
  });
  EXPECT_EQ(written,
            bytes(R"({"a":1,"b":[2.5,null,true,{")" + long_text +
                  R"(":1099511627776})" + repeat(R"(,"é")", 70) + "]}"));
}

TEST_P(WriterTest, EveryTypeReadsBackAsTheSameJson) {
  const auto shown = [](const auto& value) {
    return json(
        AnyView(GetParam(), keep(write_member(GetParam(), value)))["v"]);
  };
  EXPECT_EQ(shown(ObjectId()), R"({"$oid":"000000000000000000000000"})");
  EXPECT_EQ(
      shown(Uuid()),
      R"({"$binary":{"base64":"AAAAAAAAAAAAAAAAAAAAAA==","subType":"04"}})");
  EXPECT_EQ(shown(Binary{2, "a"}),
            R"({"$binary":{"base64":"YQ==","subType":"02"}})");
  EXPECT_EQ(shown(*Decimal128::parse("1.50")), R"({"$numberDecimal":"1.50"})");
  EXPECT_EQ(shown(absl::FromUnixMillis(1)),
            R"({"$date":"1970-01-01T00:00:00.001Z"})");
  EXPECT_EQ(shown(Timestamp{4'000'000'000, 2}),
            R"({"$timestamp":{"t":4000000000,"i":2}})");
  EXPECT_EQ(shown(Regex{"a", "mi"}),
            R"({"$regularExpression":{"pattern":"a","options":"im"}})");
  EXPECT_EQ(shown(Code{"f"}) + shown(Symbol{"s"}),
            R"({"$code":"f"}{"$symbol":"s"})");
  EXPECT_EQ(shown(CodeWithScope{
                "f", BsonView(keep(encode(Format::kBson, R"({"x":[1]})")))}),
            R"({"$code":"f","$scope":{"x":[1]}})");
  EXPECT_EQ(
      shown(DbPointer{"c", {}}),
      R"({"$dbPointer":{"$ref":"c","$id":{"$oid":"000000000000000000000000"}}})");
  EXPECT_EQ(shown(Undefined()) + shown(MinKey()) + shown(MaxKey()),
            R"({"$undefined":true}{"$minKey":1}{"$maxKey":1})");
  EXPECT_EQ(shown(Float16{0x3E00}) + shown(Bfloat16{0x3FC0}) +
                shown(absl::int128(-3)),
            "1.51.5-3");
  EXPECT_EQ(shown(std::vector{std::complex(1.5F, 2.0F)}), "[[1.5,2.0]]");
  EXPECT_EQ(shown(std::vector<bool>(9, true)),
            "[true" + repeat(",true", 8) + "]");
  EXPECT_EQ(shown(std::array{"a", "b"}), R"(["a","b"])");
  EXPECT_EQ(shown(Variant{3, BeveView(keep(hex("18")))}),
            R"({"index":3,"value":true})");
  EXPECT_EQ(
      shown(*BeveView(keep(hex("16 01 14 04 02 0c 08 0506"))).get<Matrix>()),
      R"({"layout":"layout_left","extents":[2],"value":[5,6]})");
  EXPECT_EQ(shown(std::nan("")), R"({"$numberDouble":"NaN"})");
}

TEST_P(WriterTest, MisuseIsAnErrorAndLeavesNothing) {
  const auto error = [](const std::function<void(AnyWriter&)>& calls) {
    return write(GetParam(), calls);
  };
  EXPECT_THAT(error([](AnyWriter&) {}),
              HasSubstr("expected a value, not finish()"));
  EXPECT_THAT(error([](AnyWriter& out) { out.begin_object(); }),
              HasSubstr("not finish()"));
  EXPECT_THAT(error([](AnyWriter& out) { out.begin_object().value(1); }),
              HasSubstr("expected a key"));
  EXPECT_THAT(
      error([](AnyWriter& out) { out.begin_object().key("a").end_object(); }),
      HasSubstr("member's value"));
  EXPECT_THAT(error([](AnyWriter& out) { out.begin_object().end_array(); }),
              HasSubstr("not end_array()"));
  EXPECT_THAT(error([](AnyWriter& out) {
                out.begin_object().end_object().begin_object();
              }),
              HasSubstr("expected finish()"));
  EXPECT_THAT(error([](AnyWriter& out) { out.begin_object().key("\xFF"); }),
              HasSubstr("not UTF-8"));
  EXPECT_THAT(error([](AnyWriter& out) {
                for (size_t i = 0; i <= kMaxDepth; ++i) {
                  out.begin_object().key("v");
                }
              }),
              HasSubstr("max_depth"));
  EXPECT_THAT(error([](AnyWriter& out) {
                out.begin_object().key("m").matrix(
                    MatrixLayout::kRowMajor, std::array{3}, std::array{1.0});
              }),
              HasSubstr("extents do not match"));
  EXPECT_THAT(write_member(GetParam(), Code{"\xFF"}), HasSubstr("not UTF-8"));
  EXPECT_THAT(write_member(GetParam(), Binary{4, "short"}),
              HasSubstr("16 bytes"));
  EXPECT_THAT(write_member(GetParam(), absl::InfiniteFuture()),
              HasSubstr("beyond the range"));
  EXPECT_THAT(
      write_member(GetParam(),
                   AnyView(GetParam(), keep(nested(GetParam(), kMaxDepth)))),
      HasSubstr("too deep"));
}

TEST_P(WriterTest, AppendsWholeRecordsOnly) {
  const std::string record = bytes(R"({"a":1})");
  std::vector<std::byte> buffer;
  {
    AnyWriter out(GetParam(), buffer, {.delimited = true});
    EXPECT_TRUE(out.begin_object().member("a", 1).end_object().finish().ok());
    EXPECT_FALSE(
        out.begin_object().member("a", "\xFF").end_object().finish().ok());
    EXPECT_TRUE(out.value(AnyView(GetParam(), record)).finish().ok());
    out.begin_object().key("never finished");
  }
  EXPECT_EQ(Bytes(buffer).chars(),
            record + (GetParam() == Format::kBeve ? "\6" : "") + record);
}

TEST_P(WriterTest, FillsASpanExactlyOrSaysThatItIsFull) {
  const std::string expected = bytes(R"({"a":[)" + repeat("null,", 80) + "1]}");
  for (size_t size = 0; size <= expected.size(); ++size) {
    std::vector<char> memory(size);
    AnyWriter out(GetParam(), std::span(memory));
    out.begin_object().key("a").begin_array();
    for (int i = 0; i < 80; ++i) out.value(nullptr);
    const absl::Status status = out.value(1).end_array().end_object().finish();
    if (size == expected.size()) {
      EXPECT_EQ(Bytes(memory).chars(), expected);
    } else {
      ASSERT_THAT(
          std::string(status.message()),
          HasSubstr("needs " + std::to_string(expected.size()) + " bytes"));
    }
  }
}

TEST(Writer, KeepsTheRulesOfBson) {
  const auto tag = [](const auto& value) {
    return BsonView(keep(write_member(Format::kBson, value)))["v"].raw()->tag;
  };
  EXPECT_EQ(tag(uint16_t{1}), 0x10);
  EXPECT_EQ(tag(uint32_t{1}), 0x12);
  EXPECT_EQ(tag(int64_t{1}), 0x12);
  EXPECT_THAT(write_member(Format::kBson, uint64_t{1} << 63),
              HasSubstr("beyond int64"));
  EXPECT_THAT(write_value(Format::kBson, "text"),
              HasSubstr("root must be an object"));
  EXPECT_THAT(write_value(Format::kBson, std::array{1}),
              HasSubstr("root must be an object"));
  EXPECT_THAT(write(Format::kBson,
                    [](AnyWriter& out) {
                      out.begin_object().key(std::string("a\0", 2));
                    }),
              HasSubstr("NUL"));
}

TEST(Writer, KeepsTheRulesOfJsonb) {
  EXPECT_EQ(write_value(Format::kJsonb, "é\x7F"), jsonb_value(7, "é\x7F"));
  EXPECT_EQ(write_value(Format::kJsonb, "a\"b"), jsonb_value(10, "a\"b"));
  EXPECT_EQ(
      write_value(Format::kJsonb, -std::numeric_limits<float>::infinity()),
      jsonb_value(5, "-9e999"));
  // SQLite refuses this NaN, so it is not copied.
  EXPECT_EQ(write_value(Format::kJsonb, JsonbView(keep(jsonb_value(6, "NaN")))),
            encode(Format::kJsonb, R"({"$numberDouble":"NaN"})"));
  const std::string wide_header = hex("d7 0001 61");
  EXPECT_EQ(write_value(Format::kJsonb, JsonbView(wide_header)), wide_header);
}

TEST(Writer, AlignsBeveArraysWhereverTheyEndUp) {
  const std::string aligned =
      write_value(Format::kBeve, std::array{1.0, 2.5}, {.align_arrays = true});
  EXPECT_EQ(aligned,
            hex("5c 64 08 04 00000000 000000000000f03f 0000000000000440"));
  for (size_t before = 60; before < 70;
       ++before) {  // The count's field grows at 64.
    const std::string written = write(Format::kBeve, [&](AnyWriter& out) {
      out.begin_array();
      for (size_t i = 0; i < before; ++i) out.value(true);
      out.value(BeveView(aligned)).end_array();
    });
    expect_span<double>(BeveView(written)[before], {1.0, 2.5});
  }
  EXPECT_THAT(
      write(Format::kBeve,
            [](AnyWriter& out) { out.begin_object<uint8_t>().key(256); }),
      HasSubstr("key type"));
}

}  // namespace
}  // namespace docpeek::test
