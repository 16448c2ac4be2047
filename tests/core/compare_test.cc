// ==, compare() and the hash of views.

#include <compare>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string>
#include <unordered_set>
#include <vector>

#include "absl/hash/hash.h"
#include "docpeek/from_json.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

// The value that Extended JSON spells, stored in a format.
AnyView stored(Format format, const std::string& text) {
  return AnyView(format,
                 keep(from_json(format, R"({"v":)" + text + "}").value()))["v"];
}

AnyView digits(const std::string& text) { return stored(Format::kJsonb, text); }

TEST(Compare, FollowsMongoDbsOrderAcrossFormats) {
  // The values of a row are equal, and each row is below the next.
  const std::vector<std::vector<std::string>> rows = {
      {R"({"$minKey":1})"},
      {R"({"$undefined":true})"},
      {"null"},
      {R"({"$numberDouble":"NaN"})", R"({"$numberDecimal":"NaN"})"},
      {R"({"$numberDouble":"-Infinity"})", R"({"$numberDecimal":"-Inf"})"},
      {R"({"$numberDecimal":"-1E+400"})"},
      {"0", "-0.0", R"({"$numberDecimal":"0E-7"})"},
      {R"({"$numberDecimal":"0.1"})", R"({"$numberDecimal":"0.100"})"},
      {"0.1", "0.10000000000000001"},
      {"0.5", R"({"$numberDecimal":"0.50"})"},
      {"9007199254740992", "9007199254740992.0"},
      {"9007199254740993", R"({"$numberDecimal":"9007199254740993"})"},
      {"9.223372036854776e18", R"({"$numberDecimal":"9223372036854775808"})"},
      {R"("")"},
      {R"("a\n")", R"({"$symbol":"a\n"})"},
      {R"("é")"},
      {"{}"},
      {R"({"b":1})", R"({"b":1.0})"},
      {R"({"b":1,"a":1})"},
      {R"({"a":"text"})"},
      {"[]"},
      {"[1,2]", "[1.0,2]"},
      {"[1,2,0]"},
      {"[2]"},
      {R"(["s",1])", R"([{"$symbol":"s"},1])"},
      {R"({"$binary":{"base64":"/w==","subType":"80"}})"},
      {R"({"$binary":{"base64":"AAA=","subType":"00"}})"},
      {R"({"$uuid":"00000000-0000-0000-0000-000000000000"})",
       R"({"$binary":{"base64":"AAAAAAAAAAAAAAAAAAAAAA==","subType":"4"}})"},
      {R"({"$oid":"0000000000000000000000ff"})",
       R"({"$oid":"0000000000000000000000FF"})"},
      {R"({"$oid":"ff0000000000000000000000"})"},
      {"false"},
      {"true"},
      {R"({"$date":{"$numberLong":"-1"}})"},
      {R"({"$date":{"$numberLong":"0"}})",
       R"({"$date":"1970-01-01T01:00:00+01:00"})"},
      {R"({"$timestamp":{"t":1,"i":9}})", R"({"$timestamp":{"i":9,"t":1}})"},
      {R"({"$timestamp":{"t":4294967295,"i":0}})"},
      {R"({"$regularExpression":{"pattern":"a","options":"im"}})",
       R"({"$regularExpression":{"pattern":"a","options":"mi"}})"},
      {R"({"$dbPointer":{"$ref":"c","$id":{"$oid":"000000000000000000000000"}}})"},
      {R"({"$code":"f"})"},
      {R"({"$code":"f","$scope":{"x":1}})",
       R"({"$scope":{"x":1.0},"$code":"f"})"},
      {R"({"$code":"f","$scope":{"x":2}})"},
      {R"({"$maxKey":1})"}};
  struct Ranked {
    size_t row;
    AnyView value;
  };
  std::vector<Ranked> all;
  for (size_t row = 0; row < rows.size(); ++row) {
    for (const std::string& text : rows[row]) {
      for (const Format format : kAllFormats) {
        all.push_back({row, stored(format, text)});
      }
    }
  }
  std::unordered_set<AnyView> distinct;
  std::unordered_set<size_t> hashes;
  for (const Ranked& a : all) {
    distinct.insert(a.value);
    hashes.insert(absl::Hash<AnyView>()(a.value));
    for (const Ranked& b : all) {
      ASSERT_TRUE(compare(a.value, b.value) == (a.row <=> b.row) &&
                  (a.value == b.value) == (a.row == b.row))
          << json(a.value) << " and " << json(b.value);
    }
  }
  EXPECT_EQ(distinct.size(), rows.size());
  EXPECT_EQ(hashes.size(), rows.size());
}

TEST(Compare, TextThatNoDoublePrintsAsKeepsItsDigits) {
  EXPECT_TRUE(digits("9007199254740993.0") == 9007199254740993);
  EXPECT_TRUE(digits("3.141592653589793238") != 3.141592653589793);
  EXPECT_TRUE(digits("3.141592653589793238") ==
              *Decimal128::parse("3.141592653589793238"));
  EXPECT_TRUE(digits("1e400") == digits("10e399"));
  EXPECT_TRUE(digits("1e-400") != 0);
  EXPECT_TRUE(digits("5e-324") == std::numeric_limits<double>::denorm_min());
  EXPECT_EQ(*digits("9.223372036854776e18").get<uint64_t>(), uint64_t{1} << 63);
}

TEST(Compare, SeesThroughEachFormatsOwnEncodings) {
  EXPECT_TRUE(BeveView(keep(hex("14 08 01 02"))) == digits("[1,2]"));
  EXPECT_TRUE(BeveView(keep(hex("13 04 07 18"))) == digits(R"({"7":true})"));
  EXPECT_TRUE(BeveView(keep(hex("41 cdcccc3d"))) == 0.1F);
  EXPECT_TRUE(BeveView(keep(hex("41 cdcccc3d"))) != 0.1);
  EXPECT_TRUE(JsonbView(keep(jsonb_value(8, R"(\u0061)"))) == "a");
  EXPECT_TRUE(digits(R"("\ud800")") == digits(R"("\uD800")"));
  EXPECT_TRUE(digits(R"("\ud800")") != digits(R"("\ud801")"));
}

template <class F>
using CompareTest = FormatTest<F>;
TYPED_TEST_SUITE(CompareTest, Formats, FormatNames);

TYPED_TEST(CompareTest, WithCppValues) {
  const View<TypeParam> doc =
      this->open(R"({"n":3,"x":0.1,"s":"a\"b","t":true,"z":null})");
  EXPECT_TRUE(doc["n"] == 3 && 3.0 == doc["n"] && doc["n"] == uint8_t{3} &&
              doc["n"] != "3");
  EXPECT_TRUE(doc["x"] == 0.1 && doc["x"] != 0);
  EXPECT_TRUE(doc["s"] == "a\"b" && doc["s"] == std::string("a\"b") &&
              doc["s"] != "a");
  EXPECT_TRUE(doc["t"] == true);  // NOLINT(*-boolean-expr)
  EXPECT_TRUE(doc["n"] != true);  // NOLINT(*-boolean-expr)
  EXPECT_TRUE(doc["t"] != 1);
  EXPECT_TRUE(doc["z"] == nullptr && doc["z"] != 0 && doc["none"] != nullptr);
  const Format format = TypeParam::kFormat;
  EXPECT_TRUE(stored(format, R"({"$date":"1970-01-01T00:00:01Z"})") ==
              absl::FromUnixSeconds(1));
  EXPECT_TRUE(stored(format, R"({"$oid":"000000000000000000000000"})") ==
              ObjectId());
  EXPECT_TRUE(
      stored(format, R"({"$binary":{"base64":"YQ==","subType":"05"}})") ==
      Blob({5, "a"}));
}

TYPED_TEST(CompareTest, MissingValuesAreEqualAndLowest) {
  const View<TypeParam> doc = this->open(R"({"n":3})");
  EXPECT_TRUE(doc["a"] == doc["n"]["b"]);
  EXPECT_TRUE(std::is_lt(compare(doc["a"], digits(R"({"$minKey":1})"))));
  EXPECT_EQ(code(try_compare(doc["n"], doc["a"])), ErrorCode::kNotFound);
}

TYPED_TEST(CompareTest, DamageEqualsOnlyItself) {
  std::string bytes = this->bytes(R"({"a":{"x":"text"},"b":2})");
  const View<TypeParam> sound(keep(bytes));
  bytes[bytes.find("text") - (TypeParam::kFormat == Format::kBson ? 4 : 1)] =
      '\xBC';
  const View<TypeParam> damaged(keep(bytes));
  const View<TypeParam> again = damaged;
  EXPECT_TRUE(damaged == again);
  EXPECT_TRUE(damaged != View<TypeParam>(keep(bytes)));
  EXPECT_TRUE(std::is_lt(compare(damaged, sound)));
  EXPECT_EQ(try_compare(sound, damaged).error(), validate(damaged).error());
}

TYPED_TEST(CompareTest, StopsAtTheLimitOfDepth) {
  const Format format = TypeParam::kFormat;
  const JsonbView deepest(keep(nested(Format::kJsonb, kMaxDepth)));
  EXPECT_TRUE(AnyView(format, keep(nested(format, kMaxDepth))) == deepest);
  const AnyView deeper(format, keep(nested(format, kMaxDepth + 1)));
  EXPECT_EQ(code(try_compare(deeper, deepest)), ErrorCode::kTooDeep);
}

}  // namespace
}  // namespace docpeek::test
