#include "docpeek/value.h"

#include <compare>
#include <complex>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <unordered_set>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "gmock/gmock.h"
#include "tests/support/fixtures.h"
#include "tests/support/generate.h"

namespace docpeek::test {
namespace {

using ::testing::HasSubstr;

template <class F>
using ValueTest = FormatTest<F>;
TYPED_TEST_SUITE(ValueTest, Formats, FormatNames);

TYPED_TEST(ValueTest, TakesAPathAsTextAndIgnoresOrderIfAsked) {
  const auto view = this->open(R"({"a":[{"x":1,"y":2}],"b":3})");
  const Value tree = this->open(R"({"b":3.0,"a":[{"y":2,"x":1}]})");
  EXPECT_EQ(tree.at("a[0].y"), Value(2));
  EXPECT_EQ(code(tree.at("/a/1")), ErrorCode::kNotFound);
  EXPECT_EQ(code(tree.at("a[")), ErrorCode::kBadPath);
  EXPECT_FALSE(tree == view);
  EXPECT_TRUE(equivalent(tree, view) && equivalent(view, tree) &&
              equivalent(tree, Value(view)));
  EXPECT_FALSE(equivalent(tree["a"], view) || equivalent(tree, tree["a"]));
}

TYPED_TEST(ValueTest, MembersGiveTheirKeysAndValues) {
  const auto view = this->open(R"({"a":1,"b":2})");
  std::string keys;
  for (const std::string& key : Value(view).members() | std::views::keys) {
    keys += key;
  }
  EXPECT_EQ(keys, "ab");
  Value tree = view;
  for (Value& value : tree.members() | std::views::values) value = 0;
  EXPECT_EQ(tree, this->open(R"({"a":0,"b":0})"));
}

TYPED_TEST(ValueTest, IsReadChangedAndWritten) {
  Value tree =
      this->open(
              R"({"user":{"age":3,"bio":"a\"b"},"tmp":1,"tags":["x"],"tmp":2})")
          .template get<Value>()
          .value();
  tree["user"]["age"] = 4;
  EXPECT_EQ(tree.erase("tmp"), 2);
  tree["tags"].push_back(nullptr);
  tree["tags"].insert(0, 1.5);
  tree["new"]["id"] = ObjectId();
  tree["copy"] = tree["user"];
  const std::string bytes = docpeek::encode<TypeParam>(tree).value();
  EXPECT_EQ(
      json(View<TypeParam>(bytes)),
      R"({"user":{"age":4,"bio":"a\"b"},"tags":[1.5,"x",null],)"
      R"("new":{"id":{"$oid":"000000000000000000000000"}},"copy":{"age":4,"bio":"a\"b"}})");
  EXPECT_EQ(tree, View<TypeParam>(bytes));
  EXPECT_EQ(absl::StrCat(tree), json(View<TypeParam>(bytes)));
  EXPECT_EQ(tree["user"]["bio"].get<std::string_view>(), "a\"b");
}

struct Event {
  std::string name;
  Value extra;
};

TYPED_TEST(ValueTest, IsAStructsSchemalessField) {
  const auto doc = this->open(R"({"extra":{"a":[1,{"b":null}]},"name":"n"})");
  Event event = doc.template get<Event>().value();
  EXPECT_EQ(event.extra, doc["extra"]);
  const std::string bytes = docpeek::encode<TypeParam>(event).value();
  EXPECT_EQ(json(View<TypeParam>(bytes)),
            R"({"name":"n","extra":{"a":[1,{"b":null}]}})");
  EXPECT_THAT(
      std::string(decode(doc, event, {.limits = {.max_depth = 3}}).message()),
      HasSubstr("too deep"));
  EXPECT_EQ(Value(event).get<Event>()->name, "n");
}

TYPED_TEST(ValueTest, HoldsTheErrorOfItsView) {
  const Value missing = this->open("{}")["a"];
  EXPECT_EQ(code(missing), ErrorCode::kNotFound);
  std::string bytes = this->bytes(R"({"a":{"x":"text"}})");
  bytes[bytes.find("text") - (TypeParam::kFormat == Format::kBson ? 4 : 1)] =
      '\xBC';
  const View<TypeParam> damaged(bytes);
  EXPECT_EQ(Value(damaged).error(), validate(damaged).error());
  EXPECT_THAT(std::string(docpeek::encode<TypeParam>(
                              Value::object({{"k", Value::array({missing})}}))
                              .status()
                              .message()),
              HasSubstr("k[0]: "));
}

TYPED_TEST(ValueTest, TheDeepestFitsASmallStack) {
  const View<TypeParam> doc(keep(nested(TypeParam::kFormat, kMaxDepth)));
  run_on_small_stack([&] {
    const Value tree = doc;
    Value copy = tree;
    EXPECT_TRUE(copy == tree && copy == doc);
    EXPECT_TRUE(docpeek::encode<TypeParam>(copy).ok());
    for (int i = 0; i < 100'000; ++i) {
      Value outer;
      outer.push_back(std::exchange(copy, nullptr));
      copy = std::move(outer);
    }
    EXPECT_TRUE(Value(copy) == copy);
  });
}

TEST(Value, GivesBsonBackByteForByte) {
  Generator random(17);
  for (int round = 0; round < 500; ++round) {
    const std::string bytes = random.document(Format::kBson);
    const Value tree = BsonView(bytes);
    ASSERT_EQ(docpeek::encode<Bson>(tree).value(), bytes) << tree;
    ASSERT_EQ(to_json(tree, {.mode = JsonMode::kCanonical}),
              to_json(BsonView(bytes), {.mode = JsonMode::kCanonical}));
  }
}

TEST(Value, KeepsBevesShapesWhileTheyFit) {
  for (const char* digits :
       {"14 08 01 02", "13 04 07 18", "1e 08 01 02", "1e 09 04 01 02",
        "16 01 14 08 02 01 0c 08 05 06", "1c 08 02", "3c 00"}) {
    EXPECT_EQ(docpeek::encode<Beve>(Value(BeveView(keep(hex(digits))))).value(),
              hex(digits));
  }
  Value bytes = BeveView(keep(hex("14 08 01 02")));
  bytes[0] = 255;
  EXPECT_EQ(docpeek::encode<Beve>(bytes).value(), hex("14 08 ff 02"));
  bytes[0] = 256;
  EXPECT_EQ(docpeek::encode<Beve>(bytes).value(),
            hex("05 08 49 00010000 11 02"));
  Value keyed = BeveView(keep(hex("13 04 07 18")));
  keyed["x"] = 1;
  EXPECT_EQ(json(BeveView(keep(docpeek::encode<Beve>(keyed).value()))),
            R"({"7":true,"x":1})");
}

TEST(Value, IsMadeFromCppValues) {
  Value tree = Value::object({{"list", std::vector{1, 2}},
                              {"map", std::map<std::string, bool>{{"k", true}}},
                              {"none", std::optional<int>()},
                              {"at", absl::FromUnixMicros(1500)},
                              {"z", std::complex(1.0, 2.0)}});
  tree["event"] = Event{"n", 1};
  EXPECT_EQ(
      absl::StrCat(tree),
      R"({"list":[1,2],"map":{"k":true},"none":null,"at":{"$date":"1970-01-01T00:00:00.001Z"},)"
      R"("z":[1.0,2.0],"event":{"name":"n","extra":1}})");
  EXPECT_EQ(tree["list"].get<std::vector<int>>(), std::vector({1, 2}));
  EXPECT_EQ(tree["z"].get<std::complex<double>>(), std::complex(1.0, 2.0));
  EXPECT_EQ(tree["at"].get<DateTime>(), DateTime{1});
  EXPECT_EQ(code(tree.get<std::map<std::string, JsonbView>>()),
            ErrorCode::kWrongType);
}

TEST(Value, ComparesAndHashesByValue) {
  EXPECT_EQ(Value(1), 1.0);
  EXPECT_NE(Value("1"), 1);
  EXPECT_TRUE(std::is_lt(compare(Value(nullptr), Value(1))));
  EXPECT_EQ(std::unordered_set<Value>(
                {1, 1.0, "1", Value::array({1}), std::vector{1.0}})
                .size(),
            3);
}

TEST(Value, ReadingChangesNothingAndMisuseIsAnError) {
  Value tree = Value::object({{"n", 1}, {"list", Value::array({1})}});
  EXPECT_EQ(code(std::as_const(tree)["none"]["deeper"]), ErrorCode::kNotFound);
  EXPECT_EQ(code(tree.at(*Path::parse("n.x"))), ErrorCode::kWrongType);
  EXPECT_EQ(tree.at(*Path::parse("list[0]")), 1);
  EXPECT_EQ(tree.size(), 2);
  EXPECT_EQ(code(tree["n"]["x"].get<int>()), ErrorCode::kWrongType);
  tree["n"]["x"]["y"] = 2;
  EXPECT_EQ(to_json(tree).status().message(), "n: expected an object");
  tree["n"] = 3;
  tree["list"][-1] = 2;
  EXPECT_EQ(absl::StrCat(tree), "<list: the array has no such index>");
}

TEST(Value, AReadThatMissesDestroysNothing) {
  Value cfg = Value::object({{"xs", Value::array({1, 2})},
                             {"object", Value::object({{"a", 1}})},
                             {"n", 1},
                             {"null", nullptr}});
  const Value before = cfg;
  const Value& past_the_end = cfg["xs"][5];
  const Value& by_key = cfg["xs"]["key"];
  EXPECT_EQ(code(past_the_end), ErrorCode::kNotFound);
  EXPECT_EQ(code(by_key), ErrorCode::kWrongType);
  EXPECT_EQ(code(cfg["xs"][5]["deeper"][0]), ErrorCode::kNotFound);
  EXPECT_EQ(code(cfg["object"][0]), ErrorCode::kWrongType);
  EXPECT_EQ(code(cfg["n"][0]), ErrorCode::kWrongType);
  EXPECT_EQ(code(cfg["n"]["key"]), ErrorCode::kWrongType);
  EXPECT_FALSE(cfg["null"][0].ok());
  EXPECT_FALSE(cfg[0].ok());

  // What is copied or moved from a stand-in is a value like any other.
  Value moved = std::move(cfg["xs"][5]);
  Value copied = cfg["xs"][5];
  EXPECT_EQ(code(copied), ErrorCode::kNotFound);
  moved = 1;
  copied = 2;
  EXPECT_TRUE(moved == 1 && copied == 2);
  EXPECT_EQ(cfg, before);
}

TEST(Value, AWriteThatMissesIsNotLost) {
  Value xs = Value::array({1});
  Value& missing = xs[5];
  EXPECT_TRUE(xs.ok());
  missing["a"].push_back(1);
  EXPECT_EQ(code(xs), ErrorCode::kNotFound);
  EXPECT_EQ(code(xs["key"]), ErrorCode::kNotFound);
  xs = Value::array({1});
  EXPECT_EQ(code(xs["key"]), ErrorCode::kWrongType);
  xs["key"] = xs[0];
  EXPECT_EQ(code(xs), ErrorCode::kWrongType);
}

TEST(Value, TheChildrenOfATemporaryAreOwned) {
  const auto load = [] {
    return Value::object({{"xs", Value::array({Value::array({1, 2}), 3})}});
  };
  const auto load_const = [&]() -> const Value {  // NOLINT(*-return-type)
    return load();
  };
  std::string seen;
  const auto see = [&seen](const auto& value) {
    absl::StrAppend(&seen, absl::StrCat(value), " ");
  };
  for (Value& element : load()["xs"].elements()) see(element);
  for (const Value& element : load()["xs"][0].elements()) see(element);
  for (const Value& element : load_const()["xs"][0].elements()) see(element);
  for (const Value& element : load().at(*Path::parse("xs[0]")).elements()) {
    see(element);
  }
  for (auto& [key, value] : load().members()) see(key);
  for (const auto& [key, value] : load_const().members()) see(key);
  for (const Value& none : load()["xs"][9].elements()) see(none);
  EXPECT_EQ(seen, "[1,2] 3 1 2 1 2 1 2 xs xs ");

  const auto size = [](std::span<const Value> all) { return all.size(); };
  EXPECT_EQ(size(load()["xs"].elements()), 2);
  EXPECT_EQ(load().members().front().key, "xs");
}

TEST(Value, MembersStayWhereTheyAre) {
  Value tree;
  Value& first = tree["first"];
  for (int i = 0; i < 100; ++i) tree[std::to_string(i)] = i;
  first["inner"] = Value::array({"kept"});
  tree = std::move(tree["first"]["inner"]);
  EXPECT_EQ(absl::StrCat(tree), R"(["kept"])");
}

}  // namespace
}  // namespace docpeek::test
