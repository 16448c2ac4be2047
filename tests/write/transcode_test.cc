// transcode() and from_json().

#include "docpeek/transcode.h"

#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/from_json.h"
#include "docpeek/writer.h"
#include "gmock/gmock.h"
#include "tests/support/command.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

// As JSON, or the error's message.
std::string show(Format format, const absl::StatusOr<std::string>& bytes,
                 JsonMode mode = JsonMode::kRelaxed) {
  return bytes.ok() ? json(AnyView(format, *bytes), {.mode = mode})
                    : std::string(bytes.status().message());
}

std::string parse(Format format, const std::string& text,
                  bool lenient = false) {
  return show(format, from_json(format, text, {.lenient = lenient}));
}

using ConversionTest = CommandTest;
DOCPEEK_TEST_EACH_FORMAT(ConversionTest);

TEST_P(ConversionTest, JsonKeepsOrderDuplicatesAndValues) {
  const std::string text =
      R"({"b":[1,2.5,"é\n",null,true],"a":{},"b":[3000000000,1],"":[[],["x"],[false]]})";
  EXPECT_EQ(parse(GetParam(), text), text);
  EXPECT_EQ(parse(GetParam(),
                  "\xEF\xBB\xBF { \"\\u0061\" :\r\n\"\\ud83d\\ude00\" } "),
            R"({"a":"😀"})");
}

TEST(Conversion, OnlyTheLastMemberOfABeveWrapperMayBeLarge) {
  const auto type_in_bson = [](const std::string& wrapper) {
    const std::string beve = encode(Format::kBeve, R"({"v":)" + wrapper + "}");
    return BsonView(keep(transcode<Bson>(BeveView(beve)).value()))["v"].type();
  };
  const std::string large =
      R"("$scope":{"s":")" + std::string(300, 'x') + "\"}";
  EXPECT_EQ(type_in_bson(R"({"$code":"f",)" + large + "}"),
            Type::kCodeWithScope);
  EXPECT_EQ(type_in_bson(R"({"$scope":{},"$code":"f"})"), Type::kCodeWithScope);
  EXPECT_EQ(type_in_bson("{" + large + R"(,"$code":"f"})"), Type::kObject);
  EXPECT_EQ(type_in_bson(R"({"$code":"f","$scope":{},"more":1})"),
            Type::kObject);
}

TEST_P(ConversionTest, AnEarlierTextDoesNotCompleteALaterOne) {
  const std::string text = R"({"a":[[1,{"b":[2,"c"]}],[]],"d":{}})";
  JsonParser parser(GetParam());
  for (const char stale : std::string_view(",:]}[{\"1")) {
    for (size_t size = 0; size < text.size(); ++size) {
      EXPECT_FALSE(parser.parse("x" + std::string(100, stale)).ok());
      const std::string cut = text.substr(0, size);
      EXPECT_EQ(parser.parse(cut).status(),
                from_json(GetParam(), cut).status());
    }
  }
}

TEST_P(ConversionTest, JsonErrorsGiveLineAndColumn) {
  const auto error = [](const std::string& text) {
    return parse(GetParam(), text);
  };
  EXPECT_EQ(error("{\n \"é\": 01}"), "line 2, column 7: invalid number");
  EXPECT_EQ(error(R"({"a" 1})"), "line 1, column 6: expected ':'");
  EXPECT_EQ(error("{\"a\":\"\xFF\"}"),
            "line 1, column 7: the text is not UTF-8");
  EXPECT_EQ(error(R"({"a":"\q"})"),
            "line 1, column 7: invalid escape sequence");
  EXPECT_EQ(error(R"({"a":[1)"), "line 1, column 8: the JSON ends too soon");
  EXPECT_EQ(error("{} {}"), "line 1, column 4: more follows the JSON value");
  EXPECT_EQ(error("{}],[{}"), "line 1, column 3: more follows the JSON value");
  EXPECT_EQ(error(""), "line 1, column 1: the JSON ends too soon");
  EXPECT_THAT(error(repeat("{\"v\":", 1'000'000)),
              StartsWith("line 1, column 5121: containers nest"));
  EXPECT_TRUE(from_json(GetParam(), repeat("{\"v\":", kMaxDepth) + "1" +
                                        repeat("}", kMaxDepth))
                  .ok());
}

TEST_P(ConversionTest, LenientJsonIsAskedForByName) {
  for (const char* text :
       {R"({a:"it's"})", R"({"a":'it\'s'})", R"({"a":"it's",})"}) {
    EXPECT_THAT(parse(GetParam(), text), HasSubstr("the lenient option"));
    EXPECT_EQ(parse(GetParam(), text, true), R"({"a":"it's"})");
  }
  EXPECT_EQ(parse(GetParam(), "{a:[1,],\n b:nope}", true),
            "line 2, column 4: expected a JSON value");
}

TEST_P(ConversionTest, CanonicalModeGetsTheSameBsonBack) {
  const std::string bson = *from_json<Bson>(
      R"({"i":1,"l":{"$numberLong":"1"},"d":[1.0,-0.0,{"$numberDouble":"-Infinity"}],
      "mixed":[1,{"$numberLong":"2"}],"t":{"$date":{"$numberLong":"-5"}},"c":{"$code":"f","$scope":{"$oid":5,"k":{"$maxKey":1}}},
      "n":{"$numberDecimal":"1.50"},"query":{"$regex":"a","$options":"i"},"ref":{"$ref":"c","$id":1}})");
  const std::string there =
      transcode(GetParam(), BsonView(bson), {.mode = JsonMode::kCanonical})
          .value();
  EXPECT_EQ(transcoded_size(GetParam(), BsonView(bson),
                            {.mode = JsonMode::kCanonical})
                .value(),
            there.size());
  EXPECT_EQ(transcode<Bson>(AnyView(GetParam(), there)).value(), bson);
}

TEST_P(ConversionTest, WritesOnlyTheGivenParts) {
  const std::string source = encode(
      Format::kBeve,
      R"({"a":{"x":1,"y":2},"b":[10,{"k":11,"l":0},12],"c":3,"d":{"x":4}})");
  std::vector<Path> parts;
  for (const char* text :
       {"/b/2", "b[1].k", "a.y", "a", "c.deeper", "d.none", "b.2"}) {
    parts.push_back(*Path::parse(text));
  }
  EXPECT_EQ(show(GetParam(), transcode(GetParam(), BeveView(source), parts)),
            R"({"b":[{"k":11},12],"a":{"x":1,"y":2}})");
  EXPECT_EQ(show(GetParam(), transcode(GetParam(), BeveView(source),
                                       std::span<const Path>())),
            "{}");
}

TEST_P(ConversionTest, BadTextIsAnErrorOrIsReplaced) {
  const std::string bson =
      bson_document(bson_element(0x0D, "c", bson_string("a\xFF")));
  EXPECT_EQ(show(GetParam(), transcode(GetParam(), BsonView(bson))),
            "c: invalid UTF-8 at byte 12: the text is not UTF-8");
  EXPECT_EQ(
      show(GetParam(), transcode(GetParam(), BsonView(bson),
                                 {.invalid_utf8 = InvalidUtf8::kReplace})),
      "{\"c\":{\"$code\":\"a\uFFFD\"}}");
}

TEST(FromJson, WhatTheTargetCannotHoldIsAnErrorWithItsPath) {
  const std::string big = R"({"a":[0, 18446744073709551616]})";
  EXPECT_EQ(
      parse(Format::kBson, big),
      "line 1, column 10: a[1]: BSON cannot hold an integer beyond int64");
  EXPECT_EQ(parse(Format::kBeve, big), R"({"a":[0,18446744073709551616]})");
  const std::string huge =
      "[1" + std::string(50, '0') + R"(,1e400,1e-400,"\ud800"])";
  EXPECT_EQ(parse(Format::kJsonb, huge), huge);
  EXPECT_THAT(parse(Format::kBeve, huge), HasSubstr("[0]: BEVE cannot hold"));
  EXPECT_THAT(parse(Format::kBeve, "[1e400]"),
              HasSubstr("a double cannot hold"));
  EXPECT_THAT(parse(Format::kBeve, "[1e-400]"),
              HasSubstr("a double cannot hold"));
  EXPECT_THAT(parse(Format::kBeve, R"("\ud800")"), HasSubstr("lone surrogate"));
  EXPECT_THAT(parse(Format::kBson, "[{}]"), HasSubstr("unwrap_array"));
}

TEST(FromJson, ReadsOlderSpellings) {
  EXPECT_EQ(
      parse(
          Format::kBson,
          R"({"d":{"$date":"2014-01-01T10:00:00.500-0700"},"b":{"$type":"80","$binary":"YQ=="}})"),
      R"({"d":{"$date":"2014-01-01T17:00:00.500Z"},"b":{"$binary":{"base64":"YQ==","subType":"80"}}})");
  EXPECT_THAT(parse(Format::kBson, R"({"d":{"$date":123}})"),
              HasSubstr("the lenient option"));
  EXPECT_EQ(parse(Format::kBson, R"({"d":{"$date":123}})", true),
            R"({"d":{"$date":"1970-01-01T00:00:00.123Z"}})");
  EXPECT_THAT(
      parse(Format::kBson, R"({"d":{"$date":"2014-01-01T10:00:00.0005Z"}})"),
      HasSubstr("to the millisecond"));
}

TEST(FromJson, MakesTypedArraysOfUniformData) {
  EXPECT_EQ(*from_json<Beve>("[1,2]"), hex("4c 08 01000000 02000000"));
  EXPECT_EQ(*from_json<Beve>(R"([["a"],[true],[1,1.5],[]])"),
            hex("05 10 3c 04 0461 1c 04 01 05 08 4901000000 61000000000000f83f "
                "05 00"));
  EXPECT_EQ(*from_json<Beve>("[1.5]", {.write = {.align_arrays = true}}),
            hex("5c 64 04 04 00000000 000000000000f83f"));
}

TEST(Transcode, RefusesWhatWouldChange) {
  const std::string lookalike =
      encode(Format::kBson, R"({"a":[{"$numberInt":"1"}]})");
  EXPECT_THAT(show(Format::kJsonb, transcode<Jsonb>(BsonView(lookalike))),
              StartsWith("a[0]: out of range at byte 14: the subdocument"));
  EXPECT_EQ(transcode<Bson>(BsonView(lookalike)).value(), lookalike);
  const std::string third =
      hex("03 04 04 78 81 5555555555555555555555555555fd3f");
  EXPECT_THAT(show(Format::kBson, transcode<Bson>(BeveView(third))),
              HasSubstr("x: out of range"));
  const std::string nul_key = encode(Format::kJsonb, R"({"a":{"\u0000":1}})");
  EXPECT_THAT(show(Format::kBson, transcode<Bson>(JsonbView(nul_key))),
              StartsWith(R"(a["\u0000"]: )"));
}

TEST_P(ConversionTest, ATranscoderWritesRecordAfterRecord) {
  const JsonbView doc(keep(encode(Format::kJsonb, R"({"a":1,"b":{"c":"x"}})")));
  const std::vector<Path> parts = {*Path::parse("b.c")};
  std::string written;
  Transcoder transcoder(GetParam(), written, {}, parts);
  EXPECT_TRUE(transcoder.write(doc));
  EXPECT_EQ(transcoder.write(doc["a"]).error(),
            (Error{ErrorCode::kWrongType, doc["a"].offset()}));
  EXPECT_TRUE(transcoder.write(doc));
  EXPECT_EQ(written, repeat(bytes(R"({"b":{"c":"x"}})"), 2));
  EXPECT_EQ(transcoder.size(), written.size());
}

TEST_P(ConversionTest, ATranscoderSaysWhenItsSpanIsFull) {
  const std::string record = bytes(R"({"a":"heron"})");
  std::string memory(2 * record.size() - 1, '\0');
  Transcoder transcoder(GetParam(), std::span(memory));
  EXPECT_TRUE(transcoder.write(AnyView(GetParam(), record)));
  EXPECT_EQ(code(transcoder.write(AnyView(GetParam(), record))),
            ErrorCode::kTooLarge);
  EXPECT_EQ(memory.substr(0, transcoder.size()), record);
}

TEST(Transcoder, ClearingTheDestinationKeepsPaddingAndDelimiters) {
  const JsonbView doc(
      keep(encode(Format::kJsonb, R"({"a":[1.5,2.5],"b":"x"})")));
  std::string piece = "abc";
  std::string file;
  Transcoder transcoder(
      Format::kBeve, piece,
      {.align_arrays = true, .delimited = true, .first_offset = 2});
  std::string whole = piece;
  Writer<Beve> writer(
      whole, {.align_arrays = true, .delimited = true, .first_offset = 2});
  for (int i = 0; i < 9; ++i) {
    ASSERT_TRUE(transcoder.write(doc));
    ASSERT_FALSE(transcoder.write(doc["none"]));
    if (i % 3 != 1) file += std::exchange(piece, "");
    ASSERT_TRUE(writer.value(doc).finish().ok());
  }
  EXPECT_EQ(file, whole);
}

// A string is written in place, with room for the usual header. A span gets
// only the bytes that are needed.
TEST_P(ConversionTest, HeadersAreAsNarrowAsTheyCanBe) {
  for (const size_t size : {0U, 1U, 9U, 10U, 11U, 12U, 63U, 64U, 251U, 253U,
                            254U, 255U, 256U, 16'383U, 16'384U, 65'536U}) {
    const std::string word = '"' + std::string(size, 'x') + '"';
    const std::string text = "{" + word + ":[[null," + word + "],[" +
                             repeat("{},", size % 300) + "[[]]]]}";
    const std::string expected = bytes(text);
    for (const Format from : kAllFormats) {
      const AnyView source(from, keep(encode(from, text)));
      EXPECT_EQ(transcode(GetParam(), source).value(), expected) << size;
      std::string memory(expected.size(), '?');
      EXPECT_TRUE(Transcoder(GetParam(), std::span(memory)).write(source));
      EXPECT_EQ(memory, expected) << size;
    }
  }
}

TEST(Conversion, ATranscoderPadsForTheOffsetThatItIsGiven) {
  const std::string aligned = hex("5c 64 04 04 00000000 000000000000f83f");
  std::string bytes;
  Transcoder transcoder(Format::kBeve, bytes);
  transcoder.set_next_offset(3);
  ASSERT_TRUE(transcoder.write(BeveView(aligned)));
  EXPECT_TRUE(transcoder.has_padding());
  ASSERT_TRUE(transcoder.write(BeveView(aligned)));
  EXPECT_EQ(bytes, hex("5c 64 04 01 00 000000000000f83f") + aligned);
  ASSERT_TRUE(transcoder.write(BeveView(keep(hex("02 04 5c")))));
  EXPECT_FALSE(transcoder.has_padding());
}

}  // namespace
}  // namespace docpeek::test
