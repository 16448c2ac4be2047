// BSON's compressed column. scripts/compare-backups holds it to a real server.

#include "docpeek/bson/column.h"

#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "tests/support/buckets.h"
#include "tests/support/encode.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

static_assert(std::ranges::input_range<const CompressedColumn>);

constexpr std::nullopt_t kSkip = std::nullopt;

// Returns the values as JSON, with "-" for a missing one, up to any error.
std::string values_in(const std::string& parts, ColumnLimits limits = {}) {
  const GuardedBytes column(parts);
  std::string text;
  for (const BsonView value : CompressedColumn(column.bytes(), limits)) {
    if (!text.empty()) text += ' ';
    text += value.ok() ? json(value, {.mode = JsonMode::kPlain})
            : value.error().is_absent() ? "-"
                                        : value.error().message();
  }
  return text;
}

std::string literal(uint8_t type, const std::string& value) {
  return bson_element(type, "", value);
}
std::string int32(uint64_t number) {
  return literal(0x10, little_endian(number, 4));
}
std::string real(double number) {
  return literal(0x01, little_endian(std::bit_cast<uint64_t>(number), 8));
}
std::string ended(const std::string& parts) { return parts + '\0'; }

TEST(Column, AddsDifferencesToEachType) {
  const std::string steps = differences({1, kSkip, 0, -2});
  for (const auto& [first, expected] :
       std::vector<std::pair<std::string, std::string>>{
           {int32(0x7FFFFFFF),
            "2147483647 -2147483648 - -2147483648 2147483646"},
           {literal(0x12, little_endian(0, 8)), "0 1 - 1 -1"},
           {literal(0x08, hex("00")), "false true - true true"},
           {real(5e-324), "5E-324 1E-323 - 1E-323 0.0"},
           {literal(0x11, little_endian(5, 8)),
            R"({"t":0,"i":5} {"t":0,"i":6} - {"t":0,"i":7} {"t":0,"i":6})"},
           {literal(0x09, little_endian(5, 8)),
            R"("1970-01-01T00:00:00.005Z" "1970-01-01T00:00:00.006Z" - )"
            R"("1970-01-01T00:00:00.007Z" "1970-01-01T00:00:00.006Z")"},
           {literal(0x07, hex("01020304 aaaaaaaaaa 0506ff")),
            R"("01020304aaaaaaaaaa0506ff" "01020305aaaaaaaaaa050600" - )"
            R"("01020305aaaaaaaaaa050601" "01020305aaaaaaaaaa050600")"},
           {literal(0x02, bson_string("ab")), R"("ab" "ac" - "ac" "aa")"},
           {literal(0x0D, bson_string("ab")), R"("ab" "ac" - "ac" "aa")"},
           {literal(0x05, hex("02000000 00 0100")),
            R"("AQA=" "AgA=" - "AgA=" "AAA=")"},
           {literal(0x13, hex("0500000000000000 0000000000004030")),
            "5 6 - 6 4"}}) {
    EXPECT_EQ(values_in(ended(first + steps)), expected);
  }
  // Text that is too long for a number counts as zero.
  EXPECT_EQ(values_in(ended(literal(0x02, bson_string("seventeen letters")) +
                            differences({0, 'a'}))),
            R"("seventeen letters" "seventeen letters" "a")");
}

TEST(Column, ScalesDoubles) {
  std::string parts = real(1);
  for (const int control : {0x90, 0xA0, 0xB0, 0xC0, 0xD0}) {
    parts += differences({1}, static_cast<uint8_t>(control));
  }
  EXPECT_EQ(values_in(ended(parts)), "1.0 2.0 2.1 2.11 2.1101 2.11010001");
}

// The first slot of a word adds 1 << shift, and the others are zero.
void expect_layout(uint64_t selector, int head_bits, int slot_bits,
                   int shift_bits, int shift_unit) {
  const uint64_t slot = shift_bits > 0 ? (2U << shift_bits) + 3 : 2;
  const std::string value = absl::StrCat(" ", 1 << (3 * shift_unit));
  std::string expected = "0";
  for (int i = 0; i < (64 - head_bits) / slot_bits; ++i) expected += value;
  EXPECT_EQ(values_in(ended(int32(0) + "\x80" +
                            word(selector, head_bits, slot_bits, {slot}))),
            expected)
      << selector;
}

TEST(Column, ReadsEverySelector) {
  uint64_t selector = 2;
  for (const int bits : {2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20, 30, 60}) {
    expect_layout(selector, selector == 7 || selector == 8 ? 8 : 4, bits, 0, 0);
    ++selector;
  }
  selector = 7;
  for (const int bits : {2, 3, 4, 5, 7, 10, 14, 24, 52}) {
    expect_layout(selector += 16, 8, bits + 4, 4, 1);
  }
  selector = 8;
  for (const int bits : {4, 5, 7, 10, 14, 24, 52}) {
    expect_layout(selector += 16, 8, bits + 4, 4, 4);
  }
  for (const int bits : {4, 6, 9, 13, 23, 51}) {
    expect_layout(selector += 16, 8, bits + 5, 5, 4);
  }
  EXPECT_THAT(values_in(ended(int32(7) + "\x80" + word(1, 4, 1, {1, 0, 1}))),
              testing::StartsWith("7 - 7 - 7 7"));
}

TEST(Column, ARunRepeatsTheSlotBeforeIt) {
  EXPECT_THAT(values_in(ended(int32(0) + differences({1}) + repeats(2))),
              testing::EndsWith(" 240 241"));
  EXPECT_THAT(
      values_in(ended(int32(0) + differences({1}) + int32(9) + repeats(1))),
      testing::EndsWith(" 9 9"));
  EXPECT_THAT(values_in(ended(differences({kSkip}) + repeats(1) + int32(3))),
              testing::EndsWith("- - 3"));
}

TEST(Column, ObjectsTakeTheirFieldsInTurn) {
  const std::string reference =
      encode(Format::kBson, R"({"a":1,"b":{"c":[5]}})");
  // The stream of "a" lasts for three objects, and that of "c" for one.
  const std::string fields = differences({0, 1, kSkip}) + differences({kSkip}) +
                             int32(8) + differences({kSkip});
  EXPECT_EQ(values_in(ended(ended("\xF1" + reference + fields) + int32(4))),
            R"({"a":1} {"a":2,"b":{"c":[8]}} - 4)");
  EXPECT_EQ(values_in(ended(ended("\xF0" + reference + differences({1}) +
                                  differences({0})) +
                            differences({0}))),
            R"({"a":2,"b":{"c":[5]}} {"a":2,"b":{"c":[5]}})");
  EXPECT_EQ(values_in(ended(ended("\xF2" +
                                  encode(Format::kBson, R"({"0":{},"1":1})") +
                                  differences({1, kSkip})))),
            "[{},2] [{}]");
}

TEST(Column, DamageIsTheLastValue) {
  const std::string pair = "\xF1" + encode(Format::kBson, R"({"a":1,"b":1})");
  for (const auto& [bytes, message] :
       std::vector<std::pair<std::string, std::string>>{
           {"", "at byte 0: a compressed column ends too soon"},
           {int32(1), "1 malformed at byte 6: a compressed column ends"},
           {hex("00 00"), "at byte 1: more follows"},
           {hex("e0 00"), "at byte 0: unknown control byte"},
           {hex("0a 61 00 00"), "has a key"},
           {hex("81 0100000000000000 00"), "ends too soon"},
           {ended(int32(1) + "\x80" + word(0, 4, 1, {})),
            "at byte 7: unknown selector"},
           {ended("\x80" + word(0xA7, 8, 1, {})), "unknown selector"},
           {ended(literal(0x0A, "") + differences({1})), "a difference"},
           {ended(differences({1})), "a difference"},
           {ended(int32(1) + differences({1}, 0x90)), "a scale"},
           {ended(real(0.25) + differences({1}, 0xA0)), "a scale"},
           {ended(ended("\xF1" + bson_document("") + int32(1))), "no fields"},
           {ended(ended(pair)), "no values follow"},
           {ended(ended(pair + int32(1))), "different numbers of values"},
           {ended(ended(pair + int32(1) + differences({0, 0}))),
            "different numbers"},
           {ended("\xF1" + nested(Format::kBson, 2000)), "too deep"}}) {
    EXPECT_THAT(values_in(bytes), testing::HasSubstr(message));
  }
}

TEST(Column, RepeatsAreBounded) {
  EXPECT_THAT(values_in(ended(int32(1) + repeats(1)), {.max_values = 3}),
              testing::StartsWith("1 1 1 too large"));
  EXPECT_THAT(values_in(ended(int32(1) + repeats(1)), {.max_expansion = 1}),
              testing::StartsWith("1 1 1 too large"));

  std::string bomb = literal(0x02, bson_string(std::string(100'000, 'x')));
  for (int i = 0; i < 1000; ++i) bomb += repeats(16);
  bomb += '\0';
  size_t values = 0;
  Error last;
  for (const BsonView value : CompressedColumn(bomb)) {
    ++values;
    last = value.error();
  }
  EXPECT_LT(values, 5000);
  EXPECT_EQ(last.code, ErrorCode::kTooLarge);
}

TEST(Column, OpensABinaryInADocument) {
  const BsonView document(keep(
      bson_document(column_element("c", ended(int32(1) + differences({2}))) +
                    bson_element(0x05, "b", hex("01000000 00 00")))));
  const CompressedColumn column(document["c"]);
  for (int pass = 0; pass < 2; ++pass) {
    auto value = column.begin();
    EXPECT_EQ(value->offset(), 14);
    EXPECT_EQ(*(++value)->get<int>(), 3);
    EXPECT_TRUE(++value == CompressedColumn::end());
  }
  EXPECT_EQ(code(*CompressedColumn(document["b"]).begin()),
            ErrorCode::kWrongType);
  EXPECT_EQ(code(*CompressedColumn(document["x"]).begin()),
            ErrorCode::kNotFound);
}

}  // namespace

}  // namespace docpeek::test
