// The short ways to ask a view: ranges, keys, paths as text, own bytes, and
// equivalent().

#include <ranges>
#include <string>
#include <string_view>

#include "docpeek/from_json.h"
#include "gmock/gmock.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

template <class F>
using IdiomsTest = FormatTest<F>;
TYPED_TEST_SUITE(IdiomsTest, Formats, FormatNames);

// Each item as << prints it, or its error's code, with a space after each.
std::string listed(const std::ranges::forward_range auto& range) {
  std::string all;
  for (const auto& item : range) {
    all += item.ok() ? testing::PrintToString(item)
                     : std::string(to_string(code(item)));
    all += ' ';
  }
  return all;
}

template <class F>
void expect_optional_ranges(const View<F>& doc) {
  EXPECT_EQ(listed(doc["xs"].elements_or_empty()), "1 2 ");
  EXPECT_EQ(listed(doc["o"].members_or_empty() | std::views::keys), "k ");
  for (const View<F> missing :
       {doc["none"], doc["z"], doc["z"]["a"], doc["xs"]["a"], View<F>()}) {
    EXPECT_TRUE(missing.elements_or_empty().empty());
    EXPECT_TRUE(missing.members_or_empty().empty());
  }
  EXPECT_EQ(listed(doc["o"].elements_or_empty()), "wrong type ");
  EXPECT_EQ(listed(doc["xs"].members_or_empty() | std::views::values),
            "wrong type ");
}

TYPED_TEST(IdiomsTest, ARangeMayBeEmptyForAMissingValue) {
  const View<TypeParam> doc =
      this->open(R"({"xs":[1,2],"o":{"k":3},"z":null})");
  expect_optional_ranges(doc);
  expect_optional_ranges(AnyView(doc));
}

TYPED_TEST(IdiomsTest, SuchARangeStillReportsDamage) {
  const std::string whole = this->bytes(R"({"a":"text","xs":[1]})");
  const View<TypeParam> cut(keep(whole.substr(0, 7)));
  EXPECT_EQ(listed(cut["xs"].elements_or_empty()), "truncated ");
  EXPECT_EQ(listed(cut["xs"].members_or_empty() | std::views::keys),
            "truncated ");
}

TYPED_TEST(IdiomsTest, MembersGiveTheirKeysAndValues) {
  const View<TypeParam> doc = this->open(R"({"a":1,"b\n":2,"c":3})");
  EXPECT_EQ(listed(doc.members() | std::views::keys), "a b\n c ");
  EXPECT_EQ(listed(doc.members() | std::views::values | std::views::take(2)),
            "1 2 ");
}

TEST(Keys, ReportADamagedValue) {
  const BsonView doc(keep(bson_document(bson_element(0x08, "a", "\x01") +
                                        bson_element(0x08, "b", "\x02"))));
  EXPECT_EQ(listed(doc.members() | std::views::keys), "a malformed ");
}

TYPED_TEST(IdiomsTest, AKeyOfAnyDocumentLooksUpAMember) {
  const View<TypeParam> doc = this->open(R"({"a":1,"b\n":2,"-7":3,"k":"a"})");
  for (const Format format : kAllFormats) {
    const AnyView other(format, keep(encode(format, R"({"b\n":0,"x":0})")));
    auto member = other.members().begin();
    EXPECT_EQ(doc[member->key], 2);
    EXPECT_FALSE(doc.contains((++member)->key));
    EXPECT_EQ(doc[other["none"].members().begin()->key].format(), doc.format());
  }
  const BeveView numbered(keep(hex("0b 04 f9 18")));  // {-7: true}
  EXPECT_EQ(doc[numbered.members().begin()->key], 3);
  EXPECT_EQ(code(doc[BsonView(keep("x")).members().begin()->key]),
            ErrorCode::kTruncated);
  EXPECT_EQ(doc[doc["k"].template get<Text>().value()], 1);
}

TYPED_TEST(IdiomsTest, ATextFallsBackOnAnyString) {
  const AnyView doc = this->open(R"({"a":"x\n"})");
  EXPECT_EQ(doc["a"].get<Text>().value_or(""), "x\n");
  const Result<Text> missing = doc["b"].get<Text>();
  const Text copied = missing.value_or(std::string(50, 'y'));
  EXPECT_EQ(copied, std::string(50, 'y'));
  EXPECT_EQ(missing.value_or(std::string_view("z")), "z");
  EXPECT_EQ(doc["b"].get<Text>().value_or(""), "");
}

TYPED_TEST(IdiomsTest, APathMayBeText) {
  const AnyView doc = this->open(R"({"u":{"t":[5,6],"a.b":7,"~/\n":8}})");
  EXPECT_EQ(doc.at("u.t[1]"), 6);
  EXPECT_EQ(doc.at(std::string("/u/t/0")), 5);
  EXPECT_EQ(doc.at("u['a.b']"), 7);
  EXPECT_EQ(doc.at(R"(u["~\/\n"])"), 8);
  EXPECT_EQ(doc.at("/u/~0~1\n"), 8);
  EXPECT_EQ(doc.at(""), doc);
  EXPECT_EQ(code(doc.at("u.t[2]")), ErrorCode::kNotFound);
  for (const char* bad : {"u..t", "none.x[", "u.t[*]", "/u/~2"}) {
    EXPECT_EQ(code(doc.at(bad)), ErrorCode::kBadPath) << bad;
    EXPECT_FALSE(doc.at(bad).elements_or_empty().empty());
  }
}

TYPED_TEST(IdiomsTest, AnErrorMayNameItsPath) {
  const AnyView doc = this->open(R"({"user":{"age":"old","ok":false}})");
  EXPECT_EQ(doc.get_at<std::string>("user.age").value(), "old");
  EXPECT_EQ(doc.get_at<bool>(*Path::parse("user.ok")).value(), false);
  const absl::Status status = doc.get_at<int>("user.age").status();
  const size_t offset = doc["user"]["age"].offset();
  EXPECT_EQ(status.message(), "user.age: wrong type at byte " +
                                  std::to_string(offset) +
                                  ": expected a number");
  EXPECT_EQ(error_offset(status), offset);
  EXPECT_EQ(doc.get_at<int>(*Path::parse("/user/age")).status(), status);
  EXPECT_EQ(doc.get_at<int>("a..b").status().message(),
            "\"a..b\": bad path at column 3: expected a key");
  EXPECT_THAT([&] { return doc.get_at<int>("user.nmae").value(); },
              testing::ThrowsMessage<absl::BadStatusOrAccess>(
                  testing::HasSubstr("user.nmae: not found")));
}

TYPED_TEST(IdiomsTest, ASubdocumentHasItsOwnBytes) {
  const std::string text = R"({"o":{"k":[1,{}]},"xs":[7],"s":"x"})";
  const View<TypeParam> doc = this->open(text);
  EXPECT_EQ(doc.bytes(), this->bytes(text));
  EXPECT_EQ(doc["o"].bytes(), this->bytes(R"({"k":[1,{}]})"));
  EXPECT_EQ(AnyView(doc)["o"]["k"][1].bytes(), this->bytes("{}"));
  EXPECT_EQ(code(doc["none"].bytes()), ErrorCode::kNotFound);
  if constexpr (TypeParam::kFormat == Format::kBson) {
    EXPECT_EQ(doc["xs"].bytes(), this->bytes(R"({"0":7})"));
    EXPECT_EQ(code(doc["s"].bytes()), ErrorCode::kNoBytes);
  } else {
    EXPECT_EQ(doc["xs"].bytes(), this->bytes("[7]"));
    EXPECT_EQ(doc["s"].bytes(), this->bytes(R"("x")"));
  }
}

TEST(OwnBytes, AreLackingInATypedArraysElement) {
  const BeveView array(keep(hex("14 08 01 02")));
  EXPECT_EQ(array.bytes(), hex("14 08 01 02"));
  EXPECT_EQ(code(array[0].bytes()), ErrorCode::kNoBytes);
}

TYPED_TEST(IdiomsTest, EquivalenceIgnoresOnlyTheOrderOfMembers) {
  const auto same = [](std::string_view a, std::string_view b) {
    // With these keys around them the two are never equal, only equivalent.
    const std::string left =
        from_json<TypeParam>(R"({"p":0,"q":)" + std::string(a) + "}").value();
    int count = 0;
    for (const Format format : kAllFormats) {
      const std::string right =
          from_json(format, R"({"q":)" + std::string(b) + R"(,"p":0})").value();
      count += equivalent(View<TypeParam>(left), AnyView(format, right));
      count += equivalent(AnyView(format, right), View<TypeParam>(left));
    }
    EXPECT_TRUE(count == 0 || count == 6) << a << b;
    return count > 0;
  };
  EXPECT_TRUE(same(R"([{"a":1,"b":{"x":[],"y":"\n"}}])",
                   R"([{"b":{"y":"\u000a","x":[]},"a":1.0}])"));
  EXPECT_TRUE(
      same(R"([0.5,-0.0,{"$numberDouble":"NaN"}])",
           R"([{"$numberDecimal":"0.50"},0,{"$numberDecimal":"NaN"}])"));
  EXPECT_TRUE(same(R"({"$code":"f","$scope":{"a":1,"b":2}})",
                   R"({"$code":"f","$scope":{"b":2,"a":1}})"));
  EXPECT_TRUE(same(R"({"a":1,"b":0,"a":2})", R"({"b":0,"a":1,"a":2})"));
  EXPECT_FALSE(same(R"({"a":1,"a":2})", R"({"a":2,"a":1})"));
  EXPECT_FALSE(same(R"({"a":1,"a":1})", R"({"a":1})"));
  EXPECT_FALSE(same(R"({"a":1,"b":2})", R"({"a":2,"b":1})"));
  EXPECT_FALSE(same(R"({"a":{"b":1}})", R"({"a":{},"b":1})"));
  EXPECT_FALSE(same(R"({"a":1})", R"({"b":1})"));
  EXPECT_FALSE(same("[1,2]", "[2,1]"));
  EXPECT_FALSE(same(R"(["ab",""])", R"(["a","b"])"));
  EXPECT_FALSE(same("[]", "{}"));
  EXPECT_FALSE(same("7", R"("7")"));
  EXPECT_FALSE(same("9007199254740993", "9007199254740992.0"));
  EXPECT_FALSE(same("0.1", R"({"$numberDecimal":"0.1"})"));
}

TYPED_TEST(IdiomsTest, EquivalenceTreatsErrorsAsEqualityDoes) {
  const View<TypeParam> doc = this->open(R"({"a":"some text","z":null})");
  EXPECT_TRUE(equivalent(doc["x"], doc["y"]));
  EXPECT_FALSE(equivalent(doc["x"], doc["z"]));
  const std::string_view start = doc.bytes()->substr(0, 9);
  const View<TypeParam> cut(start);
  EXPECT_TRUE(equivalent(cut, cut));
  EXPECT_FALSE(equivalent(cut, View<TypeParam>(keep(start))));
  EXPECT_FALSE(equivalent(cut, doc) || equivalent(doc, cut));
}

TYPED_TEST(IdiomsTest, EquivalenceTakesDeepAndWideValues) {
  const auto deep = [](std::string_view before, std::string_view after) {
    std::string text;
    for (size_t i = 0; i < kMaxDepth; ++i) text += before;
    text += '1';
    for (size_t i = 0; i < kMaxDepth; ++i) text += after;
    return keep(from_json<TypeParam>(text).value());
  };
  const View<TypeParam> a(deep(R"({"x":0,"y":)", "}"));
  const View<TypeParam> b(deep(R"({"y":)", R"(,"x":0})"));
  run_on_small_stack([&] { EXPECT_TRUE(a != b && equivalent(a, b)); });

  constexpr int kMembers = 20'000;
  std::string up = "{";
  std::string down = "{";
  for (int i = 0; i < kMembers; ++i) {
    up.append("\"").append(std::to_string(i)).append("\":0,");
    down.append("\"").append(std::to_string(kMembers - 1 - i)).append("\":0,");
  }
  up.back() = down.back() = '}';
  EXPECT_TRUE(equivalent(View<TypeParam>(keep(*from_json<TypeParam>(up))),
                         View<TypeParam>(keep(*from_json<TypeParam>(down)))));
}

}  // namespace
}  // namespace docpeek::test
