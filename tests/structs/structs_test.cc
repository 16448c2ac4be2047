#include "docpeek/structs.h"

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

#include "docpeek/from_json.h"
#include "gmock/gmock.h"
#include "tests/support/command.h"
#include "tests/support/everything.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using ::testing::HasSubstr;
using ::testing::StartsWith;

struct Friend {
  std::string name;
  uint8_t age = 18;
  std::optional<std::string> nickname;
};

struct User {
  std::vector<Friend> friends;
  std::optional<int> level = 1;
};

class StructsTest : public CommandTest {
 protected:
  static AnyView open(const std::string& text) {
    return {GetParam(), keep(from_json(GetParam(), text).value())};
  }

  static std::string show(const User& user, const EncodeOptions& options = {}) {
    const auto bytes = internal::dispatch(GetParam(), [&]<class F>(F) {
      return docpeek::encode<F>(user, options);
    });
    return bytes.ok() ? json(AnyView(GetParam(), *bytes))
                      : std::string(bytes.status().message());
  }

  static std::string reread(const std::string& text,
                            const DecodeOptions& options = {}) {
    User user;
    const absl::Status status = decode(open(text), user, options);
    return status.ok() ? show(user) : std::string(status.message());
  }

  static std::string error_in_everything(const std::string& text) {
    Everything all;
    return std::string(decode_everything(open(text), all).message());
  }
};
DOCPEEK_TEST_EACH_FORMAT(StructsTest);

TEST_P(StructsTest, EveryTypeGoesThereAndBack) {
  const std::string bytes =
      encode_everything(GetParam(), make_everything(), {.omit_defaults = true})
          .value();
  EXPECT_EQ(
      json(AnyView(GetParam(), bytes)),
      R"({"flag":true,"tiny":255,"wide":7,"single":0.5,"real":{"$numberDouble":"NaN"},"colour":1,"text":"a\"é",)"
      R"("borrowed":"here","maybe":-1,"shared":"ours","doubles":[1.5,-2.0],"bits":[true,false],"words":["x",""],)"
      R"("inlined":[1,2,3],"set":[1,2],"array":[4,5],"tuple":[1,"two",[true,1]],"follows":{"7":[8]},)"
      R"("counts":{"k":1,"none":null},"complex":[1.0,-2.0],"seconds":90,"when":{"$date":"1970-01-01T00:00:01.500Z"},)"
      R"("time":{"$date":{"$numberLong":"-1000"}},"duration":3000,"day":"2020-01-31",)"
      R"("id":{"$oid":"000000000000000000000001"},"uuid":{"$binary":{"base64":"AAAAAAAAAAAAAAAAAAAAAg==","subType":"04"}},)"
      R"("decimal":{"$numberDecimal":"1.50"},"timestamp":{"$timestamp":{"t":1,"i":2}},)"
      R"("regex":{"$regularExpression":{"pattern":"^a","options":"i"}},"code":{"$code":"f"},"symbol":{"$symbol":"s"},)"
      R"("pointer":{"$dbPointer":{"$ref":"c","$id":{"$oid":"000000000000000000000001"}}},)"
      R"("blob":{"$binary":{"base64":"YWI=","subType":"80"}},"account":{"display name":"heron"},)"
      R"("tree":{"children":[{"next":{}}]},"mixed":[null,1,2.0,"three",{"$oid":"000000000000000000000001"},{"radius":4.0}],)"
      R"("shapes":[{"type":"square","side":2},{"type":"circle","radius":1.0}],"lazy":[1]})");
  Everything read;
  ASSERT_EQ(decode_everything(AnyView(GetParam(), bytes), read,
                              {.reject_unknown_keys = true}),
            absl::OkStatus());
  EXPECT_EQ(encode_everything(GetParam(), read).value(),
            encode_everything(GetParam(), make_everything()).value());
  EXPECT_EQ(read.borrowed.data(), bytes.data() + bytes.find("here"));
}

TEST_P(StructsTest, TakesKeysInAnyOrderAndTheFirstOfDuplicates) {
  EXPECT_EQ(
      reread(
          R"({"x":[{}],"level":2,"friends":[{"age":7,"name":"bo","age":8,"y":{"z":1}}],"level":3})"),
      R"({"friends":[{"name":"bo","age":7}],"level":2})");
  EXPECT_EQ(open(R"({"a":{"name":"cy"}})")["a"].get<Friend>()->name, "cy");
  EXPECT_EQ(code(open(R"({"a":{"name":5}})")["a"].get<Friend>()),
            ErrorCode::kWrongType);
}

TEST_P(StructsTest, ErrorsNameThePathAndTheOffset) {
  const std::string text = R"({"friends":[{},{"age":300}]})";
  EXPECT_EQ(reread(text),
            "friends[1].age: 300 does not fit uint8_t (out of range at byte " +
                std::to_string(open(text)["friends"][1]["age"].offset()) + ")");
  EXPECT_THAT(reread(R"({"friends":[{"name":null}]})"),
              StartsWith("friends[0].name: the value is null"));
  EXPECT_THAT(error_in_everything(R"({"follows":{"1":[-2]}})"),
              StartsWith(R"(follows["1"][0]: an id is never negative)"));
  EXPECT_THAT(error_in_everything(R"({"follows":{"x":[]}})"),
              StartsWith("follows.x: expected a number"));
  EXPECT_THAT(error_in_everything(R"({"array":[1]})"),
              StartsWith("array: the array does not have"));
  EXPECT_THAT(error_in_everything(R"({"mixed":[true]})"),
              StartsWith("mixed[0]: the variant has no alternative"));
  EXPECT_THAT(error_in_everything(R"({"shapes":[{"side":1,"type":"oval"}]})"),
              StartsWith("shapes[0].type: the tag"));
  EXPECT_EQ(error_in_everything(R"({"shapes":[{"side":1,"type":"square"}]})"),
            "");
  EXPECT_EQ(show({.friends = {{}, {.name = "\xFF"}}}),
            "friends[1].name: the text is not UTF-8");
}

TEST_P(StructsTest, HasOptionsForReading) {
  EXPECT_THAT(reread(R"({"x":1})", {.reject_unknown_keys = true}),
              StartsWith("x: the struct has no field"));
  EXPECT_THAT(
      reread(R"({"friends":[{"name":""}]})", {.reject_missing_keys = true}),
      StartsWith("friends[0].age: the key is missing"));
  EXPECT_EQ(
      reread(R"({"friends":[["a",1,null]]})", {.structs_as_arrays = true}),
      R"({"friends":[{"name":"a","age":1}],"level":1})");
  const std::string text = R"({"friends":[{"name":"12345678"},{},{}]})";
  EXPECT_THAT(reread(text, {.limits = {.max_depth = 2}}),
              HasSubstr("max_depth"));
  EXPECT_THAT(reread(text, {.limits = {.max_string_size = 7}}),
              HasSubstr("max_string_size"));
  EXPECT_THAT(reread(text, {.limits = {.max_container_size = 2}}),
              HasSubstr("max_container_size"));
  EXPECT_THAT(reread(text, {.limits = {.max_record_size = 9}}),
              HasSubstr("max_record_size"));
  EXPECT_THAT(reread(text, {.limits = {3, 8, 3, 99}}), StartsWith("{"));
}

TEST_P(StructsTest, HasOptionsForWriting) {
  const User user = {.friends = {{.name = "a"}}, .level = std::nullopt};
  EXPECT_EQ(show(user), R"({"friends":[{"name":"a","age":18}],"level":null})");
  EXPECT_EQ(
      show(user, {.write_nulls = true}),
      R"({"friends":[{"name":"a","age":18,"nickname":null}],"level":null})");
  EXPECT_EQ(show(user, {.omit_defaults = true}),
            R"({"friends":[{"name":"a"}],"level":null})");
  EXPECT_EQ(show(user, {.parts = {*Path::parse("/friends/0/age")}}),
            R"({"friends":[{"age":18}]})");
  EXPECT_EQ(show(user, {.structs_as_arrays = true}),
            GetParam() == Format::kBson ? "a BSON root must be an object"
                                        : R"([[["a",18,null]],null])");
}

TEST_P(StructsTest, ReusesCapacityButNoOldValues) {
  User user = {.friends = {{std::string(100, 'x'), 5, "old"}, {}}, .level = 9};
  const char* const storage = user.friends[0].name.data();
  ASSERT_TRUE(decode(open(R"({"friends":[{"name":"new"}]})"), user).ok());
  EXPECT_EQ(show(user), R"({"friends":[{"name":"new","age":18}],"level":9})");
  EXPECT_EQ(user.friends[0].name.data(), storage);
}

struct Inner {
  int x = 0;
  std::optional<int> y = std::nullopt;
  friend bool operator==(const Inner&, const Inner&) = default;
};

struct Outer {
  Inner inner = {5, 6};
  std::array<Inner, 1> array = {{{7, 8}}};
  std::pair<Inner, int> pair = {{9, 10}, 0};
  friend bool operator==(const Outer&, const Outer&) = default;
};

struct Outers {
  std::vector<Outer> all;
};

TEST(Structs, DefaultsMayComeFromAnOuterStruct) {
  const Outer zeros = {{}, {}, {}};
  Outer mixed;
  mixed.inner.y = mixed.array[0].y = mixed.pair.first.y = 1;
  const Outers written = {{mixed, zeros, {}, mixed, zeros}};
  for (const bool omit_defaults : {false, true}) {
    const std::string bytes =
        docpeek::encode<Beve>(written, {.omit_defaults = omit_defaults})
            .value();
    Outers read = {{zeros, mixed, zeros}};
    ASSERT_EQ(decode(BeveView(bytes), read), absl::OkStatus());
    EXPECT_EQ(read.all, written.all) << json(BeveView(bytes));
  }
}

struct Chain {
  std::shared_ptr<Chain> v;
};

TEST_P(StructsTest, RecursionHasALimit) {
  EXPECT_TRUE(
      AnyView(GetParam(), keep(nested(GetParam(), kMaxDepth))).get<Chain>());
  EXPECT_EQ(
      code(AnyView(GetParam(), keep(nested(GetParam(), 100'000))).get<Chain>()),
      ErrorCode::kTooDeep);
  const auto cycle = std::make_shared<Chain>();
  cycle->v = cycle;
  EXPECT_TRUE(
      absl::IsResourceExhausted(docpeek::encode<Beve>(*cycle).status()));
  cycle->v = nullptr;
}

struct Hello {
  std::string hello;
};

TEST(Structs, WriteTheExampleOfTheBsonSpecification) {
  const std::string expected =
      hex("16000000 02 68656c6c6f00 06000000 776f726c6400 00");
  EXPECT_EQ(docpeek::encode<Bson>(Hello{"world"}).value(), expected);
  std::vector<char> memory(encoded_size<Bson>(Hello{"world"}).value());
  EXPECT_EQ(encode_to<Bson>(std::span(memory), Hello{"world"}).value(), 22);
  EXPECT_EQ(Bytes(memory).chars(), expected);
  EXPECT_TRUE(absl::IsResourceExhausted(
      encode_to<Bson>(std::span(memory), Hello{"worlds"}).status()));
}

struct Odd {
  int matrix[2][2];  // NOLINT(*-c-arrays)
  absl::flat_hash_map<uint16_t, int64_t> map;
  std::span<const uint8_t> bytes;
};

TEST(Structs, KeepTheirTypesInBsonAndBeve) {
  const std::array<uint8_t, 1> bytes = {7};
  const Odd odd = {{{1, 2}, {3, 4}}, {{5, 6}}, bytes};
  const std::string bson = docpeek::encode<Bson>(odd).value();
  EXPECT_EQ(json(BsonView(bson)["map"], {.mode = JsonMode::kCanonical}),
            R"({"5":{"$numberLong":"6"}})");
  EXPECT_EQ(BsonView(bson).get<Odd>()->bytes[0], 7);
  const std::string beve = docpeek::encode<Beve>(odd).value();
  EXPECT_EQ(BeveView(beve)["map"].raw()->tag, 0x33);
  EXPECT_EQ(BeveView(beve).get<Odd>()->matrix[1][0], 3);
  EXPECT_EQ(code(BeveView(keep(beve + "x")).get<Odd>()),
            ErrorCode::kTrailingBytes);
}

TEST(Structs, ReadVariantsOfBeveVersion1ByIndex) {
  using Choice = std::variant<int, std::string>;
  EXPECT_EQ(*BeveView(keep(hex("05 08 0e 04 02 08 6869 0e 00 09 05")))
                 .get<std::vector<Choice>>(),
            (std::vector<Choice>{"hi", 5}));
  EXPECT_EQ(code(BeveView(keep(hex("0e 08 09 05"))).get<Choice>()),
            ErrorCode::kOutOfRange);
}

TEST(Structs, GoToFilesAndBack) {
  const std::string path = write_file("hello.beve", "old");
  ASSERT_TRUE(write_records<Beve>(path, std::vector<Hello>{{"a"}, {"b"}}).ok());
  EXPECT_EQ(read_file(path),
            hex("03 04 14 68656c6c6f 02 0461 06 03 04 14 68656c6c6f 02 0462"));
  std::vector<Hello> all;
  ASSERT_TRUE(read_records<Beve>(path, all).ok());
  EXPECT_EQ(all.at(1).hello, "b");
  EXPECT_FALSE(docpeek::write_file<Beve>(path, Hello{"\xFF"}).ok());
  ASSERT_TRUE(docpeek::write_file<Beve>(path, Hello{"c"}).ok());
  ASSERT_TRUE(docpeek::read_file<Beve>(path, all[0]).ok());
  EXPECT_EQ(all[0].hello, "c");
  std::map<std::string, std::string_view> dangling;
  EXPECT_THAT(std::string(docpeek::read_file<Beve>(path, dangling).message()),
              HasSubstr("about to be freed"));
}

}  // namespace
}  // namespace docpeek::test
