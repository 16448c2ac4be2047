// A program that uses all of //:to_json as release 1.0.0 declared it, and
// prints the files that the release wrote.

#include "docpeek/to_json.h"

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/json_mode.h"
#include "docpeek/transcode.h"
#include "gtest/gtest.h"
#include "tests/compatibility/1.0.0/samples.h"

namespace release_1_0_0::printing {
namespace {

using docpeek::InvalidUtf8;

static_assert(docpeek::ToJsonOptions{}.mode == JsonMode::kRelaxed);
static_assert(!docpeek::ToJsonOptions{}.pretty);
static_assert(docpeek::ToJsonOptions{}.invalid_utf8 == InvalidUtf8::kError);

constexpr std::string_view kTypesPlain =
    R"({"double":1.5,"string":"heron","object":{"a":1},"array":[true,null],)"
    R"("binary":"AQID","uuid":"ABEiM0RVZneImaq7zN3u/w==","vector":"AwB/gA==",)"
    R"("undefined":null,"id":"65f1a2b00000000000000001","bool":true,)"
    R"("date":"2024-03-13T12:57:20Z","null":null,)"
    R"("regex":{"pattern":"^h","options":"im"},)"
    R"("pointer":{"ref":"nests","id":"65f1a2b00000000000000001"},)"
    R"("code":"fly;","symbol":"wren","scoped":{"code":"x;","scope":{"x":2}},)"
    R"("int32":-7,"timestamp":{"t":1710334640,"i":3},"int64":8,)"
    R"("decimal":1.50,"nan":null,"min":"MinKey","max":"MaxKey"})";

TEST(Release100ToJson, PrintsEveryBsonTypeInEachMode) {
  const std::string bytes = sample_bytes("types.bson");
  const BsonView doc(bytes);
  EXPECT_EQ(docpeek::to_json(doc).value(), kTypesRelaxed);
  EXPECT_EQ(docpeek::to_json(doc, {.mode = JsonMode::kPlain}).value(),
            kTypesPlain);
  EXPECT_EQ(
      docpeek::to_json(doc, {.mode = JsonMode::kCanonical}).value() + "\n",
      sample_bytes("types-canonical.json"));
}

TEST(Release100ToJson, IndentsStreamsAndAppends) {
  for (const Format format : kThreeFormats) {
    SCOPED_TRACE(format);
    const std::string bytes = bytes_of_json(format, R"({"a":[1,2.0]})");
    const AnyView doc(format, bytes);
    EXPECT_EQ(docpeek::to_json(doc, {.pretty = true}).value(),
              "{\n  \"a\": [\n    1,\n    2.0\n  ]\n}");

    std::string out;
    const auto collect = [&](std::string_view piece) {
      out += piece;
      return absl::OkStatus();
    };
    const docpeek::JsonSink sink = collect;
    EXPECT_TRUE(docpeek::write_json(doc, sink).ok());
    EXPECT_TRUE(docpeek::write_json(doc["a"][0], collect,
                                    {.mode = JsonMode::kCanonical})
                    .ok());
    EXPECT_TRUE(docpeek::append_json(doc["a"], out).ok());
    EXPECT_TRUE(
        docpeek::append_json(doc["a"][1], out, {.mode = JsonMode::kCanonical})
            .ok());
    EXPECT_EQ(docpeek::append_json(doc["b"], out).error().code,
              ErrorCode::kNotFound);
    EXPECT_EQ(
        out,
        R"({"a":[1,2.0]}{"$numberInt":"1"}[1,2.0]{"$numberDouble":"2.0"})");
    EXPECT_TRUE(absl::IsAborted(docpeek::write_json(
        doc, [](std::string_view) { return absl::AbortedError("full"); })));
  }
}

TEST(Release100ToJson, ReplacesInvalidUtf8OnRequest) {
  const std::string bytes = bytes_of_hex("2761FF");
  const JsonbView text(bytes);
  EXPECT_TRUE(absl::IsDataLoss(docpeek::to_json(text).status()));
  EXPECT_EQ(docpeek::to_json(text, {.mode = JsonMode::kRelaxed,
                                    .pretty = false,
                                    .invalid_utf8 = InvalidUtf8::kReplace})
                .value(),
            "\"a\uFFFD\"");
}

void expect_file(const std::string& name, Format format,
                 std::string_view json) {
  SCOPED_TRACE(name);
  const std::string bytes = sample_bytes(name);
  EXPECT_TRUE(docpeek::validate(AnyView(format, bytes)).ok());
  EXPECT_EQ(json_of_bytes(format, bytes), json);
}

TEST(Release100Files, RecordsOpen) {
  for (const Format format : kThreeFormats) {
    EXPECT_EQ(
        json_of_records(format, sample_bytes(sample_name("birds", format))),
        kBirdsJson)
        << format;
  }
}

TEST(Release100Files, BsonTypesOpenInEachFormatAndMode) {
  expect_file("types.bson", Format::kBson, kTypesRelaxed);
  for (const Format format : {Format::kJsonb, Format::kBeve}) {
    expect_file(sample_name("types-relaxed", format), format, kTypesRelaxed);
    const std::string canonical =
        sample_bytes(sample_name("types-canonical", format));
    EXPECT_TRUE(docpeek::validate(AnyView(format, canonical)).ok());
    EXPECT_EQ(docpeek::transcode<Bson>(AnyView(format, canonical)).value(),
              sample_bytes("types.bson"))
        << format;
  }
}

TEST(Release100Files, PlainValuesOpen) {
  expect_file("types-plain.jsonb", Format::kJsonb, kTypesPlain);

  // BEVE holds the decimal as a double, and NaN as itself.
  const std::string bytes = sample_bytes("types-plain.beve");
  std::string expected(kTypesPlain);
  expected.replace(expected.find("1.50"), 4, "1.5");
  EXPECT_TRUE(docpeek::validate(BeveView(bytes)).ok());
  EXPECT_EQ(
      docpeek::to_json(BeveView(bytes), {.mode = JsonMode::kPlain}).value(),
      expected);
}

TEST(Release100Files, BeveExtensionsOpen) {
  expect_file("extensions.beve", Format::kBeve, kExtensionsJson);
  expect_file("extensions-aligned.beve", Format::kBeve, kExtensionsJson);
}

TEST(Release100Files, JsonbEscapesOpen) {
  expect_file("escapes.jsonb", Format::kJsonb, kEscapesJson);
  const std::string bytes = sample_bytes("escapes.jsonb");
  EXPECT_EQ(AnyView(Format::kJsonb, bytes)["a\"b"].get<std::string>().value(),
            "line\nbreak\t\\ \1 ż");
}

}  // namespace
}  // namespace release_1_0_0::printing
