#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>

#include "gmock/gmock.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using ::testing::StartsWith;

template <class F>
using ToJsonTest = FormatTest<F>;
TYPED_TEST_SUITE(ToJsonTest, Formats, FormatNames);

TYPED_TEST(ToJsonTest, KeepsOrderAndDuplicates) {
  const std::string text =
      R"({"b":[1,-2.5,[],{}],"a":{"":null},"b":"é\"\\\n\u0001","t":true})";
  EXPECT_EQ(json(this->open(text)), text);
}

TYPED_TEST(ToJsonTest, Pretty) {
  const std::string text = R"({
  "a": [
    1,
    {
      "b": []
    }
  ],
  "c": {}
})";
  EXPECT_EQ(json(this->open(text), {.pretty = true}), text);
}

TYPED_TEST(ToJsonTest, CanonicalWrapsNumbers) {
  EXPECT_EQ(
      json(this->open(R"({"v":[1,4294967296,1.0]})")["v"],
           {.mode = JsonMode::kCanonical}),
      R"([{"$numberInt":"1"},{"$numberLong":"4294967296"},{"$numberDouble":"1.0"}])");
}

TYPED_TEST(ToJsonTest, EscapesWhatATerminalWouldObey) {
  const std::string text = R"({"\u001b[2J":"\u007f\u009b"})";
  EXPECT_EQ(json(this->open(text)), text);
}

TYPED_TEST(ToJsonTest, ChecksUtf8InKeysAndText) {
  for (const char* marker : {"K", "T"}) {
    std::string bytes =
        this->bytes(R"({"a long key with a K":"é and then a T"})");
    const size_t at = bytes.rfind(std::string(" a ") + marker) + 3;
    bytes[at] = '\xFF';
    const View<TypeParam> doc(bytes);
    EXPECT_THAT(json(doc), StartsWith("error: invalid UTF-8 at byte " +
                                      std::to_string(at) + ":"));
    EXPECT_THAT(json(doc, {.invalid_utf8 = InvalidUtf8::kReplace}),
                testing::HasSubstr(" a \uFFFD\""));
  }
}

TYPED_TEST(ToJsonTest, StreamsInPiecesUntilTheSinkFails) {
  std::string text =
      R"({"long":")" + std::string(50'000, 'x') + R"(","list":[0)";
  for (int i = 0; i < 20'000; ++i) text += ",123";
  text += "]}";
  const auto doc = this->open(text);
  std::string joined;
  size_t pieces = 0;
  EXPECT_TRUE(write_json(doc, [&](std::string_view piece) {
                joined += piece;
                ++pieces;
                return absl::OkStatus();
              }).ok());
  EXPECT_EQ(joined, text);
  EXPECT_GT(pieces, 5);

  pieces = 0;
  EXPECT_EQ(write_json(doc,
                       [&](std::string_view) {
                         return ++pieces == 2 ? absl::AbortedError("full")
                                              : absl::OkStatus();
                       }),
            absl::AbortedError("full"));
  EXPECT_EQ(pieces, 2);
}

TYPED_TEST(ToJsonTest, PassesOnTheErrorOfAView) {
  const auto missing = this->open("{}")["x"];
  EXPECT_EQ(to_json(missing).status(), missing.error().status());
}

// The replacements are those of the Unicode standard, section 3.9.
TEST(ToJson, ReplacesEachMaximalBadSequence) {
  for (const auto& [digits, expected] :
       {std::pair{"c0af", "\uFFFD\uFFFD"},
        {"e080af", "\uFFFD\uFFFD\uFFFD"},
        {"eda080", "\uFFFD\uFFFD\uFFFD"},
        {"f4908080", "\uFFFD\uFFFD\uFFFD\uFFFD"},
        {"f08080", "\uFFFD\uFFFD\uFFFD"},
        {"e18041", "\uFFFDA"},
        {"f09f98", "\uFFFD"},
        {"80", "\uFFFD"}}) {
    const JsonbView text(keep(jsonb_value(10, hex(digits))));
    EXPECT_THAT(json(text), StartsWith("error: invalid UTF-8 at byte 1"))
        << digits;
    EXPECT_EQ(json(text, {.invalid_utf8 = InvalidUtf8::kReplace}),
              '"' + std::string(expected) + '"')
        << digits;
  }
  const std::string edges =
      hex("c2a0 dfbf e0a080 ed9fbf ee8080 efbfbd f0908080 f48fbfbf");
  EXPECT_EQ(json(JsonbView(keep(jsonb_value(10, edges)))), '"' + edges + '"');
}

TYPED_TEST(ToJsonTest, PrintsOnlySomePaths) {
  const auto doc = this->open(R"({"a":1,"u":{"n":"x","t":[5,6,7]},"z":null})");
  const ToJsonOptions options = {.parts = {*Path::parse("u.t[2]"),
                                           *Path::parse("none"),
                                           *Path::parse("a")}};
  EXPECT_EQ(json(doc, options), R"({"u":{"t":[7]},"a":1})");
  EXPECT_EQ(json(doc["z"], options), "null");
  EXPECT_THAT(json(doc["a"], options), StartsWith("error: wrong type"));
  std::string streamed;
  const auto append = [&](std::string_view piece) {
    streamed += piece;
    return absl::OkStatus();
  };
  EXPECT_TRUE(write_json(doc, append, options).ok());
  EXPECT_EQ(streamed, R"({"u":{"t":[7]},"a":1})");
}

TYPED_TEST(ToJsonTest, ALoneStringMayLoseItsQuotes) {
  const auto doc = this->open(R"({"s":"a\"\u001b\n"})");
  EXPECT_EQ(json(doc["s"], {.lone_string = Escaping::kNone}), "a\"\x1B\n");
  EXPECT_EQ(json(doc["s"], {.lone_string = Escaping::kControls}),
            "a\"\\u001b\n");
  EXPECT_EQ(json(doc, {.lone_string = Escaping::kNone}),
            R"({"s":"a\"\u001b\n"})");
}

TYPED_TEST(ToJsonTest, APrinterServesManyValues) {
  JsonPrinter printer({.parts = {*Path::parse("b")}});
  std::string text;
  EXPECT_TRUE(printer.append(this->open(R"({"a":1,"b":2})"), text));
  EXPECT_EQ(code(printer.append(this->open("{}")["x"], text)),
            ErrorCode::kNotFound);
  EXPECT_TRUE(
      printer.print(this->open(R"({"b":[3]})"), [&](std::string_view piece) {
        text += piece;
        return true;
      }));
  EXPECT_EQ(text, R"({"b":2}{"b":[3]})");
}

TYPED_TEST(ToJsonTest, APrinterStopsWhenItIsTold) {
  const std::string long_text = '"' + std::string(20'000, 'x') + '"';
  int calls = 0;
  EXPECT_TRUE(JsonPrinter().print(
      this->open(R"({"a":[)" + long_text + "],\"b\":[" + long_text + "]}"),
      [&](std::string_view /*piece*/) {
        ++calls;
        return false;
      }));
  EXPECT_EQ(calls, 1);
}

TEST(ToJson, EscapesAnyBytes) {
  EXPECT_EQ(escape_text("\"é\x1B\n\xFF", Escaping::kJson),
            "\\\"é\\u001b\\n\uFFFD");
  EXPECT_EQ(escape_text("\"é\x1B\n\xFF", Escaping::kControls),
            "\"é\\u001b\n\uFFFD");
  EXPECT_EQ(escape_text("\"é\x1B\n\xFF", Escaping::kNone), "\"é\x1B\n\uFFFD");
}

TEST(ToJson, OptionsMayStillBeAConstant) {
  static constexpr ToJsonOptions kPretty = {.pretty = true};
  EXPECT_EQ(json(BsonView(keep(encode(Format::kBson, R"({"a":1})"))), kPretty),
            "{\n  \"a\": 1\n}");
}

// The calendar repeats after 400 years.
TEST(ToJson, SpellsDatesAsTheirStreamDoes) {
  constexpr int64_t kDay = 86'400'000;
  const auto expect_same = [](int64_t milliseconds) {
    const std::string doc = bson_document(bson_element(
        0x09, "t", little_endian(static_cast<uint64_t>(milliseconds), 8)));
    ASSERT_EQ(json(BsonView(doc)["t"], {.mode = JsonMode::kPlain}),
              '"' + testing::PrintToString(DateTime{milliseconds}) + '"');
  };
  for (int64_t day = 0; day < 146'097; day += day < 1500 ? 1 : 7) {
    expect_same(day * kDay + day * 7919 % 86'400 * 1000 + day % 2 * day % 1000);
  }
  constexpr int64_t kYear10000 = 253'402'300'800'000;
  constexpr int64_t kMarch2100 = 4'107'542'400'000;
  constexpr int64_t kMarch2400 = 13'574'649'600'000;
  for (const int64_t edge : {int64_t{0}, kMarch2100, kMarch2400, kYear10000}) {
    expect_same(edge - 1);
    expect_same(edge);
  }
}

}  // namespace
}  // namespace docpeek::test
