// JSONB's numbers, escapes and framing.

#include <cmath>
#include <cstdint>
#include <limits>
#include <string>
#include <string_view>
#include <utility>

#include "gmock/gmock.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using ::testing::StartsWith;

enum Tag : uint8_t {
  kInt = 3,
  kInt5,
  kFloat,
  kFloat5,
  kText,
  kTextJ,
  kText5,
  kTextRaw,
  kArray,
  kObject
};

JsonbView open_jsonb(Tag tag, std::string_view payload) {
  return JsonbView(keep(jsonb_value(tag, payload)));
}

TEST(Jsonb, Integers) {
  EXPECT_EQ(*open_jsonb(kInt, "18446744073709551615").get<uint64_t>(),
            std::numeric_limits<uint64_t>::max());
  EXPECT_EQ(code(open_jsonb(kInt, "18446744073709551616").get<uint64_t>()),
            ErrorCode::kOutOfRange);
  EXPECT_EQ(*open_jsonb(kInt, "340282366920938463463374607431768211455")
                 .get<absl::uint128>(),
            absl::Uint128Max());
  const JsonbView huge =
      open_jsonb(kInt, "340282366920938463463374607431768211456");
  EXPECT_EQ(code(huge.get<absl::uint128>()), ErrorCode::kOutOfRange);
  EXPECT_EQ(*huge.get<double>(), 0x1p128);
  EXPECT_EQ(json(huge), "340282366920938463463374607431768211456");
  EXPECT_EQ(*open_jsonb(kInt, "-0").get<unsigned>(), 0);
}

TEST(Jsonb, Hexadecimal) {
  EXPECT_EQ(*open_jsonb(kInt5, "-0X80").get<int8_t>(), -128);
  EXPECT_EQ(*open_jsonb(kInt5, "+0xaF").get<double>(), 175);
  EXPECT_EQ(json(open_jsonb(kInt5, "-0x00" + std::string(32, 'f'))),
            "-340282366920938463463374607431768211455");
  const JsonbView huge = open_jsonb(kInt5, "0x1" + std::string(32, '0'));
  EXPECT_EQ(code(huge.get<double>()), ErrorCode::kOutOfRange);
  EXPECT_THAT(json(huge), StartsWith("error: out of range at byte 0"));
}

TEST(Jsonb, FloatTextIsWholeOnlyIfItIsExactly) {
  EXPECT_EQ(*open_jsonb(kFloat, "9007199254740993.0").get<int64_t>(),
            9007199254740993);
  EXPECT_EQ(*open_jsonb(kFloat, "0.0120e3").get<int>(), 12);
  EXPECT_EQ(*open_jsonb(kFloat, "1200e-2").get<int>(), 12);
  EXPECT_EQ(*open_jsonb(kFloat, "0e99999999999999999999").get<int>(), 0);
  for (const char* text : {"1.00000000000000000000000000000000000000000001",
                           "1e-400", "1e99999999999999999999"}) {
    EXPECT_EQ(code(open_jsonb(kFloat, text).get<int>()), ErrorCode::kOutOfRange)
        << text;
  }
}

TEST(Jsonb, OverflowAndInfinity) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  EXPECT_EQ(*open_jsonb(kFloat, "9e999").get<double>(), kInfinity);
  EXPECT_EQ(*open_jsonb(kFloat, "-9.0e+999").get<float>(), -kInfinity);
  EXPECT_EQ(code(open_jsonb(kFloat, "1e400").get<double>()),
            ErrorCode::kOutOfRange);
  EXPECT_EQ(code(open_jsonb(kFloat, "1e39").get<float>()),
            ErrorCode::kOutOfRange);
  EXPECT_EQ(*open_jsonb(kFloat, "5e-324").get<double>(),
            std::numeric_limits<double>::denorm_min());
  const double tiny = *open_jsonb(kFloat, "-1e-400").get<double>();
  EXPECT_TRUE(tiny == 0 && std::signbit(tiny));
  // Through a double, this would round twice and give 1.
  EXPECT_EQ(
      *open_jsonb(kFloat, "1.00000005960464477539062500000001").get<float>(),
      0x1.000002p0F);
}

TEST(Jsonb, Json5Floats) {
  for (const auto& [text, printed] : {std::pair{".5", "0.5"},
                                      {"-.5e1", "-0.5e1"},
                                      {"+5.", "5.0"},
                                      {"5.E2", "5.0E2"}}) {
    EXPECT_EQ(json(open_jsonb(kFloat5, text)), printed);
    EXPECT_EQ(*open_jsonb(kFloat5, text).get<double>(), std::stod(printed));
  }
  EXPECT_TRUE(std::isnan(*open_jsonb(kFloat5, "NaN").get<double>()));
  EXPECT_EQ(json(open_jsonb(kFloat5, "+Infinity")),
            R"({"$numberDouble":"Infinity"})");
  EXPECT_EQ(code(open_jsonb(kFloat5, "Infinity").get<int>()),
            ErrorCode::kOutOfRange);
}

TEST(Jsonb, CanonicalNumbersKeepTheirDigits) {
  const ToJsonOptions canonical{.mode = JsonMode::kCanonical};
  EXPECT_EQ(json(open_jsonb(kInt5, "0x7fffffff"), canonical),
            R"({"$numberInt":"2147483647"})");
  EXPECT_EQ(json(open_jsonb(kInt, "2147483648"), canonical),
            R"({"$numberLong":"2147483648"})");
  EXPECT_EQ(json(open_jsonb(kInt, "9223372036854775808"), canonical),
            "9223372036854775808");
  EXPECT_EQ(json(open_jsonb(kFloat, "1.50"), canonical),
            R"({"$numberDouble":"1.50"})");
  EXPECT_EQ(json(open_jsonb(kFloat, "-9e999"), canonical),
            R"({"$numberDouble":"-Infinity"})");
  EXPECT_EQ(json(open_jsonb(kFloat, "1e400"), canonical), "1e400");
}

TEST(Jsonb, RefusesMalformedNumbers) {
  for (const auto& [tag, text] : {std::pair{kInt, ""},
                                  {kInt, "-"},
                                  {kInt, "+1"},
                                  {kInt, "01"},
                                  {kInt, "1.5"},
                                  {kInt, "1}"},
                                  {kInt5, "0x"},
                                  {kInt5, "12"},
                                  {kInt5, "0xg"},
                                  {kFloat, ".5"},
                                  {kFloat, "5."},
                                  {kFloat, "1e"},
                                  {kFloat, "1e+-2"},
                                  {kFloat, "NaN"},
                                  {kFloat, "1.0 "},
                                  {kFloat5, "."},
                                  {kFloat5, "+-1."},
                                  {kFloat5, "inf"}}) {
    EXPECT_EQ(code(open_jsonb(tag, text).get<double>()), ErrorCode::kMalformed)
        << text;
    EXPECT_EQ(code(open_jsonb(tag, text).get<int>()), ErrorCode::kMalformed)
        << text;
    EXPECT_THAT(json(open_jsonb(tag, text)),
                StartsWith("error: malformed at byte 0"))
        << text;
  }
}

TEST(Jsonb, DecodesEscapes) {
  const JsonbView escaped =
      open_jsonb(kTextJ, R"(\"\\\/\b\f\n\r\t\u00e9\u20AC\ud83d\ude00)");
  const std::string decoded = "\"\\/\b\f\n\r\té€😀";
  std::string scratch = "old";
  EXPECT_EQ(code(escaped.get<std::string_view>()), ErrorCode::kNeedsDecoding);
  EXPECT_EQ(*escaped.get<std::string>(), decoded);
  EXPECT_EQ(*escaped.get_text(scratch), decoded);
  EXPECT_EQ(*escaped.size(), decoded.size());
  EXPECT_EQ(json(escaped), R"("\"\\/\b\f\n\r\té€😀")");

  const JsonbView json5 = open_jsonb(
      kText5, "\\x41\\xe9\\'\\v\\0\"\t|\\\n\\\r\\\r\n\\\u2028\\\u2029|");
  EXPECT_EQ(*json5.get<std::string>(), std::string("Aé'\v") + '\0' + "\"\t||");
  EXPECT_EQ(json(json5), R"("Aé'\u000b\u0000\"\t||")");
}

TEST(Jsonb, TextWithoutEscapesStaysInPlace) {
  std::string scratch;
  EXPECT_EQ(*open_jsonb(kTextJ, "plain").get<std::string_view>(), "plain");
  EXPECT_EQ(*open_jsonb(kText5, "a\"b").get_text(scratch), "a\"b");
  EXPECT_EQ(*open_jsonb(kTextRaw, "a\\n").get_text(scratch), "a\\n");
  EXPECT_EQ(scratch, "");
  EXPECT_EQ(json(open_jsonb(kTextRaw, "a\\n")), R"("a\\n")");
}

TEST(Jsonb, LoneSurrogatesPassOnlyToJson) {
  for (const std::string text :
       {R"(a\ud83d)", R"(a\ude00\ud83d)", R"(a\ud83d\n)"}) {
    EXPECT_EQ(open_jsonb(kTextJ, text).get<std::string>().error().code,
              ErrorCode::kInvalidUtf8);
    EXPECT_EQ(json(open_jsonb(kTextJ, text)), '"' + text + '"');
  }
}

TEST(Jsonb, RefusesBadEscapes) {
  for (const auto& [tag, text] : {std::pair{kTextJ, "a\\"},
                                  {kTextJ, "a\\x41"},
                                  {kTextJ, "a\\'"},
                                  {kTextJ, "a\\u12"},
                                  {kTextJ, "a\\u12g4"},
                                  {kText5, "a\\x4"},
                                  {kText5, "a\\01"},
                                  {kText5, "a\\q"}}) {
    EXPECT_EQ(open_jsonb(tag, text).get<std::string>().error(),
              (Error{ErrorCode::kMalformed, 2}))
        << text;
    EXPECT_THAT(json(open_jsonb(tag, text)),
                StartsWith("error: malformed at byte 2"))
        << text;
  }
}

TEST(Jsonb, JsonOutputDoesNotTrustTheType) {
  for (const auto& [tag, text] : {std::pair{kText, "a\""},
                                  {kText, "a\\n"},
                                  {kText, "a\n"},
                                  {kTextJ, "a\""},
                                  {kTextJ, "a\n"}}) {
    EXPECT_THAT(json(open_jsonb(tag, text)),
                StartsWith("error: malformed at byte 2"))
        << text;
  }
}

TEST(Jsonb, KeysMatchByTheirDecodedText) {
  const auto member = [](Tag tag, std::string_view key, const char* number) {
    return jsonb_value(tag, key) + jsonb_value(kInt, number);
  };
  const JsonbView doc = open_jsonb(
      kObject, member(kTextJ, "\\ud83d", "0") +
                   member(kTextJ, "\\u0061b", "1") +
                   member(kText5, "\\x61", "2") +
                   member(kTextRaw, "\\x61", "3") + member(kTextJ, "\\q", "4"));
  EXPECT_EQ(json(doc["ab"]), "1");
  EXPECT_EQ(json(doc["a"]), "2");
  EXPECT_EQ(json(doc["\\x61"]), "3");
  EXPECT_EQ(code(doc[""]), ErrorCode::kMalformed);
}

TEST(Jsonb, Framing) {
  for (const char* digits : {"13 37", "c3 01 37", "d3 0001 37",
                             "e3 00000001 37", "f3 0000000000000001 37"}) {
    const JsonbView number(keep(hex(digits)));
    EXPECT_EQ(*number.get<int>(), 7);
    EXPECT_EQ(number.raw()->tag, kInt);
    EXPECT_EQ(number.raw()->payload, "7");
  }
  EXPECT_EQ(json(open_jsonb(kArray, hex("20 ffff 11 00 02"))),
            "[null,true,false]");
  EXPECT_EQ(code(JsonbView(keep(hex("f7 ffffffffffffffff 61")))),
            ErrorCode::kTruncated);
  EXPECT_EQ(code(JsonbView(keep(hex("d3 00")))), ErrorCode::kTruncated);
  EXPECT_EQ(open_jsonb(kArray, hex("00 0d 00"))[2].error(),
            (Error{ErrorCode::kMalformed, 2}));
  EXPECT_EQ(open_jsonb(kArray, hex("37 61")).size().error(),
            (Error{ErrorCode::kMalformed, 1}));
  EXPECT_EQ(open_jsonb(kObject, hex("17 61"))["b"].error(),
            (Error{ErrorCode::kMalformed, 3}));
  EXPECT_EQ(open_jsonb(kObject, hex("13 31 00"))["1"].error(),
            (Error{ErrorCode::kMalformed, 1}));
}

}  // namespace
}  // namespace docpeek::test
