// A program that uses all of //:core as release 1.0.0 declared it.

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <bit>
#include <chrono>
#include <complex>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <iterator>
#include <optional>
#include <ranges>
#include <span>
#include <sstream>
#include <string>
#include <string_view>
#include <type_traits>
#include <utility>
#include <vector>

#include "absl/hash/hash.h"
#include "absl/numeric/int128.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/string_view.h"
#include "absl/time/time.h"
#include "absl/types/span.h"
#include "docpeek/beve/values.h"
#include "docpeek/bson/decimal128.h"
#include "docpeek/bson/identifiers.h"
#include "docpeek/bson/values.h"
#include "docpeek/bytes.h"
#include "docpeek/docpeek.h"
#include "docpeek/error.h"
#include "docpeek/finder.h"
#include "docpeek/format.h"
#include "docpeek/header.h"
#include "docpeek/index.h"
#include "docpeek/key.h"
#include "docpeek/limits.h"
#include "docpeek/mapped_file.h"
#include "docpeek/path.h"
#include "docpeek/peek.h"
#include "docpeek/projection.h"
#include "docpeek/records.h"
#include "docpeek/result.h"
#include "docpeek/type.h"
#include "docpeek/typed_array.h"
#include "docpeek/validate.h"
#include "docpeek/version.h"
#include "docpeek/view.h"
#include "gtest/gtest.h"
#include "tests/compatibility/1.0.0/samples.h"

namespace release_1_0_0::core {
namespace {

using docpeek::Error;
using docpeek::MappedFile;
using docpeek::Path;
using docpeek::Result;
using docpeek::Type;

constexpr std::string_view kHeron =
    R"({"name":"heron","count":300,"mass":1.5,"whole":2.0,"ringed":true,)"
    R"("mate":null,"nest":{"eggs":[3,4],"a.b":5}})";

// {"a":1} by the specification of each format.
constexpr std::string_view kBsonHex = "0C0000001061000100000000";
constexpr std::string_view kJsonbHex = "4C17611331";
constexpr std::string_view kBeveHex = "030404614901000000";

template <class T>
std::string streamed(const T& value) {
  std::ostringstream out;
  out << value;
  return out.str();
}

static_assert(std::is_same_v<BsonView, docpeek::View<Bson>>);
static_assert(std::is_same_v<JsonbView, docpeek::View<Jsonb>>);
static_assert(std::is_same_v<BeveView, docpeek::View<Beve>>);
static_assert(std::is_same_v<AnyView, docpeek::View<docpeek::AnyFormat>>);
static_assert(
    std::is_same_v<docpeek::AnyRecords, docpeek::Records<docpeek::AnyFormat>>);
static_assert(std::is_trivially_copyable_v<AnyView>);
static_assert(std::is_trivially_copyable_v<Error>);
static_assert(std::is_same_v<Result<int>::value_type, int>);
static_assert(std::is_void_v<Result<void>::value_type>);
static_assert(std::ranges::forward_range<docpeek::Records<Bson>>);
static_assert(std::ranges::borrowed_range<docpeek::Records<Bson>>);
static_assert(std::is_same_v<docpeek::Records<Bson>::value_type, BsonView>);
static_assert(std::ranges::forward_range<decltype(AnyView().elements())>);
static_assert(std::ranges::borrowed_range<decltype(AnyView().members())>);
static_assert(std::ranges::view<docpeek::UnalignedSpan<double>>);
static_assert(std::ranges::borrowed_range<docpeek::UnalignedSpan<double>>);
static_assert(std::is_same_v<docpeek::UnalignedSpan<float>::value_type, float>);
static_assert(std::ranges::random_access_range<docpeek::Index<Bson>>);
static_assert(std::is_same_v<docpeek::Index<Bson>::value_type, BsonView>);

TEST(Release100Core, VersionIsAConstantWithDots) {
  constexpr std::string_view kText = docpeek::kVersion;
  EXPECT_GE(std::ranges::count(kText, '.'), 2);
}

TEST(Release100Core, FormatsHaveNames) {
  const std::array names = {"bson", "jsonb", "beve"};
  for (size_t i = 0; i < names.size(); ++i) {
    EXPECT_EQ(docpeek::to_string(kThreeFormats[i]), names[i]);
    EXPECT_EQ(streamed(kThreeFormats[i]), names[i]);
    EXPECT_EQ(docpeek::parse_format(names[i]), kThreeFormats[i]);
    EXPECT_EQ(std::ranges::count(docpeek::kAllFormats, kThreeFormats[i]), 1);
  }
  EXPECT_EQ(docpeek::parse_format("BEVE"), Format::kBeve);
  EXPECT_FALSE(docpeek::parse_format("heron").has_value());
}

TEST(Release100Core, BytesComeFromAnyContiguousRange) {
  const std::string text = "ab";
  const std::vector<uint8_t> vector = {'a', 'b'};
  const std::array array = {std::byte{'a'}, std::byte{'b'}};
  const std::array<docpeek::Bytes, 8> all = {
      text,
      vector,
      array,
      std::string_view(text),
      std::span(vector),
      absl::string_view(text),
      absl::MakeConstSpan(vector),
      docpeek::Bytes(text.data(), text.size())};
  for (const docpeek::Bytes bytes : all) EXPECT_EQ(bytes.chars(), "ab");
}

TEST(Release100Core, ErrorsHaveACodeAnOffsetAndAReason) {
  const Error none;
  EXPECT_TRUE(none.ok());
  EXPECT_EQ(none.code, ErrorCode::kOk);
  EXPECT_EQ(none.offset, 0U);
  EXPECT_TRUE(none.status().ok());

  const Error error{
      .code = ErrorCode::kMalformed, .offset = 7, .reason = "egg"};
  EXPECT_STREQ(error.reason, "egg");
  EXPECT_NE(error.message().find("egg"), std::string::npos);
  EXPECT_EQ(streamed(error), error.message());
  EXPECT_EQ(error, (Error{ErrorCode::kMalformed, 7, "another reason"}));
  EXPECT_NE(error, (Error{ErrorCode::kMalformed, 8, "egg"}));
}

TEST(Release100Core, ErrorCodesTellAbsenceFromDamage) {
  for (const ErrorCode code :
       {ErrorCode::kNotFound, ErrorCode::kNull, ErrorCode::kWrongType}) {
    EXPECT_TRUE(Error{.code = code}.is_absent());
  }
  for (const ErrorCode code :
       {ErrorCode::kOutOfRange, ErrorCode::kNeedsDecoding,
        ErrorCode::kMisaligned, ErrorCode::kNoBytes, ErrorCode::kTooDeep,
        ErrorCode::kTooLarge}) {
    EXPECT_FALSE(Error{.code = code}.is_absent());
    EXPECT_FALSE(Error{.code = code}.ok());
    EXPECT_FALSE(docpeek::to_string(code).empty());
    EXPECT_EQ(streamed(code), docpeek::to_string(code));
  }
  for (const ErrorCode code :
       {ErrorCode::kTruncated, ErrorCode::kMalformed, ErrorCode::kTrailingBytes,
        ErrorCode::kInvalidUtf8}) {
    EXPECT_FALSE(Error{.code = code}.is_absent());
    EXPECT_TRUE(absl::IsDataLoss(Error{.code = code}.status()));
  }
}

TEST(Release100Core, ResultHoldsAValue) {
  using Word = Result<std::string>;
  Word result = std::string("wren");
  *result += "s";
  result->push_back('!');
  const Word& fixed = result;
  EXPECT_TRUE(fixed.ok());
  EXPECT_TRUE(static_cast<bool>(fixed));
  EXPECT_EQ(fixed.error().code, ErrorCode::kOk);
  EXPECT_TRUE(fixed.status().ok());
  EXPECT_EQ(*fixed, "wrens!");
  EXPECT_EQ(fixed->size(), 6U);
  EXPECT_EQ(fixed.value(), "wrens!");
  EXPECT_EQ(fixed.value_or("none"), "wrens!");
  EXPECT_EQ(*Word(fixed), "wrens!");
  EXPECT_EQ(Word(fixed).value(), "wrens!");
  EXPECT_EQ(Word(fixed).value_or("none"), "wrens!");
  const absl::StatusOr<std::string> copied = fixed;
  const absl::StatusOr<std::string> moved = Word(fixed);
  EXPECT_EQ(copied.value(), "wrens!");
  EXPECT_EQ(moved.value(), "wrens!");
}

TEST(Release100Core, ResultHoldsAnError) {
  const Error error{.code = ErrorCode::kNotFound, .offset = 3};
  const Result<int> result = error;
  EXPECT_FALSE(result.ok());
  EXPECT_FALSE(static_cast<bool>(result));
  EXPECT_EQ(result.error(), error);
  EXPECT_TRUE(absl::IsNotFound(result.status()));
  EXPECT_EQ(result.value_or(5), 5);
  EXPECT_EQ(result.value_or({}), 0);
  EXPECT_THROW(static_cast<void>(result.value()), absl::BadStatusOrAccess);
  const absl::StatusOr<int> converted = result;
  EXPECT_TRUE(absl::IsNotFound(converted.status()));

  const Result<void> failed = error;
  const absl::Status status = failed;
  EXPECT_TRUE(absl::IsNotFound(status));
  EXPECT_TRUE(absl::IsNotFound(failed.status()));
  EXPECT_EQ(failed.error(), error);
  EXPECT_FALSE(static_cast<bool>(failed));
  EXPECT_TRUE(Result<void>().ok());
}

TEST(Release100Core, TypedViewsReadTheirFormat) {
  const std::string bson = bytes_of_hex(kBsonHex);
  const std::string jsonb = bytes_of_hex(kJsonbHex);
  const std::string beve = bytes_of_hex(kBeveHex);
  EXPECT_EQ(BsonView(bson)["a"].get<int>().value(), 1);
  EXPECT_EQ(JsonbView(jsonb)["a"].get<int>().value(), 1);
  EXPECT_EQ(BeveView(beve)["a"].get<int>().value(), 1);
  EXPECT_EQ(BeveView().error().code, ErrorCode::kNotFound);

  const std::array<AnyView, 3> views = {BsonView(bson), JsonbView(jsonb),
                                        BeveView(beve)};
  const auto format_of_type = []<class F>(docpeek::View<F> /*view*/) {
    if (std::is_same_v<F, Bson>) return Format::kBson;
    return std::is_same_v<F, Jsonb> ? Format::kJsonb : Format::kBeve;
  };
  for (size_t i = 0; i < views.size(); ++i) {
    EXPECT_EQ(views[i].format(), kThreeFormats[i]);
    EXPECT_EQ(views[i].visit(format_of_type), kThreeFormats[i]);
  }
}

TEST(Release100Core, ViewsTellTypes) {
  for (const Format format : kThreeFormats) {
    SCOPED_TRACE(format);
    const std::string bytes = bytes_of_json(format, kHeron);
    const AnyView doc(format, bytes);
    EXPECT_TRUE(doc.ok() && doc.error().ok() && doc.status().ok());
    EXPECT_TRUE(doc.is_object() && !doc.is_array());
    EXPECT_TRUE(doc["nest"]["eggs"].is_array());
    EXPECT_TRUE(doc["name"].is_string() && !doc["name"].is_binary());
    EXPECT_TRUE(doc["count"].is_integer() && !doc["count"].is_float());
    EXPECT_TRUE(doc["mass"].is_float() && doc["mass"].is_number());
    EXPECT_TRUE(doc["ringed"].is_bool() && !doc["ringed"].is_number());
    EXPECT_TRUE(doc["mate"].is_null() && !doc["absent"].is_null());
    EXPECT_EQ(doc.size().value(), 7U);
    EXPECT_EQ(doc["name"].size().value(), 5U);
    EXPECT_EQ(doc.offset(), 0U);
    EXPECT_EQ(doc.byte_size().value(), bytes.size());
  }
}

TEST(Release100Core, ViewsGiveScalars) {
  for (const Format format : kThreeFormats) {
    SCOPED_TRACE(format);
    const std::string bytes = bytes_of_json(format, kHeron);
    const AnyView doc(format, bytes);
    const AnyView count = doc[std::string("count")];
    const AnyView name = doc[std::string_view("name")];
    const AnyView eggs = doc[absl::string_view("nest")]["eggs"];
    EXPECT_TRUE(doc["ringed"].get<bool>().value());
    EXPECT_EQ(eggs[0].get<int8_t>().value(), 3);
    EXPECT_EQ(eggs[size_t{1}].get<uint8_t>().value(), 4);
    EXPECT_EQ(count.get<int16_t>().value(), 300);
    EXPECT_EQ(count.get<uint16_t>().value(), 300);
    EXPECT_EQ(count.get<uint32_t>().value(), 300U);
    EXPECT_EQ(count.get<int64_t>().value(), 300);
    EXPECT_EQ(count.get<uint64_t>().value(), 300U);
    EXPECT_EQ(count.get<absl::int128>().value(), 300);
    EXPECT_EQ(count.get<absl::uint128>().value(), 300U);
    EXPECT_EQ(count.get<double>().value(), 300.0);
    EXPECT_EQ(doc["whole"].get<int>().value(), 2);
    EXPECT_EQ(doc["mass"].get<float>().value(), 1.5F);
    EXPECT_EQ(name.get<std::string_view>().value(), "heron");
    EXPECT_EQ(name.get<absl::string_view>().value(), "heron");
    EXPECT_EQ(name.get<std::string>().value(), "heron");
    std::string scratch;
    EXPECT_EQ(name.get_text(scratch).value(), "heron");
  }
}

TEST(Release100Core, ErrorsTravelDownAChain) {
  for (const Format format : kThreeFormats) {
    SCOPED_TRACE(format);
    const std::string bytes = bytes_of_json(format, kHeron);
    const AnyView doc(format, bytes);
    EXPECT_EQ(doc["absent"]["a"][0].get<int>().error(), doc["absent"].error());
    EXPECT_TRUE(absl::IsNotFound(doc["absent"].status()));
    EXPECT_EQ(doc["nest"]["eggs"][2].error().code, ErrorCode::kNotFound);
    EXPECT_EQ(doc["mate"].get<int>().error().code, ErrorCode::kNull);
    EXPECT_EQ(doc["name"].get<int>().error().code, ErrorCode::kWrongType);
    EXPECT_EQ(doc["mass"].get<int>().error().code, ErrorCode::kOutOfRange);
    EXPECT_EQ(doc["count"].get<uint8_t>().error().code, ErrorCode::kOutOfRange);

    const docpeek::Presence absent = doc.contains("absent");
    const bool is_there = absent;
    EXPECT_FALSE(is_there);
    EXPECT_TRUE(absent.ok());
    EXPECT_TRUE(doc.contains("mate"));
    EXPECT_TRUE(doc["nest"]["eggs"].contains(1).value());

    const AnyView cut(format, std::string_view(bytes).substr(0, 20));
    EXPECT_EQ(cut["nest"].error().code, ErrorCode::kTruncated);
    EXPECT_FALSE(cut.contains("nest").ok());
  }
}

TEST(Release100Core, RangesKeepOrderAndDuplicates) {
  for (const Format format : kThreeFormats) {
    SCOPED_TRACE(format);
    const std::string bytes =
        bytes_of_json(format, R"({"b":[1,2],"a":[],"b":3})");
    const AnyView doc(format, bytes);
    std::string seen;
    for (const auto [key, value] : doc.members()) {
      seen += key.get<std::string>().value() + json_of_view(value);
    }
    EXPECT_EQ(seen, "b[1,2]a[]b3");
    EXPECT_TRUE(doc["a"].elements().empty());

    const auto elements = doc["b"].elements();
    auto next = elements.begin();
    EXPECT_EQ((*next++).get<int>().value(), 1);
    EXPECT_EQ(next->get<int>().value(), 2);
    EXPECT_TRUE(++next == elements.end());

    const auto missing = doc["absent"].elements();
    ASSERT_EQ(std::ranges::distance(missing), 1);
    EXPECT_EQ(missing.begin()->error().code, ErrorCode::kNotFound);
  }
}

TEST(Release100Core, KeysAreTextOrIntegers) {
  const std::string bytes = sample_bytes("extensions.beve");
  const BeveView doc(bytes);
  const docpeek::Member<Beve> first = *doc.members().begin();
  const docpeek::Key text = first.key;
  std::string scratch;
  EXPECT_EQ(first.value.get<int>().value(), -8);
  EXPECT_TRUE(text.ok() && text.error().ok() && !text.is_integer());
  EXPECT_EQ(text.text(scratch).value(), "i8");
  EXPECT_EQ(text.get<std::string_view>().value(), "i8");
  EXPECT_TRUE(text == "i8" && "i8" == text && text != std::string("u16"));

  const AnyView keys = doc["keys"];
  const docpeek::Key number = keys.members().begin()->key;
  EXPECT_TRUE(number.is_integer());
  EXPECT_EQ(number.get<int>().value(), 7);
  EXPECT_EQ(number.get<std::string>().value(), "7");
  EXPECT_EQ(number.text(scratch).value(), "7");
  EXPECT_TRUE(number == 7 && number == "7" && number != 8);
  EXPECT_TRUE(number == keys.members().begin()->key && number != text);
  EXPECT_EQ(json_of_view(keys[-1]), R"("rook")");
  EXPECT_EQ(json_of_view(keys["7"]), R"("swift")");
}

TEST(Release100Core, JsonbEscapesAreDecoded) {
  const std::string bytes = bytes_of_hex("48615C6E62");  // TEXTJ a\nb
  const AnyView text(Format::kJsonb, bytes);
  std::string scratch;
  EXPECT_EQ(text.get<std::string_view>().error().code,
            ErrorCode::kNeedsDecoding);
  EXPECT_EQ(text.get<std::string>().value(), "a\nb");
  EXPECT_EQ(text.get_text(scratch).value(), "a\nb");
}

TEST(Release100Core, EachBsonTypeHasATypeAndAName) {
  struct Row {
    const char* key;
    Type type;
    const char* name;
  };
  const std::string bytes = sample_bytes("types.bson");
  const AnyView doc(Format::kBson, bytes);
  for (const Row& row : {
           Row{"absent", Type::kNone, "none"},
           Row{"null", Type::kNull, "null"},
           Row{"bool", Type::kBool, "bool"},
           Row{"int32", Type::kInteger, "integer"},
           Row{"int64", Type::kInteger, "integer"},
           Row{"double", Type::kFloat, "float"},
           Row{"string", Type::kString, "string"},
           Row{"array", Type::kArray, "array"},
           Row{"object", Type::kObject, "object"},
           Row{"decimal", Type::kDecimal128, "decimal128"},
           Row{"binary", Type::kBinary, "binary"},
           Row{"id", Type::kObjectId, "object_id"},
           Row{"date", Type::kDateTime, "datetime"},
           Row{"timestamp", Type::kTimestamp, "timestamp"},
           Row{"regex", Type::kRegex, "regex"},
           Row{"code", Type::kCode, "code"},
           Row{"scoped", Type::kCodeWithScope, "code_with_scope"},
           Row{"symbol", Type::kSymbol, "symbol"},
           Row{"pointer", Type::kDbPointer, "db_pointer"},
           Row{"undefined", Type::kUndefined, "undefined"},
           Row{"min", Type::kMinKey, "min_key"},
           Row{"max", Type::kMaxKey, "max_key"},
       }) {
    EXPECT_EQ(doc[row.key].type(), row.type) << row.key;
    EXPECT_EQ(docpeek::to_string(row.type), row.name);
    EXPECT_EQ(streamed(row.type), row.name);
  }
}

TEST(Release100Core, BsonTypesReadAsTheirStructs) {
  const std::string bytes = sample_bytes("types.bson");
  const AnyView doc(Format::kBson, bytes);
  const docpeek::ObjectId id = doc["id"].get<docpeek::ObjectId>().value();
  EXPECT_EQ(id.to_string(), "65f1a2b00000000000000001");
  EXPECT_EQ(doc["uuid"].get<docpeek::Uuid>().value().to_string(),
            "00112233-4455-6677-8899-aabbccddeeff");
  EXPECT_EQ(doc["decimal"].get<docpeek::Decimal128>().value().to_string(),
            "1.50");
  EXPECT_EQ(doc["decimal"].get<double>().value(), 1.5);
  EXPECT_EQ(doc["symbol"].get<std::string_view>().value(), "wren");
  EXPECT_TRUE(doc["binary"].is_binary());
  EXPECT_TRUE(doc["binary"].get<docpeek::Binary>().value() ==
              (docpeek::Binary{.subtype = 0, .bytes = "\1\2\3"}));
  EXPECT_EQ(doc["binary"].get<std::span<const uint8_t>>().value()[2], 3);
  EXPECT_EQ(doc["binary"].get<std::span<const std::byte>>().value().size(), 3U);
  EXPECT_EQ(json_of_view(doc["vector"].as_vector()), "[127,-128]");
  EXPECT_TRUE(doc["regex"].get<docpeek::Regex>().value() ==
              (docpeek::Regex{.pattern = "^h", .options = "im"}));
  EXPECT_TRUE(doc["code"].get<docpeek::Code>().value() ==
              docpeek::Code{.source = "fly;"});
  EXPECT_TRUE(doc["pointer"].get<docpeek::DbPointer>().value() ==
              (docpeek::DbPointer{.collection = "nests", .id = id}));
  const auto scoped = doc["scoped"].get<docpeek::CodeWithScope>().value();
  const BsonView scope = scoped.scope;
  EXPECT_EQ(scoped.source, "x;");
  EXPECT_EQ(json_of_view(scope), R"({"x":2})");

  EXPECT_TRUE(docpeek::Symbol{.name = "a"} != docpeek::Symbol{.name = "b"});
  EXPECT_TRUE(docpeek::Undefined{} == docpeek::Undefined{});
  EXPECT_TRUE(docpeek::MinKey{} == docpeek::MinKey{});
  EXPECT_TRUE(docpeek::MaxKey{} == docpeek::MaxKey{});
  EXPECT_EQ(docpeek::Binary{}.subtype, 0);
}

TEST(Release100Core, BsonTimesReadAsClocks) {
  const std::string bytes = sample_bytes("types.bson");
  const AnyView doc(Format::kBson, bytes);
  const auto date = doc["date"].get<docpeek::DateTime>().value();
  EXPECT_TRUE(date == docpeek::DateTime{.milliseconds = 1710334640000});
  EXPECT_TRUE(docpeek::DateTime{} < date);
  EXPECT_EQ(doc["date"].get<absl::Time>().value(),
            absl::FromUnixSeconds(1710334640));
  EXPECT_EQ(doc["date"]
                .get<std::chrono::sys_seconds>()
                .value()
                .time_since_epoch()
                .count(),
            1710334640);

  const auto stamp = doc["timestamp"].get<docpeek::Timestamp>().value();
  EXPECT_TRUE(stamp ==
              (docpeek::Timestamp{.seconds = 1710334640, .increment = 3}));
  EXPECT_TRUE(stamp < (docpeek::Timestamp{1710334641, 0}));
}

TEST(Release100Core, IdentifiersParseOrderAndHash) {
  const auto id = docpeek::ObjectId::parse("65F1A2B00000000000000001").value();
  const docpeek::ObjectId same_id{
      .bytes = {0x65, 0xF1, 0xA2, 0xB0, 0, 0, 0, 0, 0, 0, 0, 1}};
  EXPECT_EQ(id, same_id);
  EXPECT_LT(docpeek::ObjectId{}, id);
  EXPECT_EQ(streamed(id), "65f1a2b00000000000000001");
  EXPECT_EQ(id.time(), absl::FromUnixSeconds(1710334640));
  const absl::Hash<docpeek::ObjectId> hash_id;
  EXPECT_EQ(hash_id(id), hash_id(same_id));
  EXPECT_FALSE(docpeek::ObjectId::parse("heron").ok());

  const auto uuid =
      docpeek::Uuid::parse("AB000000-0000-0000-0000-000000000000").value();
  const docpeek::Uuid same_uuid{.bytes = {0xAB}};
  EXPECT_EQ(uuid, same_uuid);
  EXPECT_LT(docpeek::Uuid{}, uuid);
  EXPECT_EQ(streamed(uuid), "ab000000-0000-0000-0000-000000000000");
  const absl::Hash<docpeek::Uuid> hash_uuid;
  EXPECT_EQ(hash_uuid(uuid), hash_uuid(same_uuid));
  EXPECT_FALSE(docpeek::Uuid::parse("heron").ok());
}

TEST(Release100Core, DecimalsKeepTheirDigits) {
  using docpeek::Decimal128;
  const Decimal128 price = Decimal128::parse("-1.50").value();
  // The sign, the exponent plus 6176 from bit 113 on, and the coefficient.
  EXPECT_EQ(price,
            Decimal128{.bits = absl::MakeUint128(0xB03C000000000000, 150)});
  EXPECT_NE(price, Decimal128::parse("-1.5").value());
  EXPECT_TRUE(price.is_negative() && !price.is_nan() && !price.is_infinite());
  EXPECT_EQ(price.coefficient(), 150U);
  EXPECT_EQ(price.exponent(), -2);
  EXPECT_EQ(streamed(price), "-1.50");
  EXPECT_EQ(Decimal128::parse("1e3").value().to_string(), "1E+3");
  EXPECT_TRUE(Decimal128::parse("NaN").value().is_nan());
  EXPECT_TRUE(Decimal128::parse("Inf").value().is_infinite());
  EXPECT_FALSE(Decimal128::parse("heron").ok());
}

TEST(Release100Core, BeveExtensionsReadAsTheirStructs) {
  const std::string bytes = sample_bytes("extensions.beve");
  const AnyView doc(Format::kBeve, bytes);
  EXPECT_EQ(doc["complex"].get<std::complex<double>>().value(),
            std::complex(1.0, -2.0));
  const docpeek::Matrix matrix = doc["matrix"].get<docpeek::Matrix>().value();
  EXPECT_TRUE(matrix.layout == docpeek::MatrixLayout::kColumnMajor);
  EXPECT_EQ(json_of_view(matrix.extents), "[2,3]");
  EXPECT_EQ(json_of_view(matrix.values), "[1,2,3,4,5,6]");
  EXPECT_TRUE(docpeek::Matrix{}.layout == docpeek::MatrixLayout::kRowMajor);
  const docpeek::Variant variant =
      doc["variant"].get<docpeek::Variant>().value();
  EXPECT_EQ(variant.index, 1U);
  EXPECT_EQ(json_of_view(variant.value), R"("owl")");
  EXPECT_EQ(doc["variant"]["index"].raw().error().code, ErrorCode::kNoBytes);
  EXPECT_EQ(doc["u128"].get<absl::uint128>().value(), absl::MakeUint128(1, 0));
  for (const char* key : {"bf16", "f16", "f128"}) {
    EXPECT_EQ(doc[key].get<double>().value(), 1.5) << key;
  }

  static_assert(docpeek::beve_size_width(63) == 1);
  static_assert(docpeek::beve_size_width(64) == 2);
  static_assert(docpeek::beve_size_width(16384) == 4);
  static_assert(docpeek::beve_size_width(1073741824) == 8);
}

TEST(Release100Core, TypedArraysReadAtAnyAddress) {
  using Doubles = docpeek::UnalignedSpan<double>;
  const std::string bytes = sample_bytes("extensions.beve");
  const AnyView doc(Format::kBeve, bytes);
  const Doubles doubles = doc["doubles"].get<Doubles>().value();
  EXPECT_TRUE(Doubles().empty());
  ASSERT_EQ(doubles.size(), 3U);
  EXPECT_EQ(doubles[1], 2.5);
  const Doubles::iterator begin = doubles.begin();
  const Doubles::const_iterator end = doubles.end();
  EXPECT_EQ(end - begin, 3);
  EXPECT_EQ(*begin, 1.5);
  EXPECT_EQ(doubles.to_vector(), (std::vector{1.5, 2.5, 3.5}));
  std::array<double, 2> two{};
  EXPECT_EQ(doubles.copy_to(two), 2U);
  EXPECT_EQ(two[1], 2.5);
  using Complexes = docpeek::UnalignedSpan<std::complex<float>>;
  EXPECT_EQ(doc["complexes"].get<Complexes>().value()[1],
            std::complex(3.0F, 4.0F));
}

TEST(Release100Core, AlignedArraysReadAsSpans) {
  using Doubles = std::span<const double>;
  const MappedFile file =
      MappedFile::open(sample_path("extensions-aligned.beve")).value();
  const AnyView doc(Format::kBeve, file.bytes());
  EXPECT_EQ(doc["bytes"].get<std::span<const uint8_t>>().value()[2], 3);
  const Result<Doubles> doubles = doc["doubles"].get<Doubles>();
  if constexpr (std::endian::native == std::endian::little) {
    EXPECT_EQ(doubles.value()[2], 3.5);
  } else {
    EXPECT_EQ(doubles.error().code, ErrorCode::kMisaligned);
  }

  const std::string shifted = " " + std::string(file.bytes());
  const AnyView moved(Format::kBeve, std::string_view(shifted).substr(1));
  EXPECT_EQ(moved["doubles"].get<Doubles>().error().code,
            ErrorCode::kMisaligned);
}

TEST(Release100Core, RawGivesTheTagAndThePayload) {
  const auto expect_raw = [](Format format, std::string_view hex,
                             const docpeek::Raw& expected) {
    const std::string bytes = bytes_of_hex(hex);
    const docpeek::Raw raw = AnyView(format, bytes)["a"].raw().value();
    EXPECT_EQ(raw.tag, expected.tag) << format;
    EXPECT_EQ(raw.payload, expected.payload) << format;
  };
  const std::string one = bytes_of_hex("01000000");
  expect_raw(Format::kBson, kBsonHex, {.tag = 0x10, .payload = one});
  expect_raw(Format::kJsonb, kJsonbHex, {.tag = 3, .payload = "1"});
  expect_raw(Format::kBeve, kBeveHex, {.tag = 0x49, .payload = one});
}

TEST(Release100Core, PeekNeedsOnlyAHeader) {
  const auto expect_header = [](const Result<docpeek::Header>& header,
                                const docpeek::Header& expected) {
    SCOPED_TRACE(int{expected.tag});
    ASSERT_TRUE(header.ok());
    EXPECT_EQ(header->tag, expected.tag);
    EXPECT_EQ(header->type, expected.type);
    EXPECT_EQ(header->header_size, expected.header_size);
    EXPECT_EQ(header->count, expected.count);
    EXPECT_EQ(header->byte_size, expected.byte_size);
    EXPECT_TRUE(header->extension == expected.extension);
    EXPECT_EQ(header->variant_index, expected.variant_index);
  };
  using docpeek::BeveExtension;
  const std::string bson = bytes_of_hex("0C000000");
  const std::string jsonb = bytes_of_hex("FF4C");
  const std::string beve = bytes_of_hex("02140E0806");
  expect_header(
      docpeek::peek<Bson>(bson),
      {.tag = 3, .type = Type::kObject, .header_size = 4, .byte_size = 12});
  expect_header(
      docpeek::peek<Jsonb>(jsonb, 1),
      {.tag = 12, .type = Type::kObject, .header_size = 1, .byte_size = 5});
  expect_header(docpeek::peek(Format::kBeve, beve), {.tag = 2,
                                                     .type = Type::kString,
                                                     .header_size = 2,
                                                     .count = 5,
                                                     .byte_size = 7});
  const docpeek::Header variant = docpeek::peek<Beve>(beve, 2).value();
  EXPECT_TRUE(variant.extension == BeveExtension::kVariant);
  EXPECT_EQ(variant.variant_index, 2U);
  EXPECT_TRUE(docpeek::peek(Format::kBeve, beve, 4).value().extension ==
              BeveExtension::kDelimiter);
  EXPECT_EQ(docpeek::peek(Format::kBeve, beve, 5).error().code,
            ErrorCode::kTruncated);
  static_assert(static_cast<int>(BeveExtension::kMatrix) == 2);
  static_assert(static_cast<int>(BeveExtension::kComplex) == 3);
  expect_header(docpeek::Header{}, {.tag = 0,
                                    .type = Type::kNone,
                                    .header_size = 0,
                                    .count = std::nullopt,
                                    .byte_size = std::nullopt,
                                    .extension = std::nullopt,
                                    .variant_index = std::nullopt});
}

TEST(Release100Core, OpenAtReadsInsideALargerBuffer) {
  const std::string frame = "<<" + bytes_of_hex(kBsonHex) + ">>";
  const docpeek::Located<Bson> typed = docpeek::open_at<Bson>(frame, 2).value();
  EXPECT_EQ(json_of_view(typed.view), R"({"a":1})");
  EXPECT_EQ(typed.byte_size, 12U);
  const docpeek::Located<docpeek::AnyFormat> any =
      docpeek::open_at(Format::kBson, frame, 2).value();
  EXPECT_EQ(any.view.offset(), 2U);
  EXPECT_EQ(any.byte_size, 12U);
  const docpeek::Located<Bson> inner{.view = typed.view["a"], .byte_size = 4};
  EXPECT_EQ(inner.view.byte_size().value(), inner.byte_size);
}

TEST(Release100Core, PathsParseAndPrint) {
  using Step = Path::Step;
  const Path path({Step::either("a"), Step::element(0), Step::member("b.c")});
  EXPECT_TRUE(Path::parse(R"(a[0]["b.c"])").value() == path);
  EXPECT_TRUE(Path::parse_dotted("a[0]['b.c']").value() == path);
  EXPECT_TRUE(Path::parse_pointer("/a/0").value() == parsed_path("a.0"));
  EXPECT_TRUE(Path() != path);
  EXPECT_EQ(path.to_string(), R"(a[0]["b.c"])");
  EXPECT_TRUE(Path().steps().empty());
  const std::span<const Step> steps = path.steps();
  ASSERT_EQ(steps.size(), 3U);
  EXPECT_EQ(steps[0].key, "a");
  EXPECT_EQ(steps[1].index, 0U);
  EXPECT_TRUE(steps[1].index_only);
  EXPECT_TRUE(Step::either("4") ==
              (Step{.key = "4", .index = 4, .index_only = false}));
  EXPECT_TRUE(absl::IsInvalidArgument(Path::parse("a[").status()));
}

TEST(Release100Core, PathsFindersAndProjectionsAgree) {
  const std::vector<Path> paths = {parsed_path("nest.eggs[1]"),
                                   parsed_path("/nest/a.b"),
                                   parsed_path("absent")};
  docpeek::Finder finder(paths[0]);
  docpeek::Projection projection(paths);
  EXPECT_TRUE(finder.path() == paths[0]);
  EXPECT_TRUE(std::ranges::equal(projection.paths(), paths));
  for (const Format format : kThreeFormats) {
    SCOPED_TRACE(format);
    const std::string bytes = bytes_of_json(format, kHeron);
    const AnyView doc(format, bytes);
    EXPECT_EQ(json_of_view(doc.at(paths[0])), "4");
    EXPECT_EQ(json_of_view(finder.find(doc)), "4");
    const auto values = projection.find(doc);
    ASSERT_EQ(values.size(), 3U);
    EXPECT_EQ(json_of_view(values[0]), "4");
    EXPECT_EQ(json_of_view(values[1]), "5");
    EXPECT_EQ(values[2].error().code, ErrorCode::kNotFound);
  }

  const std::string bytes = bytes_of_json(Format::kBson, kHeron);
  docpeek::Finder finder_copy = finder;
  docpeek::Projection projection_copy = projection;
  const BsonView found = finder_copy.find(BsonView(bytes));
  const BsonView projected = projection_copy.find(BsonView(bytes))[1];
  EXPECT_EQ(json_of_view(found), "4");
  EXPECT_EQ(json_of_view(projected), "5");
}

TEST(Release100Core, RecordsFollowEachOther) {
  const std::string bson = bytes_of_hex(kBsonHex) + bytes_of_hex(kBsonHex);
  const docpeek::Records<Bson> records(bson, 100);
  docpeek::Records<Bson>::iterator next = records.begin();
  const docpeek::Records<Bson>::const_iterator end = records.end();
  EXPECT_EQ(next->offset(), 100U);
  EXPECT_EQ((++next)->offset(), 112U);
  EXPECT_TRUE(++next == end);
  EXPECT_TRUE(docpeek::Records<Jsonb>(std::string_view()).empty());
  const std::string beve = sample_bytes("birds.beve");
  EXPECT_EQ(std::ranges::distance(docpeek::Records<Beve>(beve)), 3);

  std::vector<ErrorCode> codes;
  for (const AnyView record : docpeek::AnyRecords(
           Format::kBson, std::string_view(bson).substr(0, 20), 100)) {
    codes.push_back(record.error().code);
  }
  EXPECT_EQ(codes, (std::vector{ErrorCode::kOk, ErrorCode::kTruncated}));
}

TEST(Release100Core, IndexesReachChildren) {
  using Index = docpeek::Index<docpeek::AnyFormat>;
  for (const Format format : kThreeFormats) {
    SCOPED_TRACE(format);
    const std::string bytes = bytes_of_json(format, kHeron);
    const AnyView doc(format, bytes);
    const Index members = Index::build(doc).value();
    EXPECT_EQ(members.size(), 7U);
    EXPECT_EQ(json_of_view(members["count"]), "300");
    EXPECT_EQ(json_of_view(members[2]), "1.5");
    EXPECT_EQ(members.position_of("mass"), 2U);
    EXPECT_FALSE(members.position_of("absent").has_value());
    EXPECT_EQ(members[7].error().code, ErrorCode::kNotFound);

    const Index eggs = Index::build(doc["nest"]["eggs"]).value();
    const auto begin = Index::iterator(eggs.begin());
    const auto end = Index::const_iterator(eggs.end());
    EXPECT_FALSE(eggs.empty());
    ASSERT_EQ(end - begin, 2);
    EXPECT_EQ(json_of_view(begin[1]), "4");
  }
}

TEST(Release100Core, IndexesReachRecords) {
  using Index = docpeek::Index<Bson>;
  const std::string bytes = sample_bytes("birds.bson");
  const docpeek::Records<Bson> records(bytes);
  EXPECT_EQ(Index::build(records).value().size(), 3U);
  const Index by_id = Index::build(records, parsed_path("_id")).value();
  const AnyView wren = by_id["65f1a2b00000000000000002"];
  EXPECT_EQ(json_of_view(wren["name"]), R"("wren")");
  EXPECT_EQ(
      Index::build(records, parsed_path("name")).value().position_of("żuraw"),
      2U);
  EXPECT_EQ(
      Index::build(records, parsed_path("count")).value().position_of("12"),
      0U);
}

TEST(Release100Core, ValidateAppliesLimits) {
  using docpeek::Limits;
  static_assert(docpeek::kMaxDepth >= 1024);
  static_assert(Limits{}.max_depth == docpeek::kMaxDepth);
  static_assert(Limits{}.max_string_size == Limits::kUnlimited);
  static_assert(Limits{}.max_container_size == Limits::kUnlimited);
  static_assert(Limits{}.max_record_size == Limits::kUnlimited);
  for (const Format format : kThreeFormats) {
    SCOPED_TRACE(format);
    const std::string bytes = bytes_of_json(format, kHeron);
    const auto verdict = [&](const Limits& limits) {
      return docpeek::validate(AnyView(format, bytes), limits).error().code;
    };
    EXPECT_TRUE(docpeek::validate(AnyView(format, bytes)).ok());
    EXPECT_EQ(verdict({.max_depth = 3,
                       .max_string_size = 6,
                       .max_container_size = 7,
                       .max_record_size = bytes.size()}),
              ErrorCode::kOk);
    EXPECT_EQ(verdict({.max_depth = 2}), ErrorCode::kTooDeep);
    EXPECT_EQ(verdict({.max_string_size = 5}), ErrorCode::kTooLarge);
    EXPECT_EQ(verdict({.max_container_size = 6}), ErrorCode::kTooLarge);
    EXPECT_EQ(verdict({.max_record_size = bytes.size() - 1}),
              ErrorCode::kTooLarge);
  }
}

TEST(Release100Core, ValidateFindsDamageAndItsPath) {
  for (const Format format : kThreeFormats) {
    SCOPED_TRACE(format);
    std::string bytes = bytes_of_json(format, R"({"nest":["reeds"]})");
    const std::string longer = bytes + bytes;
    EXPECT_EQ(docpeek::validate(AnyView(format, longer)).error().code,
              ErrorCode::kTrailingBytes);

    bytes[bytes.find("reeds")] = '\xFF';
    const AnyView doc(format, bytes);
    const Error error = docpeek::validate(doc).error();
    EXPECT_EQ(error.code, ErrorCode::kInvalidUtf8);
    EXPECT_EQ(docpeek::path_at(doc, error.offset).to_string(), "nest[0]");
    const absl::Status status = docpeek::status_with_path(doc, error);
    EXPECT_TRUE(absl::IsDataLoss(status));
    EXPECT_NE(status.ToString().find("nest[0]"), std::string::npos);
  }
  const std::string bool_of_two = bytes_of_hex("090000000861000200");
  EXPECT_EQ(docpeek::validate(BsonView(bool_of_two)).error().code,
            ErrorCode::kMalformed);
}

TEST(Release100Core, MappedFilesGiveTheirBytes) {
  using docpeek::Access;
  static_assert(docpeek::MappedFileOptions{}.access == Access::kNormal);
  static_assert(!docpeek::MappedFileOptions{}.read_into_memory);
  const std::string path = sample_path("birds.bson");
  const std::string expected = sample_bytes("birds.bson");
  const auto expect_whole = [&](const absl::StatusOr<MappedFile>& file) {
    ASSERT_TRUE(file.ok()) << file.status();
    EXPECT_EQ(file->bytes(), expected);
    EXPECT_EQ(file->size(), expected.size());
  };
  expect_whole(MappedFile::open(std::filesystem::path(path)));
  expect_whole(MappedFile::open(std::filesystem::path(path),
                                {.read_into_memory = true}));
  MappedFile file;
  EXPECT_TRUE(file.bytes().empty());
  file = MappedFile::open(path).value();
  for (const Access access : {Access::kNormal, Access::kSequential,
                              Access::kRandom, Access::kWillNeed}) {
    expect_whole(
        MappedFile::open(path, {.access = access, .read_into_memory = false}));
    EXPECT_TRUE(file.advise(access).ok());
  }
  expect_whole(std::move(file));

  const int descriptor = ::open(path.c_str(), O_RDONLY);
  expect_whole(MappedFile::from_descriptor(descriptor));
  expect_whole(
      MappedFile::from_descriptor(descriptor, {.read_into_memory = true}));
  EXPECT_EQ(::close(descriptor), 0);
  EXPECT_TRUE(
      absl::IsNotFound(MappedFile::open(sample_path("absent")).status()));
}

}  // namespace
}  // namespace release_1_0_0::core
