// What keeps text and files alive: TextStore, and what is made from a
// temporary.

#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "gmock/gmock.h"
#include "tests/support/files.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

template <class F>
using LifetimeTest = FormatTest<F>;
TYPED_TEST_SUITE(LifetimeTest, Formats, FormatNames);

TYPED_TEST(LifetimeTest, EveryViewFromAStoreStaysValid) {
  std::string text = R"({"":"")";
  std::vector<std::string> expected = {"", ""};
  for (size_t size = 0; size < 100'000; size += 1 + size / 8) {
    const std::string name = std::to_string(size);
    const std::string run(size, 'x');
    text.append(",\"\\t").append(name).append(R"(":"\n)").append(run) += '"';
    expected.insert(expected.end(), {"\t" + name, "\n" + run});
  }
  TextStore store;
  std::vector<std::string_view> views;
  for (const auto [key, value] : this->open(text + "}").members()) {
    views.push_back(key.text(store).value());
    views.push_back(value.get_text(store).value());
  }
  TextStore heir;
  EXPECT_EQ(heir.keep("replaced"), "replaced");
  heir = std::move(store);
  EXPECT_THAT(views, testing::ElementsAreArray(expected));
}

TYPED_TEST(LifetimeTest, AStoreCopiesOnlyWhatItMust) {
  const AnyView doc = this->open(R"({"s":"heron","n":1})");
  TextStore store;
  EXPECT_EQ(doc["s"].get_text(store)->data(),
            doc["s"].get<std::string_view>()->data());
  EXPECT_EQ(code(doc["n"].get_text(store)), ErrorCode::kWrongType);
}

TEST(TextStore, TakesIntegerKeysAndReportsBadEscapes) {
  TextStore store;
  const BeveView numbered(keep(hex("0b 04 f9 18")));  // {-7: true}
  EXPECT_EQ(numbered.members().begin()->key.text(store), "-7");
  EXPECT_EQ(code(JsonbView(keep(jsonb_value(8, "\\q"))).get_text(store)),
            ErrorCode::kMalformed);
}

// These are right with and without AddressSanitizer.
// tests/consumer/dangling_text.cc has what is wrong.
TYPED_TEST(LifetimeTest, ATextMayBeOutlivedWhereItSaysSo) {
  const AnyView name = this->open(R"({"s":"heron"})")["s"];
  std::string_view kept;
  if (const Text text = name.get<Text>().value(); text.is_borrowed()) {
    kept = text;
  }
  EXPECT_EQ(kept, "heron");

  std::optional<Text> first = name.get<Text>();
  const Text copy = first.value_or(Text());
  first.reset();
  EXPECT_EQ(copy.view(), "heron");
}

TYPED_TEST(LifetimeTest, WhatIsMadeFromATemporaryFileKeepsItOpen) {
  using File = MappedRecords<TypeParam>;
  const std::string path =
      write_file("kept", this->bytes(R"({"n":1})") + this->bytes(R"({"n":2})"));
  std::optional<Index<TypeParam>> copy;
  {
    const auto index = Index<TypeParam>::build(File(path), *Path::parse("n"));
    copy = index.value();
  }
  EXPECT_EQ(json(copy->find(2)), R"({"n":2})");
  const auto by_position = Index<TypeParam>::build(File(path)).value();
  EXPECT_EQ(json(by_position[0]), R"({"n":1})");
  EXPECT_FALSE(Index<TypeParam>::build(File(path + ".none")).ok());

  auto next = File(path).begin();
  const auto before = next++;
  EXPECT_EQ(json(*before) + json(*next), R"({"n":1}{"n":2})");
  EXPECT_TRUE(++next == File(path).end());
}

TYPED_TEST(LifetimeTest, ATemporaryProjectionReturnsItsValues) {
  const auto values = Projection({*Path::parse("b"), *Path::parse("a")})
                          .find(this->open(R"({"a":1,"b":2})"));
  EXPECT_EQ(json(values[0]) + json(values[1]), "21");
}

}  // namespace
}  // namespace docpeek::test
