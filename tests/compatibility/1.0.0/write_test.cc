// A program that uses all of //:write as release 1.0.0 declared it.

#include <array>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/numeric/int128.h"
#include "absl/status/status.h"
#include "absl/strings/string_view.h"
#include "absl/time/time.h"
#include "docpeek/destination.h"
#include "docpeek/transcode.h"
#include "docpeek/writer.h"
#include "gtest/gtest.h"
#include "tests/compatibility/1.0.0/samples.h"

namespace release_1_0_0::writing {
namespace {

using docpeek::AnyWriter;
using docpeek::Destination;
using docpeek::WriteOptions;

static_assert(std::is_same_v<AnyWriter, docpeek::Writer<docpeek::AnyFormat>>);
static_assert(WriteOptions{}.mode == JsonMode::kRelaxed);
static_assert(WriteOptions{}.invalid_utf8 == docpeek::InvalidUtf8::kError);
static_assert(!WriteOptions{}.align_arrays && !WriteOptions{}.delimited);
static_assert(WriteOptions{}.first_offset == 0);

std::string write_bson_types(Format format, const WriteOptions& options) {
  const auto id = docpeek::ObjectId::parse("65f1a2b00000000000000001").value();
  const std::string scope = bytes_of_json(Format::kBson, R"({"x":2})");
  const std::string vector = bytes_of_hex("03007F80");
  std::string bytes;
  AnyWriter out(format, bytes, options);
  out.begin_object().member("double", 1.5).member("string", "heron");
  out.key("object").begin_object().member("a", 1).end_object();
  out.key("array").begin_array().value(true).value(nullptr).end_array();
  out.member("binary", docpeek::Binary{0, "\1\2\3"});
  out.member(
      "uuid",
      docpeek::Uuid::parse("00112233-4455-6677-8899-aabbccddeeff").value());
  out.member("vector", docpeek::Binary{9, vector});
  out.member("undefined", docpeek::Undefined{});
  out.member("id", id).member("bool", true);
  out.member("date", docpeek::DateTime{1710334640000}).member("null", nullptr);
  out.member("regex", docpeek::Regex{"^h", "im"});
  out.member("pointer", docpeek::DbPointer{"nests", id});
  out.member("code", docpeek::Code{"fly;"});
  out.member("symbol", docpeek::Symbol{"wren"});
  out.member("scoped",
             docpeek::CodeWithScope{.source = "x;", .scope = BsonView(scope)});
  out.member("int32", int32_t{-7});
  out.member("timestamp", docpeek::Timestamp{1710334640, 3});
  out.member("int64", int64_t{8});
  out.member("decimal", docpeek::Decimal128::parse("1.50").value());
  out.member("nan", std::numeric_limits<double>::quiet_NaN());
  out.member("min", docpeek::MinKey{}).member("max", docpeek::MaxKey{});
  EXPECT_TRUE(out.end_object().finish().ok());
  return bytes;
}

// The release wrote extensions.beve and extensions-aligned.beve with this.
std::string write_beve_extensions(Format format, const WriteOptions& options) {
  const std::string owl = bytes_of_json(Format::kBeve, R"("owl")");
  std::string bytes;
  AnyWriter out(format, bytes, options);
  out.begin_object().member("i8", int8_t{-8}).member("u16", uint16_t{65535});
  out.member("i128", absl::MakeInt128(-1, 0));
  out.member("u128", absl::MakeUint128(1, 0));
  out.member("bf16", docpeek::Bfloat16{.bits = 0x3FC0});
  out.member("f16", docpeek::Float16{.bits = 0x3E00}).member("f32", 0.1F);
  out.member("f128", docpeek::Float128{
                         .bits = absl::MakeUint128(0x3FFF800000000000, 0)});
  out.member("doubles", std::vector{1.5, 2.5, 3.5});
  out.member("bytes", std::array<uint8_t, 3>{1, 2, 3});
  out.member("bools", std::vector<bool>{true, false, false});
  out.member("strings", std::vector<std::string>{"tit", "jay"});
  out.member("complex", std::complex(1.0, -2.0));
  out.member("complexes",
             std::array{std::complex(1.0F, 2.0F), std::complex(3.0F, 4.0F)});
  out.key("matrix").matrix(docpeek::MatrixLayout::kColumnMajor,
                           std::array<uint32_t, 2>{2, 3},
                           std::array<int16_t, 6>{1, 2, 3, 4, 5, 6});
  out.member("variant", docpeek::Variant{.index = 1, .value = BeveView(owl)});
  out.key("keys").begin_object<int32_t>();
  out.key(7).value("swift").member(-1, "rook").end_object();
  EXPECT_TRUE(out.end_object().finish().ok());
  return bytes;
}

TEST(Release100Write, TypedWritersFollowTheSpecifications) {
  std::string bson;
  std::string jsonb;
  std::string beve;
  docpeek::Writer<Bson> to_bson(bson);
  docpeek::Writer<Jsonb> to_jsonb(jsonb);
  docpeek::Writer<Beve> to_beve(beve, {.align_arrays = false});
  EXPECT_TRUE(to_bson.begin_object().member("a", 1).end_object().finish().ok());
  EXPECT_TRUE(
      to_jsonb.begin_object().member("a", 1).end_object().finish().ok());
  EXPECT_TRUE(to_beve.begin_object().member("a", 1).end_object().finish().ok());
  EXPECT_EQ(bson, bytes_of_hex("0C0000001061000100000000"));
  EXPECT_EQ(jsonb, bytes_of_hex("4C17611331"));
  EXPECT_EQ(beve, bytes_of_hex("030404614901000000"));
}

TEST(Release100Write, WritesEveryBsonType) {
  const std::string expected = sample_bytes("types.bson");
  EXPECT_EQ(write_bson_types(Format::kBson, {}), expected);
  for (const Format format : {Format::kJsonb, Format::kBeve}) {
    SCOPED_TRACE(format);
    EXPECT_EQ(json_of_bytes(format, write_bson_types(format, {})),
              kTypesRelaxed);
    const std::string canonical =
        write_bson_types(format, {.mode = JsonMode::kCanonical});
    EXPECT_EQ(docpeek::transcode<Bson>(AnyView(format, canonical)).value(),
              expected);
  }
}

TEST(Release100Write, WritesEveryBeveExtension) {
  for (const Format format : {Format::kJsonb, Format::kBeve}) {
    EXPECT_EQ(json_of_bytes(format, write_beve_extensions(format, {})),
              kExtensionsJson);
  }
  // With 3 bytes in front of it, the array must begin at a multiple of 8.
  const std::string aligned = write_beve_extensions(
      Format::kBeve, {.align_arrays = true, .first_offset = 3});
  EXPECT_EQ(json_of_bytes(Format::kBeve, aligned), kExtensionsJson);
  EXPECT_EQ((3 + aligned.find(bytes_of_hex("000000000000F83F"))) % 8, 0U);
}

TEST(Release100Write, CopiesKeysViewsAndMatrices) {
  const std::string source = sample_bytes("extensions.beve");
  const AnyView doc(Format::kBeve, source);
  const docpeek::Matrix matrix{
      .layout = docpeek::MatrixLayout::kRowMajor,
      .extents = doc["matrix"].get<docpeek::Matrix>().value().extents,
      .values = doc["matrix"].get<docpeek::Matrix>().value().values};
  for (const Format format : kThreeFormats) {
    std::string bytes;
    AnyWriter out(format, bytes);
    out.begin_object().key(doc.members().begin()->key).value(doc["strings"]);
    out.key(std::string("m")).value(matrix);
    out.member(std::string_view("t"), absl::FromUnixSeconds(1710334640));
    out.member(absl::string_view("s"), std::string("a\"b")).end_object();
    EXPECT_TRUE(out.finish().ok());
    EXPECT_EQ(json_of_bytes(format, bytes),
              R"({"i8":["tit","jay"],"m":{"layout":"layout_right",)"
              R"("extents":[2,3],"value":[1,2,3,4,5,6]},)"
              R"("t":{"$date":"2024-03-13T12:57:20Z"},"s":"a\"b"})")
        << format;
  }
}

TEST(Release100Write, FillsEachKindOfDestination) {
  const auto write_true = [](Destination destination) {
    AnyWriter out(Format::kJsonb, destination);
    EXPECT_TRUE(out.value(true).finish().ok());
    EXPECT_EQ(out.size(), 1U);
  };
  std::string text = "x";
  std::vector<char> chars;
  std::vector<uint8_t> octets;
  std::vector<std::byte> bytes;
  std::array<char, 2> memory{};
  write_true(text);
  write_true(chars);
  write_true(octets);
  write_true(bytes);
  write_true(std::span(memory));
  write_true(Destination::nowhere());
  EXPECT_EQ(text, "x\1");
  EXPECT_TRUE(chars == std::vector<char>{1});
  EXPECT_TRUE(octets == std::vector<uint8_t>{1});
  EXPECT_TRUE(bytes == std::vector{std::byte{1}});
  EXPECT_EQ(memory[0], 1);

  AnyWriter full(Format::kJsonb, std::span<char>(memory));
  EXPECT_TRUE(absl::IsResourceExhausted(full.value("heron").finish()));
}

TEST(Release100Write, TakesAFailedRecordBack) {
  for (const Format format : kThreeFormats) {
    SCOPED_TRACE(format);
    std::string bytes;
    AnyWriter first(format, bytes);
    AnyWriter out = std::move(first);
    EXPECT_TRUE(out.begin_object().member("a", 1).status().ok());
    EXPECT_TRUE(absl::IsAborted(out.fail(absl::AbortedError("no")).status()));
    EXPECT_TRUE(absl::IsAborted(out.end_object().finish()));
    EXPECT_FALSE(out.begin_object().end_array().finish().ok());
    EXPECT_TRUE(out.begin_object().end_object().finish().ok());
    EXPECT_EQ(json_of_records(format, bytes), "{}\n");
    EXPECT_EQ(out.size(), bytes.size());
  }
}

TEST(Release100Write, AppliesItsOptions) {
  std::string bytes;
  AnyWriter out(Format::kBeve, bytes,
                {.mode = JsonMode::kPlain,
                 .invalid_utf8 = docpeek::InvalidUtf8::kReplace,
                 .align_arrays = false,
                 .delimited = true,
                 .first_offset = 0});
  EXPECT_TRUE(out.value(docpeek::Symbol{"a"}).finish().ok());
  EXPECT_TRUE(out.value("\xFF").finish().ok());
  // The string "a", a delimiter, and the string U+FFFD.
  EXPECT_EQ(bytes, bytes_of_hex("02046106020CEFBFBD"));
}

TEST(Release100Write, TranscodesBetweenAllFormats) {
  constexpr std::string_view kText =
      R"({"a":[1,2.5,"x"],"b":{"c":null,"d":true}})";
  const std::vector parts = {parsed_path("b.d"), parsed_path("absent"),
                             parsed_path("a[2]")};
  for (const Format from : kThreeFormats) {
    const std::string bytes = bytes_of_json(from, kText);
    const AnyView doc(from, bytes);
    for (const Format to : kThreeFormats) {
      SCOPED_TRACE(testing::Message() << from << " to " << to);
      const std::string whole = docpeek::transcode(to, doc).value();
      EXPECT_EQ(json_of_bytes(to, whole), kText);
      EXPECT_EQ(docpeek::transcoded_size(to, doc).value(), whole.size());
      EXPECT_EQ(json_of_bytes(to, docpeek::transcode(to, doc, parts).value()),
                R"({"b":{"d":true},"a":["x"]})");
    }
  }
}

TEST(Release100Write, TranscodeTakesOptionsInEachForm) {
  const std::string bytes =
      bytes_of_json(Format::kBson, R"({"a":{"$symbol":"x"}})");
  const BsonView doc(bytes);
  const std::vector parts = {parsed_path("a")};
  const WriteOptions plain{.mode = JsonMode::kPlain};
  const std::string expected = bytes_of_hex("4C17611778");  // {"a":"x"}
  EXPECT_EQ(docpeek::transcode(Format::kJsonb, doc, plain).value(), expected);
  EXPECT_EQ(docpeek::transcode(Format::kJsonb, doc, parts, plain).value(),
            expected);
  EXPECT_EQ(docpeek::transcode<Jsonb>(doc, {.mode = JsonMode::kPlain}).value(),
            expected);
  EXPECT_EQ(docpeek::transcode<Jsonb>(doc, parts, plain).value(), expected);
  EXPECT_EQ(docpeek::transcoded_size(Format::kJsonb, doc, plain).value(), 5U);
  EXPECT_EQ(docpeek::transcoded_size<Jsonb>(doc, plain).value(), 5U);
  EXPECT_EQ(docpeek::transcode<Bson>(doc, parts).value(), bytes);
  EXPECT_EQ(docpeek::transcoded_size<Bson>(doc).value(), bytes.size());
}

}  // namespace
}  // namespace release_1_0_0::writing
