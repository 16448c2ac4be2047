// The types that only BSON has, and its framing.

#include <array>
#include <chrono>
#include <cmath>
#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <string_view>

#include "gmock/gmock.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using ::testing::ElementsAre;

// The value "v" of a document, where it lies at byte 7 and is followed by "z".
constexpr size_t kValueOffset = 7;
BsonView document(uint8_t type, const std::string& payload) {
  return BsonView(keep(bson_document(bson_element(type, "v", payload) +
                                     bson_element(0x0A, "z", ""))));
}
BsonView value(uint8_t type, const std::string& payload) {
  return document(type, payload)["v"];
}

std::string binary(uint8_t subtype, const std::string& bytes) {
  return little_endian(bytes.size(), 4) + little_endian(subtype, 1) + bytes;
}
BsonView datetime(int64_t milliseconds) {
  return value(0x09, little_endian(static_cast<uint64_t>(milliseconds), 8));
}
BsonView decimal(uint64_t high, uint64_t low) {
  return value(0x13, little_endian(low, 8) + little_endian(high, 8));
}
std::string code_with_scope(const std::string& source,
                            const std::string& scope) {
  return little_endian(4 + bson_string(source).size() + scope.size(), 4) +
         bson_string(source) + scope;
}

TEST(Bson, ReadsSkipsAndPrintsEveryType) {
  struct Case {
    uint8_t tag;
    std::string payload;
    Type type;
    std::string relaxed;
    std::string plain;
  };
  const std::string id = hex("0102030405060708090a0bff");
  const std::string scope = encode(Format::kBson, R"({"x":1})");
  for (
      const Case& c : {
          Case{0x01, hex("000000000000f0ff"), Type::kFloat,
               R"({"$numberDouble":"-Infinity"})", "null"},
          Case{0x02, bson_string(hex("610062")), Type::kString, R"("a\u0000b")",
               R"("a\u0000b")"},
          Case{0x03, scope, Type::kObject, R"({"x":1})", R"({"x":1})"},
          Case{0x04, scope, Type::kArray, "[1]", "[1]"},
          Case{0x05, binary(0x80, "hi"), Type::kBinary,
               R"({"$binary":{"base64":"aGk=","subType":"80"}})", R"("aGk=")"},
          Case{0x06, "", Type::kUndefined, R"({"$undefined":true})", "null"},
          Case{0x07, id, Type::kObjectId,
               R"({"$oid":"0102030405060708090a0bff"})",
               R"("0102030405060708090a0bff")"},
          Case{0x08, hex("01"), Type::kBool, "true", "true"},
          Case{0x09, little_endian(1500, 8), Type::kDateTime,
               R"({"$date":"1970-01-01T00:00:01.500Z"})",
               R"("1970-01-01T00:00:01.500Z")"},
          Case{0x0A, "", Type::kNull, "null", "null"},
          Case{0x0B, hex("6100 786900"), Type::kRegex,
               R"({"$regularExpression":{"pattern":"a","options":"ix"}})",
               R"({"pattern":"a","options":"ix"})"},
          Case{
              0x0C, bson_string("c") + id, Type::kDbPointer,
              R"({"$dbPointer":{"$ref":"c","$id":{"$oid":"0102030405060708090a0bff"}}})",
              R"({"ref":"c","id":"0102030405060708090a0bff"})"},
          Case{0x0D, bson_string("f()"), Type::kCode, R"j({"$code":"f()"})j",
               R"j("f()")j"},
          Case{0x0E, bson_string("s"), Type::kSymbol, R"({"$symbol":"s"})",
               R"("s")"},
          Case{0x0F, code_with_scope("x", scope), Type::kCodeWithScope,
               R"({"$code":"x","$scope":{"x":1}})",
               R"({"code":"x","scope":{"x":1}})"},
          Case{0x10, hex("ffffffff"), Type::kInteger, "-1", "-1"},
          Case{0x11, hex("01000000 ffffffff"), Type::kTimestamp,
               R"({"$timestamp":{"t":4294967295,"i":1}})",
               R"({"t":4294967295,"i":1})"},
          Case{0x12, little_endian(5, 8), Type::kInteger, "5", "5"},
          Case{0x13, hex("9600000000000000 0000000000003c30"),
               Type::kDecimal128, R"({"$numberDecimal":"1.50"})", "1.50"},
          Case{0x7F, "", Type::kMaxKey, R"({"$maxKey":1})", R"("MaxKey")"},
          Case{0xFF, "", Type::kMinKey, R"({"$minKey":1})", R"("MinKey")"},
      }) {
    SCOPED_TRACE(c.relaxed);
    const BsonView doc = document(c.tag, c.payload);
    EXPECT_EQ(doc["v"].type(), c.type);
    EXPECT_TRUE(doc["z"].is_null());
    EXPECT_EQ(doc["v"].raw()->tag, c.tag);
    EXPECT_EQ(doc["v"].raw()->payload, c.payload);
    EXPECT_EQ(json(doc), R"({"v":)" + c.relaxed + R"(,"z":null})");
    EXPECT_EQ(json(doc["v"], {.mode = JsonMode::kPlain}), c.plain);
  }
}

TEST(Bson, TypedAccess) {
  const std::string id = hex("5c8eccc1caa187d17ca6ed16");
  const ObjectId parsed = *ObjectId::parse("5C8ECCC1caa187d17ca6ed16");
  EXPECT_EQ(*value(0x07, id).get<ObjectId>(), parsed);
  EXPECT_EQ(parsed.time(), absl::FromUnixSeconds(0x5c8eccc1));
  EXPECT_EQ(*value(0x11, hex("01000000 02000000")).get<Timestamp>(),
            (Timestamp{.seconds = 2, .increment = 1}));
  EXPECT_EQ(*value(0x0B, hex("6100 786900")).get<Regex>(), (Regex{"a", "xi"}));
  EXPECT_EQ(*value(0x0C, bson_string("c") + id).get<DbPointer>(),
            (DbPointer{"c", parsed}));
  EXPECT_EQ(value(0x0D, bson_string("f")).get<Code>()->source, "f");
  EXPECT_EQ(*value(0x0E, bson_string("s")).get<std::string_view>(), "s");
  const CodeWithScope scoped =
      *value(0x0F, code_with_scope("f", encode(Format::kBson, R"({"x":1})")))
           .get<CodeWithScope>();
  EXPECT_EQ(scoped.source, "f");
  EXPECT_EQ(*scoped.scope["x"].get<int>(), 1);
}

template <class... T>
void expect_wrong_type(BsonView view) {
  EXPECT_THAT((std::array{code(view.get<T>())...}),
              testing::Each(ErrorCode::kWrongType));
}

TEST(Bson, TypedAccessChecksTheType) {
  expect_wrong_type<ObjectId, Uuid, Decimal128, DateTime, absl::Time,
                    std::chrono::sys_seconds, Timestamp, Binary, Regex, Code,
                    CodeWithScope, DbPointer, Matrix, Variant>(
      value(0x12, little_endian(1, 8)));
  expect_wrong_type<int64_t, double, std::string>(datetime(1));
}

TEST(Bson, DateTimes) {
  using std::chrono::milliseconds;
  using std::chrono::sys_time;
  EXPECT_EQ(datetime(-1).get<DateTime>()->milliseconds, -1);
  EXPECT_EQ(*datetime(-1).get<absl::Time>(),
            absl::UnixEpoch() - absl::Milliseconds(1));
  EXPECT_EQ(datetime(-1)
                .get<std::chrono::system_clock::time_point>()
                ->time_since_epoch(),
            milliseconds(-1));
  EXPECT_EQ(datetime(2000)
                .get<std::chrono::sys_seconds>()
                ->time_since_epoch()
                .count(),
            2);
  EXPECT_EQ(code(datetime(2001).get<std::chrono::sys_seconds>()),
            ErrorCode::kOutOfRange);
  const BsonView last = datetime(std::numeric_limits<int64_t>::max());
  EXPECT_EQ(*last.get<sys_time<milliseconds>>(), sys_time<milliseconds>::max());
  EXPECT_EQ(code(last.get<sys_time<std::chrono::nanoseconds>>()),
            ErrorCode::kOutOfRange);
}

TEST(Bson, DatesAtTheEdges) {
  const ToJsonOptions plain{.mode = JsonMode::kPlain};
  EXPECT_EQ(json(datetime(-1)), R"({"$date":{"$numberLong":"-1"}})");
  EXPECT_EQ(json(datetime(-1), plain), R"("1969-12-31T23:59:59.999Z")");
  EXPECT_EQ(json(datetime(253402300799999)),
            R"({"$date":"9999-12-31T23:59:59.999Z"})");
  EXPECT_EQ(json(datetime(253402300800000), plain),
            R"("+010000-01-01T00:00:00Z")");
  EXPECT_EQ(json(datetime(-62167219200001), plain),
            R"("-000001-12-31T23:59:59.999Z")");
  EXPECT_EQ(json(datetime(std::numeric_limits<int64_t>::min()), plain),
            R"("-292275055-05-16T16:47:04.192Z")");
}

TEST(Bson, Binary) {
  const BsonView plain = value(0x05, binary(0x80, "abc"));
  EXPECT_EQ(*plain.get<Binary>(), (Binary{0x80, "abc"}));
  EXPECT_EQ(*plain.size(), 3);
  EXPECT_THAT(*plain.get<std::span<const uint8_t>>(),
              ElementsAre('a', 'b', 'c'));
  const std::string old = binary(2, little_endian(2, 4) + "ab");
  EXPECT_EQ(*value(0x05, old).get<Binary>(), (Binary{2, "ab"}));
  EXPECT_EQ(value(0x05, old).raw()->payload, old);
}

TEST(Bson, Uuids) {
  const std::string bytes = hex("73ffd26444b34c6990e8e7d1dfc035d4");
  const Uuid uuid = *value(0x05, binary(4, bytes)).get<Uuid>();
  EXPECT_EQ(uuid.to_string(), "73ffd264-44b3-4c69-90e8-e7d1dfc035d4");
  EXPECT_EQ(*Uuid::parse("73FFD264-44B3-4c69-90e8-e7d1dfc035d4"), uuid);
  EXPECT_EQ(code(value(0x05, binary(3, bytes)).get<Uuid>()),
            ErrorCode::kWrongType);
  EXPECT_EQ(code(value(0x05, binary(4, "short")).get<Uuid>()),
            ErrorCode::kMalformed);
  for (const char* bad : {"", "73ffd26444b34c6990e8e7d1dfc035d4",
                          "73ffd264-44b3-4c69-90e8-e7d1dfc035dg",
                          "73ffd2644-4b3-4c69-90e8-e7d1dfc035d4"}) {
    EXPECT_FALSE(Uuid::parse(bad).ok()) << bad;
    EXPECT_FALSE(ObjectId::parse(bad).ok()) << bad;
  }
}

TEST(Bson, Vectors) {
  const auto vector = [](std::string_view digits) {
    return value(0x05, binary(9, hex(digits))).as_vector();
  };
  EXPECT_EQ(json(vector("03 00 7f80")), "[127,-128]");
  EXPECT_EQ(json(vector("10 05 a060")),
            "[true,false,true,false,false,false,false,false,false,true,true]");
  EXPECT_EQ(json(vector("27 00")), "[]");
  const BsonView floats = vector("27 00 0000c03f 000020c0");
  EXPECT_EQ(*floats[1].get<float>(), -2.5F);
  EXPECT_THAT(floats.get<UnalignedSpan<float>>()->to_vector(),
              ElementsAre(1.5F, -2.5F));
  EXPECT_EQ(code(floats[0].raw()), ErrorCode::kNoBytes);
  for (const char* bad :
       {"", "03", "03 01 00", "27 00 000000", "10 08 00", "10 01", "42 00"}) {
    EXPECT_EQ(vector(bad).error(), (Error{ErrorCode::kMalformed, kValueOffset}))
        << bad;
  }
  EXPECT_EQ(code(value(0x05, binary(0, hex("0300"))).as_vector()),
            ErrorCode::kWrongType);
}

TEST(Bson, Decimals) {
  const auto text = [](uint64_t high, uint64_t low) {
    return decimal(high, low).get<Decimal128>()->to_string();
  };
  EXPECT_EQ(text(0xB040000000000000, 0), "-0");
  EXPECT_EQ(text(0x3046000000000000, 1), "1E+3");
  EXPECT_EQ(text(0x3034000000000000, 1), "0.000001");
  EXPECT_EQ(text(0x3032000000000000, 1), "1E-7");
  EXPECT_EQ(text(0x5FFFED09BEAD87C0, 0x378D8E63FFFFFFFF),
            "9.999999999999999999999999999999999E+6144");
  EXPECT_EQ(text(0x3041ED09BEAD87C0, 0x378D8E6400000000),
            "0");  // 10^34 is too large.
  EXPECT_EQ(text(0xF800000000000000, 0), "-Infinity");
  EXPECT_EQ(text(0xFC00000000000000, 9), "NaN");

  EXPECT_EQ(*decimal(0xB03C000000000000, 300).get<int>(), -3);
  EXPECT_EQ(code(decimal(0x303C000000000000, 150).get<int>()),
            ErrorCode::kOutOfRange);
  EXPECT_EQ(*decimal(0x303E000000000000, 1).get<double>(), 0.1);
  EXPECT_EQ(*decimal(0, 1).get<double>(), 0.0);
  EXPECT_EQ(code(decimal(0x380E000000000000, 9).get<double>()),
            ErrorCode::kOutOfRange);  // 9E+999
  EXPECT_TRUE(std::isnan(*decimal(0x7C00000000000000, 0).get<double>()));
  EXPECT_EQ(json(decimal(0x7800000000000000, 0), {.mode = JsonMode::kPlain}),
            "null");
}

TEST(Bson, ArraysGoByPosition) {
  const BsonView array =
      value(0x04, encode(Format::kBson, R"({"7":"a","":"b","7":"c"})"));
  EXPECT_EQ(json(array[2]), R"("c")");
  EXPECT_EQ(json(array), R"(["a","b","c"])");
}

TEST(Bson, BlamesTheDamagedValue) {
  const Error at_value{ErrorCode::kMalformed, kValueOffset};
  EXPECT_EQ(value(0x08, hex("02")).error(), at_value);
  EXPECT_EQ(value(0x02, hex("00000000")).error(), at_value);
  EXPECT_EQ(value(0x02, hex("ffffffff 00")).error(), at_value);
  EXPECT_EQ(value(0x02, hex("02000000 6161")).error(), at_value);
  EXPECT_EQ(value(0x03, hex("04000000")).error(), at_value);
  EXPECT_EQ(value(0x03, hex("09000000 00")).error(), at_value);
  EXPECT_EQ(value(0x05, hex("fbffffff 00")).error(), at_value);
  EXPECT_EQ(value(0x05, binary(2, little_endian(3, 4) + "ab")).error(),
            at_value);
  EXPECT_EQ(value(0x0F, hex("0f000000 01000000 00 0500000000")).error(),
            at_value);
  EXPECT_EQ(value(0x12, hex("01")).error(), at_value);
  EXPECT_EQ(value(0x14, "").error(), (Error{ErrorCode::kMalformed, 4}));
  EXPECT_EQ(document(0x00, "")["z"].error(), (Error{ErrorCode::kMalformed, 4}));
  EXPECT_EQ(BsonView(keep(bson_document(hex("0a 6162"))))["ab"].error(),
            (Error{ErrorCode::kMalformed, 5}));
}

TEST(Bson, TellsACutDocumentFromAMalformedOne) {
  EXPECT_EQ(code(BsonView(keep(hex("050000")))), ErrorCode::kTruncated);
  EXPECT_EQ(code(BsonView(keep(hex("06000000 00")))), ErrorCode::kTruncated);
  EXPECT_EQ(code(BsonView(keep(hex("05000000 01")))), ErrorCode::kMalformed);
  EXPECT_EQ(code(BsonView(keep(hex("ffffffff 00")))), ErrorCode::kMalformed);
  EXPECT_EQ(BsonView(keep(hex("05000000 00 00"))).error(),
            (Error{ErrorCode::kTrailingBytes, 5}));
}

}  // namespace
}  // namespace docpeek::test
