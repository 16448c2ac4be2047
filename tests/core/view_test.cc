// What views do alike in every format.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <limits>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "gmock/gmock.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using ::testing::ElementsAre;

static_assert(std::is_constructible_v<BsonView, const std::string&>);
static_assert(std::is_constructible_v<BsonView, std::vector<uint8_t>&>);
static_assert(std::is_constructible_v<BsonView, std::array<std::byte, 5>&>);
static_assert(std::is_constructible_v<BsonView, std::span<const std::byte>>);
static_assert(std::is_constructible_v<BsonView, absl::Span<const uint8_t>>);
static_assert(std::is_constructible_v<BsonView, absl::string_view>);
static_assert(!std::is_constructible_v<BsonView, std::string>);
static_assert(!std::is_constructible_v<BsonView, const std::string>);
static_assert(!std::is_constructible_v<BsonView, std::vector<uint8_t>>);
static_assert(!std::is_constructible_v<BsonView, std::array<char, 5>>);
static_assert(!std::is_constructible_v<BsonView, const char*>);
static_assert(!std::is_constructible_v<BsonView, std::vector<int>&>);
static_assert(!std::is_constructible_v<AnyView, Format, std::string>);
static_assert(!std::is_constructible_v<Records<Bson>, std::string>);
static_assert(!std::is_constructible_v<BsonView, JsonbView>);

template <class R>
concept ForwardView = std::ranges::forward_range<R> && std::ranges::view<R> &&
                      std::ranges::borrowed_range<R>;
static_assert(ForwardView<decltype(BsonView().elements())>);
static_assert(ForwardView<decltype(AnyView().members())>);
static_assert(ForwardView<Records<Beve>>);

template <class F>
using ViewTest = FormatTest<F>;
TYPED_TEST_SUITE(ViewTest, Formats, FormatNames);

// Lets typed tests write get<T>(view) without the `template` keyword.
template <class T>
Result<T> get(AnyView view) {
  return view.get<T>();
}

TYPED_TEST(ViewTest, ChainsLookupsWithoutCopying) {
  const std::string bytes =
      this->bytes(R"({"n":1,"user":{"tags":["a","b"],"name":"heron"}})");
  const View<TypeParam> doc(bytes);
  const std::string_view name = *get<std::string_view>(doc["user"]["name"]);
  EXPECT_EQ(name, "heron");
  EXPECT_EQ(static_cast<const void*>(name.data()),
            bytes.data() + bytes.find("heron"));
  EXPECT_EQ(*get<std::string>(doc["user"]["tags"][1]), "b");
  EXPECT_EQ(*get<absl::string_view>(doc["user"]["name"]), "heron");
  EXPECT_TRUE(doc.error().ok());
}

TYPED_TEST(ViewTest, TakesAnyStringOrIntegerAsSubscript) {
  const auto doc = this->open(R"({"a":[7],"":8})");
  const char* const pointer = "a";
  EXPECT_EQ(json(doc[pointer][0]), "7");
  EXPECT_EQ(json(doc[std::string("a")][size_t{0}]), "7");
  EXPECT_EQ(json(doc[std::string_view("ab", 1)][int8_t{0}]), "7");
  EXPECT_EQ(json(doc[absl::string_view("a")][absl::int128(0)]), "7");
  EXPECT_EQ(json(doc[std::string_view()]), "8");
}

TYPED_TEST(ViewTest, TellsTypes) {
  const auto values = this->open(R"({"v":[null,true,1,1.5,"s",[],{}]})")["v"];
  std::vector<Type> types;
  for (const auto value : values.elements()) types.push_back(value.type());
  EXPECT_THAT(
      types, ElementsAre(Type::kNull, Type::kBool, Type::kInteger, Type::kFloat,
                         Type::kString, Type::kArray, Type::kObject));
  EXPECT_TRUE(values[0].is_null() && values[1].is_bool() &&
              values[2].is_integer());
  EXPECT_TRUE(values[3].is_float() && values[3].is_number() &&
              values[4].is_string());
  EXPECT_TRUE(values[5].is_array() && values[6].is_object());
  EXPECT_EQ(values[7].type(), Type::kNone);
  EXPECT_FALSE(values[7].is_null());
}

TYPED_TEST(ViewTest, CarriesTheFirstErrorDownAChain) {
  const auto doc = this->open(R"({"null":null,"n":1,"list":[1],"object":{}})");
  const Error missing = doc["object"]["x"].error();
  EXPECT_EQ(missing, (Error{ErrorCode::kNotFound, doc["object"].offset()}));
  EXPECT_EQ(get<int>(doc["object"]["x"]["y"][0]).error(), missing);
  EXPECT_EQ(doc["object"]["x"].size().error(), missing);
  EXPECT_EQ(doc["object"]["x"].raw().error(), missing);
  EXPECT_EQ(doc["object"]["x"].byte_size().error(), missing);

  EXPECT_EQ(code(doc["null"]["x"]), ErrorCode::kNull);
  EXPECT_EQ(code(get<int>(doc["null"])), ErrorCode::kNull);
  EXPECT_EQ(code(doc["n"]["x"]), ErrorCode::kWrongType);
  EXPECT_EQ(code(doc["list"]["0"]), ErrorCode::kWrongType);
  EXPECT_EQ(code(doc[0]), ErrorCode::kWrongType);
  EXPECT_EQ(code(get<bool>(doc["n"])), ErrorCode::kWrongType);
  EXPECT_EQ(code(get<std::string>(doc["n"])), ErrorCode::kWrongType);
  EXPECT_EQ(code(doc["list"][1]), ErrorCode::kNotFound);
  EXPECT_EQ(code(doc["list"][-1]), ErrorCode::kNotFound);
  EXPECT_EQ(code(doc["list"][std::numeric_limits<uint64_t>::max()]),
            ErrorCode::kNotFound);
  EXPECT_EQ(code(View<TypeParam>()["x"]), ErrorCode::kNotFound);
}

TYPED_TEST(ViewTest, MatchesWholeKeysOfEveryLength) {
  for (size_t length = 1; length <= 70; ++length) {
    const std::string key(length, 'k');
    std::string text = "{\"" + key + "k\":0,\"" + key.substr(1) + "\":0,";
    for (size_t i = 0; i < length; ++i) {
      text += '"' + std::string(key).replace(i, 1, "x") + "\":0,";
    }
    text += '"' + key + "\":null}";
    EXPECT_TRUE(this->open(text)[key].is_null()) << length;
  }
  const auto doc = this->open(R"({"a":1})");
  EXPECT_EQ(code(doc[std::string_view("a\0", 2)]), ErrorCode::kNotFound);
}

TYPED_TEST(ViewTest, FirstDuplicateWinsAndIterationShowsAll) {
  const auto doc = this->open(R"({"a":1,"b":2,"a":3})");
  EXPECT_EQ(json(doc["a"]), "1");
  std::string seen;
  std::string scratch;
  for (const auto [key, value] : doc.members()) {
    seen += std::string(*key.text(scratch)) + json(value);
  }
  EXPECT_EQ(seen, "a1b2a3");
}

TYPED_TEST(ViewTest, ComparesKeys) {
  const auto members = this->open(R"({"a\n":1,"1":2,"a\n":3})").members();
  const Key first = members.begin()->key;
  const Key second = std::next(members.begin())->key;
  EXPECT_TRUE(first == "a\n" && std::string("a\n") == first && first != "a");
  EXPECT_TRUE(second == "1" && second != 1);
  EXPECT_TRUE(first != second && first == std::next(members.begin(), 2)->key);
  EXPECT_EQ(*first.get<std::string>(), "a\n");
  EXPECT_EQ(code(second.get<int>()), ErrorCode::kWrongType);
}

TYPED_TEST(ViewTest, Contains) {
  const auto doc = this->open(R"({"null":null,"list":[1]})");
  EXPECT_TRUE(doc.contains("null"));
  EXPECT_TRUE(doc["list"].contains(0));
  for (const Presence& absent :
       {doc.contains("x"), doc["list"].contains(1), doc["x"].contains("y")}) {
    EXPECT_FALSE(absent);
    EXPECT_TRUE(absent.ok());
  }
}

TYPED_TEST(ViewTest, Sizes) {
  const auto doc =
      this->open(R"({"list":[1,[2,3],{}],"none":[],"text":"é\n","n":1})");
  EXPECT_EQ(*doc.size(), 4);
  EXPECT_EQ(*doc["list"].size(), 3);
  EXPECT_EQ(*doc["none"].size(), 0);
  EXPECT_EQ(*doc["text"].size(), 3);
  EXPECT_EQ(code(doc["n"].size()), ErrorCode::kWrongType);
}

TYPED_TEST(ViewTest, OffsetAndByteSizeFrameAValue) {
  const std::string bytes =
      this->bytes(R"({"a":1,"b":{"c":[true,"x"]},"d":2})");
  const auto value = View<TypeParam>(bytes)["b"];
  EXPECT_EQ(bytes.substr(value.offset(), *value.byte_size()),
            this->bytes(R"({"c":[true,"x"]})"));
}

TYPED_TEST(ViewTest, ChecksTheRangeOfIntegers) {
  const auto doc = this->open(
      R"({"a":255,"b":256,"c":-1,"min":-9223372036854775808,"max":9223372036854775807})");
  EXPECT_EQ(*get<uint8_t>(doc["a"]), 255);
  EXPECT_EQ(get<uint8_t>(doc["b"]).error(),
            (Error{ErrorCode::kOutOfRange, doc["b"].offset()}));
  EXPECT_EQ(code(get<int8_t>(doc["a"])), ErrorCode::kOutOfRange);
  EXPECT_EQ(code(get<uint64_t>(doc["c"])), ErrorCode::kOutOfRange);
  EXPECT_EQ(code(get<absl::uint128>(doc["c"])), ErrorCode::kOutOfRange);
  EXPECT_EQ(*get<int64_t>(doc["min"]), std::numeric_limits<int64_t>::min());
  EXPECT_EQ(*get<absl::int128>(doc["min"]),
            std::numeric_limits<int64_t>::min());
  EXPECT_EQ(*get<int64_t>(doc["max"]), std::numeric_limits<int64_t>::max());
  EXPECT_EQ(code(get<int32_t>(doc["max"])), ErrorCode::kOutOfRange);
}

TYPED_TEST(ViewTest, ConvertsBetweenFloatsAndIntegers) {
  const auto v = this->open(
      R"({"v":[3.0,2.5,-0.0,1e19,1e300,9007199254740993,1e-300,0.1]})")["v"];
  EXPECT_EQ(*get<int>(v[0]), 3);
  EXPECT_EQ(code(get<int>(v[1])), ErrorCode::kOutOfRange);
  EXPECT_EQ(*get<unsigned>(v[2]), 0);
  EXPECT_EQ(*get<uint64_t>(v[3]), 10'000'000'000'000'000'000U);
  EXPECT_EQ(code(get<int64_t>(v[3])), ErrorCode::kOutOfRange);
  EXPECT_EQ(code(get<absl::uint128>(v[4])), ErrorCode::kOutOfRange);
  EXPECT_EQ(code(get<float>(v[4])), ErrorCode::kOutOfRange);
  EXPECT_EQ(*get<double>(v[5]), 9007199254740992.0);
  EXPECT_EQ(*get<float>(v[6]), 0.0F);
  EXPECT_EQ(code(get<int>(v[6])), ErrorCode::kOutOfRange);
  EXPECT_EQ(*get<float>(v[7]), 0.1F);
}

TYPED_TEST(ViewTest, RangesWorkWithTheStandardLibrary) {
  const auto list = this->open(R"({"v":[1,[2],3,"x"]})")["v"].elements();
  EXPECT_EQ(std::ranges::distance(list), 4);
  EXPECT_EQ(std::ranges::count_if(list, &View<TypeParam>::is_integer), 2);
  EXPECT_EQ(json(*std::ranges::find_if(list, &View<TypeParam>::is_string)),
            "\"x\"");
  EXPECT_EQ(std::vector(list.begin(), list.end()).size(), 4);
  auto it = list.begin();
  const auto before = it++;
  EXPECT_EQ(json(*before) + json(*it), "1[2]");
  EXPECT_TRUE(this->open("{}").members().empty());
}

TYPED_TEST(ViewTest, IteratingTheWrongTypeYieldsOneError) {
  const auto doc = this->open(R"({"n":1})");
  std::vector<ErrorCode> codes;
  for (const auto element : doc.elements()) codes.push_back(code(element));
  for (const auto [key, value] : doc["missing"].members()) {
    codes.push_back(code(key));
    codes.push_back(code(value));
  }
  EXPECT_THAT(codes, ElementsAre(ErrorCode::kWrongType, ErrorCode::kNotFound,
                                 ErrorCode::kNotFound));
}

TYPED_TEST(ViewTest, DamageIsNeverAbsence) {
  std::string bytes = this->bytes(R"({"a":1,"bad":"text","z":2})");
  // The byte before the text is, or ends, its length in every format.
  bytes[bytes.find("text") - 1] =
      TypeParam::kFormat == Format::kJsonb ? '\xB7' : '\x7C';
  const View<TypeParam> doc(keep(bytes));
  EXPECT_EQ(json(doc["a"]), "1");
  const Error damage = doc["z"].error();
  EXPECT_EQ(damage.status().code(), absl::StatusCode::kDataLoss);
  EXPECT_EQ(doc["missing"].error(), damage);
  EXPECT_EQ(doc.contains("z").error(), damage);
  std::vector<Error> errors;
  for (auto& [key, value] : doc.members()) errors.push_back(value.error());
  EXPECT_THAT(errors, ElementsAre(Error(), damage));
}

TYPED_TEST(ViewTest, RefusesEmptyAndTrailingBytes) {
  EXPECT_EQ(View<TypeParam>(std::string_view()).error(),
            (Error{ErrorCode::kTruncated, 0}));
  const std::string one = this->bytes(R"({"a":1})");
  EXPECT_THAT(json(View<TypeParam>(keep(one + one))),
              testing::AllOf(testing::HasSubstr("trailing bytes at byte " +
                                                std::to_string(one.size())),
                             testing::HasSubstr("Records")));
}

TYPED_TEST(ViewTest, AnyViewChoosesAtRunTime) {
  const AnyView doc(TypeParam::kFormat,
                    keep(this->bytes(R"({"a":[1,{"b":2}]})")));
  EXPECT_EQ(doc.format(), TypeParam::kFormat);
  EXPECT_EQ(json(doc["a"][1]["b"]), "2");
  EXPECT_EQ(*doc["a"].size(), 2);
  EXPECT_EQ(std::ranges::distance(doc["a"].elements()), 2);
  EXPECT_TRUE(doc.members().begin()->key == "a");
  EXPECT_TRUE(doc.raw().ok());
  EXPECT_TRUE(doc["missing"].visit([]<class F>(View<F> view) {
    return std::is_same_v<F, TypeParam> && !view.ok();
  }));
}

}  // namespace
}  // namespace docpeek::test
