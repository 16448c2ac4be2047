// BEVE's widths, typed arrays, extensions and framing.

#include <algorithm>
#include <array>
#include <complex>
#include <cstdint>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/numeric/int128.h"
#include "docpeek/writer.h"
#include "gmock/gmock.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using ::testing::ElementsAre;
using ::testing::StartsWith;

static_assert(std::ranges::random_access_range<UnalignedSpan<double>>);
static_assert(std::ranges::borrowed_range<UnalignedSpan<double>>);

BeveView value(std::string_view digits) { return BeveView(keep(hex(digits))); }

TEST(Beve, ReadsAndSkipsEveryType) {
  const std::string ones(32, 'f');
  for (const auto& [digits, expected] :
       std::vector<std::pair<std::string, std::string>>{
           {"09 80", "-128"},
           {"29 feff", "-2"},
           {"89" + ones, "-1"},
           {"11 ff", "255"},
           {"31 ffff", "65535"},
           {"51 ffffffff", "4294967295"},
           {"71 ffffffffffffffff", "18446744073709551615"},
           {"91" + ones, "340282366920938463463374607431768211455"},
           {"01 c0bf", "-1.5"},
           {"21 003e", "1.5"},
           {"41 cdcccc3d", "0.1"},
           {"81 0000000000000000000000000080ff3f", "1.5"},
           {"02 0b00000000000000 6869", R"("hi")"},
           {"04 08 c03f 0040", "[1.5,2.0]"},
           {"8c 04" + ones, "[-1]"},
           {"1c 24 0501",
            "[true,false,true,false,false,false,false,false,true]"},
           {"3c 08 00 0461", R"(["","a"])"},
           {"5c 2c 08 03 000000 0100 ffff", "[1,-1]"},
           {"0b 08 ff 00 05 0500", R"({"-1":null,"5":[]})"},
           {"93 04" + ones + "18",
            R"({"340282366920938463463374607431768211455":true})"},
           {"0e 0500 05 04 0e 08 00",
            R"({"index":1,"value":[{"index":2,"value":null}]})"},
           {"1e 08 01 fe", "[1,-2]"},
           {"1e 21 04 003c 00c0", "[[1.0,-2.0]]"},
           {"16 01 0c 08 0102 5c 14 08 01 00 0506",
            R"({"layout":"layout_left","extents":[1,2],"value":[5,6]})"},
           {"16 00 14 04 01 1e 09 04 0102",
            R"({"layout":"layout_right","extents":[1],"value":[[1,2]]})"},
       }) {
    SCOPED_TRACE(digits);
    const BeveView list = value("05 08" + digits + "18");
    EXPECT_EQ(json(list), "[" + expected + ",true]");
    EXPECT_EQ(json(list[1]), "true");
    EXPECT_EQ(json(*++list.elements().begin()), "true");
    const Raw raw = *list[0].raw();
    EXPECT_EQ(static_cast<char>(raw.tag) + std::string(raw.payload),
              hex(digits));
  }
}

TEST(Beve, WideNumbersRoundOnce) {
  // 2^100 + 2^47 + 1 is just above the midpoint of two doubles.
  EXPECT_EQ(*value("91 0100000000800000 0000000010000000").get<double>(),
            0x1.0000000000001p100);
  EXPECT_EQ(*value("89 0000000000000000 0000000000000080").get<absl::int128>(),
            absl::Int128Min());
  EXPECT_EQ(code(value("91" + std::string(32, 'f')).get<float>()),
            ErrorCode::kOutOfRange);

  // binary128: 1 + 2^-53 is a tie, and one more bit breaks it.
  EXPECT_EQ(*value("81 0000000000000008 000000000000ff3f").get<double>(), 1.0);
  EXPECT_EQ(*value("81 0100000000000008 000000000000ff3f").get<double>(),
            0x1.0000000000001p0);
  EXPECT_EQ(*value("81 0000000000000000 000000000000cd3b").get<double>(),
            0x1p-1074);
  EXPECT_EQ(*value("81 0000000000000000 000000000000cc3b").get<double>(), 0.0);
  EXPECT_EQ(code(value("81 0000000000000000 000000000000ff43").get<double>()),
            ErrorCode::kOutOfRange);
  EXPECT_EQ(*value("81 0100000000000000 0000000000006f40").get<absl::uint128>(),
            (absl::uint128(1) << 112) + 1);
  EXPECT_EQ(*value("21 0100").get<float>(), 0x1p-24F);
  EXPECT_EQ(*value("21 ff7b").get<int>(), 65504);
}

TEST(Beve, CanonicalIntegersGoByWidth) {
  EXPECT_EQ(
      json(value("05 10 0901 690100000000000000 51ffffffff 71ffffffffffffffff"),
           {.mode = JsonMode::kCanonical}),
      R"([{"$numberInt":"1"},{"$numberLong":"1"},{"$numberLong":"4294967295"},18446744073709551615])");
}

TEST(Beve, IntegerKeys) {
  const BeveView map = value("2b 08 fbff 0901 0700 0902");
  EXPECT_EQ(json(map[-5]) + json(map["-5"]) + json(map[7U]) + json(map["7"]),
            "1122");
  EXPECT_EQ(
      json(map.at(*Path::parse("[7]"))) + json(map.at(*Path::parse("/-5"))),
      "21");
  for (const char* text : {"07", "+7", "7.0", "x", ""}) {
    EXPECT_EQ(code(map[text]), ErrorCode::kNotFound);
  }
  EXPECT_EQ(code(map[0]), ErrorCode::kNotFound);
  EXPECT_EQ(code(map[65531]), ErrorCode::kNotFound);

  const Key key = map.members().begin()->key;
  std::string scratch;
  EXPECT_TRUE(key.is_integer() && key == -5 && key == "-5" && key != 5);
  EXPECT_EQ(*key.get<int>(), -5);
  EXPECT_EQ(*key.text(scratch), "-5");
  EXPECT_EQ(*key.get<std::string>(), "-5");
  EXPECT_EQ(code(key.get<std::string_view>()), ErrorCode::kNeedsDecoding);
}

TEST(Beve, TypedArraysIndex) {
  const BeveView numbers = value("2c 0c 0100 0200 fdff");
  EXPECT_EQ(*numbers.size(), 3);
  EXPECT_EQ(*numbers[2].get<double>(), -3);
  EXPECT_EQ(code(numbers[3]), ErrorCode::kNotFound);
  EXPECT_EQ(numbers[2].raw()->tag, 0x29);
  EXPECT_EQ(numbers[2].raw()->payload, hex("fdff"));

  const BeveView bits = value("1c 24 00ff");
  EXPECT_EQ(*bits.size(), 9);
  EXPECT_TRUE(*bits[8].get<bool>());
  EXPECT_EQ(code(bits[9]), ErrorCode::kNotFound);
  EXPECT_EQ(code(bits[0].raw()), ErrorCode::kNoBytes);

  const BeveView strings = value("3c 08 0461 086263");
  EXPECT_EQ(*strings[1].get<std::string_view>(), "bc");
  EXPECT_EQ(strings[1].raw()->payload, hex("086263"));
}

TEST(Beve, SpansNeedAlignedMemory) {
  // A guarded buffer ends on a page boundary, so the last byte decides
  // alignment.
  const std::string array = "4c 08 01000000 feffffff";
  expect_span<int32_t>(value(array), {1, -2});
  const BeveView shifted = value("05 08" + array + "00")[0];
  EXPECT_EQ(code(shifted.get<std::span<const int32_t>>()),
            ErrorCode::kMisaligned);
  EXPECT_TRUE(
      value("05 08 4c00 00")[0].get<std::span<const int32_t>>()->empty());
  EXPECT_EQ(code(shifted.get<UnalignedSpan<uint32_t>>()),
            ErrorCode::kWrongType);
  EXPECT_EQ(code(value("05 00").get<UnalignedSpan<int32_t>>()),
            ErrorCode::kWrongType);

  const UnalignedSpan<int32_t> span = *shifted.get<UnalignedSpan<int32_t>>();
  EXPECT_THAT(span, ElementsAre(1, -2));
  EXPECT_EQ(span[1], -2);
  EXPECT_EQ(std::ranges::min(span), -2);
  std::array<int32_t, 1> one{};
  EXPECT_EQ(span.copy_to(one), 1);
  EXPECT_EQ(one[0], 1);
  EXPECT_DEATH(span[2], "no such index");
}

TEST(Beve, ComplexNumbers) {
  using Complex = std::complex<float>;
  EXPECT_EQ(*value("1e 08 01 fe").get<std::complex<double>>(),
            std::complex<double>(1, -2));
  const BeveView array = value("1e 41 08 0000803f 00000040 00004040 000090c0");
  EXPECT_EQ(*array[1].get<Complex>(), Complex(3, -4.5));
  EXPECT_EQ(*array[1][1].get<float>(), -4.5);
  expect_span<Complex>(array, {{1, 2}, {3, -4.5}});
  EXPECT_THAT(array.get<UnalignedSpan<Complex>>()->to_vector(),
              ElementsAre(Complex(1, 2), Complex(3, -4.5)));
  EXPECT_EQ(code(array.get<Complex>()), ErrorCode::kWrongType);
}

TEST(Beve, AlignedComplexArrays) {
  using Complex = std::complex<float>;
  const std::string pairs = "0000803f 00000040 00004040 000090c0";
  const BeveView array = value("1e 42 5c 44 10 02 0000" + pairs);
  expect_span<Complex>(array, {{1, 2}, {3, -4.5}});
  EXPECT_EQ(json(value("05 08 1e 42 5c 44 10 00" + pairs + "09 07")),
            "[[[1.0,2.0],[3.0,-4.5]],7]");
  EXPECT_EQ(json(value("16 00 14 04 02 1e 42 5c 44 10 00" + pairs)["value"]),
            json(array));

  // A copy is padded for its own place.
  std::string bytes;
  Writer<Beve> copy(bytes);
  ASSERT_TRUE(copy.begin_array().value(array).end_array().finish().ok());
  EXPECT_EQ(bytes, hex("05 04 1e 42 5c 44 10 00" + pairs));

  for (const char* const head : {"1e 42 44 10", "1e 42 5c 44 0c 00",
                                 "1e 42 5c 4c 10 00", "1e 43 5c 44 10 00"}) {
    EXPECT_EQ(code(value(head + pairs)), ErrorCode::kMalformed) << head;
  }
}

TEST(Beve, Matrices) {
  const BeveView view = value("16 01 14 08 0102 0c 08 0506");
  const Matrix matrix = *view.get<Matrix>();
  EXPECT_EQ(matrix.layout, MatrixLayout::kColumnMajor);
  EXPECT_EQ(json(matrix.extents) + json(matrix.values), "[1,2][5,6]");
  EXPECT_EQ(*view.size(), 3);
  EXPECT_EQ(*view["layout"].get<std::string_view>(), "layout_left");
  EXPECT_EQ(view["layout"].raw().error(), (Error{ErrorCode::kNoBytes, 1}));
  EXPECT_EQ(json(view.at(*Path::parse("value[1]"))), "6");
  EXPECT_EQ(code(view["other"]), ErrorCode::kNotFound);
}

TEST(Beve, Variants) {
  const BeveView view = value("0e b104 02 086869");
  EXPECT_EQ(view.get<Variant>()->index, 300);
  EXPECT_EQ(json(view.get<Variant>()->value), R"("hi")");
  EXPECT_EQ(*view["index"].get<int>(), 300);
  EXPECT_EQ(*view.size(), 2);
  EXPECT_EQ(code(value("0e 04").get<Variant>()), ErrorCode::kTruncated);
}

TEST(Beve, DelimitersMaySurroundADocument) {
  EXPECT_EQ(json(value("06 06 05 04 18 06")), "[true]");
  EXPECT_EQ(json(value("18 06")), "true");
  EXPECT_EQ(code(value("06")), ErrorCode::kTruncated);
  EXPECT_EQ(value("18 06 18").error(), (Error{ErrorCode::kTrailingBytes, 2}));
}

TEST(Beve, ReadingAndSkippingFindTheSameFault) {
  for (const auto& [digits, message] :
       std::vector<std::pair<std::string, std::string>>{
           {"07", "malformed at byte 2"},
           {"10", "malformed at byte 2"},  // Null with a spare bit set.
           {"22 00", "malformed at byte 2"},
           {"a1", "malformed at byte 2"},  // 256 bits.
           {"06", "malformed at byte 2"},
           {"26", "malformed at byte 2"},
           {"5c 5c 64 00 00", "malformed at byte 2"},
           {"5c 1c 00 00", "malformed at byte 2"},
           {"1e 62", "malformed at byte 2"},
           {"1e 18", "malformed at byte 2"},
           {"64 ffffffffffffffff", "malformed at byte 2"},
           {"16 02 14 00 14 04 00", "malformed at byte 2"},
           {"16 00 14 04 02 14 04 00", "malformed at byte 2"},
           {"16 00 74 08 0000000001000000 0000000001000000 14 00",
            "malformed at byte 2"},
           {"16 00 0c 08 ffff 14 04 00", "malformed at byte 6"},
           {"16 00 44 00 14 04 00", "malformed at byte 4"},
           {"16 00 14 04 01 1c 04 00", "malformed at byte 7"},
           {"16 00 16 00 16 00", "malformed at byte 4"},
           {"05 0300000000000040", "truncated at byte 2"},
           {"3c 04 fc", "truncated at byte 4"},
           {"03 04 fc", "truncated at byte 4"},
           {"6b 04 00", "truncated at byte 4"},
           {"5c 64 00 07", "truncated at byte 2"},
       }) {
    const BeveView list = value("05 08" + digits + "00");
    EXPECT_THAT(json(list), StartsWith("error: " + message)) << digits;
    EXPECT_EQ(json(list[1]), json(list)) << digits;
  }
}

}  // namespace
}  // namespace docpeek::test
