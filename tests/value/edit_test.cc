#include "docpeek/edit.h"

#include <array>
#include <cstdint>
#include <limits>
#include <string>

#include "gmock/gmock.h"
#include "tests/support/command.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

class EditTest : public CommandTest {
 protected:
  // The result's JSON, or the error. BSON, whose arrays have keys to renumber,
  // must have the very bytes that the tests' own encoder gives.
  static std::string edited(const Edit& edit, const std::string& text) {
    const absl::StatusOr<std::string> result =
        edit.apply(AnyView(GetParam(), keep(bytes(text))));
    if (!result.ok()) return std::string(result.status().message());
    EXPECT_TRUE(validate(AnyView(GetParam(), *result)));
    std::string printed = json(AnyView(GetParam(), *result));
    if (GetParam() == Format::kBson) {
      EXPECT_EQ(*result, bytes(printed));
    }
    return printed;
  }
};
DOCPEEK_TEST_EACH_FORMAT(EditTest);

TEST_P(EditTest, MakesSeveralChangesInOrder) {
  EXPECT_EQ(
      edited(Edit()
                 .set("user.age", 4)
                 .remove("tmp")
                 .append("user.tags", "c")
                 .insert("user.tags[0]", nullptr)
                 .set("x.y", true),
             R"({"tmp":1,"user":{"tags":["a","b"],"age":3},"z":0,"tmp":2})"),
      R"({"user":{"tags":[null,"a","b","c"],"age":4},"z":0,"x":{"y":true}})");
  EXPECT_EQ(edited(Edit().remove("a[0]").remove("a[0]").insert("/a/1", "end"),
                   R"({"a":[1,"two",3]})"),
            R"({"a":[3,"end"]})");
  EXPECT_EQ(edited(Edit()
                       .set("a", Value::object())
                       .append("a.b", 1)
                       .append("a.b", 2)
                       .remove("a.b.0"),
                   R"({"a":1})"),
            R"({"a":{"b":[2]}})");
  EXPECT_EQ(edited(Edit().remove("none.x").remove("a.b").remove("a[3]"),
                   R"({"a":1})"),
            R"({"a":1})");
}

TEST_P(EditTest, ADashIsTheEndOfAnArray) {
  const std::string text = R"({"xs":[1],"o":{}})";
  EXPECT_EQ(edited(Edit()
                       .insert("/xs/-", 2)
                       .set("/xs/-", Value::array())
                       .insert("/xs/2/-", "a")
                       .remove("/xs/-")
                       .insert("/o/-", 3),
                   text),
            R"({"xs":[1,2,["a"]],"o":{"-":3}})");
  EXPECT_THAT(edited(Edit().set("/xs/-/a", 1), text),
              testing::HasSubstr("no such index"));
  EXPECT_THAT(edited(Edit().append("/xs/-", 1), text),
              testing::HasSubstr("no such index"));
}

// Returns the canonical JSON of the member "n", which holds `old`, after
// `edit`.
std::string number_after(const Edit& edit, Format format, const Value& old) {
  std::string bytes;
  EXPECT_TRUE(AnyWriter(format, bytes, {.mode = JsonMode::kCanonical})
                  .value(Value::object({{"n", old}}))
                  .finish()
                  .ok());
  return json(
      AnyView(format, keep(edit.apply(AnyView(format, bytes)).value()))["n"],
      {.mode = JsonMode::kCanonical});
}

TEST_P(EditTest, ANumberKeepsTheStoredTypeWhereItFits) {
  const auto set = [](const Value& old, const Value& value) {
    return number_after(Edit().set("n", value), GetParam(), old);
  };
  const Value decimal = *Decimal128::parse("1.5");
  EXPECT_EQ(set(int64_t{1}, 2), R"({"$numberLong":"2"})");
  EXPECT_EQ(set(1, int64_t{2}), R"({"$numberInt":"2"})");
  EXPECT_EQ(set(1, int64_t{1} << 31), R"({"$numberLong":"2147483648"})");
  EXPECT_EQ(set(1, 2.0), R"({"$numberDouble":"2.0"})");
  EXPECT_EQ(set(1.5, -2), R"({"$numberDouble":"-2.0"})");
  EXPECT_EQ(set(1.5, (int64_t{1} << 53) + 1),
            R"({"$numberLong":"9007199254740993"})");
  EXPECT_EQ(set(decimal, 2), R"({"$numberDecimal":"2"})");
  EXPECT_EQ(set(decimal, 0.25), R"({"$numberDecimal":"0.25"})");
  EXPECT_EQ(set(decimal, 0.1), R"({"$numberDouble":"0.1"})");
  EXPECT_EQ(set(1, decimal), R"({"$numberDecimal":"1.5"})");
  EXPECT_EQ(set(int64_t{1}, "a"), R"("a")");
  EXPECT_EQ(set("a", 2), R"({"$numberInt":"2"})");

  const Value wide = int64_t{1};
  EXPECT_EQ(number_after(Edit().set("n", 2).set("n", 3), GetParam(), wide),
            R"({"$numberLong":"3"})");
  EXPECT_EQ(number_after(Edit().set("n", 2).set("n", true), GetParam(), wide),
            "true");
  EXPECT_EQ(
      number_after(Edit().set("n[0]", 2), GetParam(), Value::array({wide})),
      R"([{"$numberLong":"2"}])");
  EXPECT_EQ(number_after(Edit().set_as_is("n", 2), GetParam(), wide),
            R"({"$numberInt":"2"})");
}

TEST_P(EditTest, ANumberThatReplacesAnEarlierChangeKeepsItsValue) {
  // Each is exact as a float32, whose shortest digits spell another double.
  for (const Value& value : {Value(int64_t{1} << 40), Value(double{0.1F})}) {
    std::string bytes;
    ASSERT_TRUE(
        AnyWriter(GetParam(), bytes).value(Value::object()).finish().ok());
    const std::string edited = Edit()
                                   .set("n", 1.5F)
                                   .set("n", value)
                                   .apply(AnyView(GetParam(), bytes))
                                   .value();
    EXPECT_EQ(AnyView(GetParam(), edited)["n"].get<double>().value(),
              value.get<double>().value());
  }
}

TEST(Edit, KeepsBevesWidthsWhileTheyAreExact) {
  const auto set = [](const char* old, const Value& value) {
    return Edit().set("", value).apply(BeveView(keep(hex(old)))).value();
  };
  EXPECT_EQ(set("11 01", 255), hex("11 ff"));
  EXPECT_EQ(set("11 01", 256), hex("49 00010000"));
  EXPECT_EQ(set("29 0100", -2), hex("29 feff"));
  EXPECT_EQ(set("41 00000000", 0.5), hex("41 0000003f"));
  EXPECT_EQ(set("41 00000000", 0.1), hex("61 9a9999999999b93f"));
  EXPECT_EQ(set("01 0000", -3), hex("01 40c0"));
  EXPECT_EQ(set("81 00000000000000000000000000000000", 1.5),
            hex("81 0000000000000000000000000080ff3f"));
  // The limits of a float16: its largest number, and its least.
  EXPECT_EQ(set("21 0000", 65504), hex("21 ff7b"));
  EXPECT_EQ(set("21 0000", 65536), hex("49 00000100"));
  EXPECT_EQ(set("21 0000", 0x1p-24), hex("21 0100"));
  EXPECT_EQ(set("21 0000", 0x1p-25F), hex("41 00000033"));
  EXPECT_EQ(set("21 0000", -0.0), hex("21 0080"));
  EXPECT_EQ(set("21 0000", std::numeric_limits<double>::infinity()),
            hex("21 007c"));
  EXPECT_EQ(Edit()
                .set("[0]", 1)
                .insert("/-", 2.0)
                .apply(BeveView(keep(hex("24 04 0000"))))
                .value(),
            hex("24 08 003c 0040"));
}

TEST_P(EditTest, MendsLengthsThatChangeWidth) {
  const std::string longer(70'000, 'x');
  EXPECT_EQ(edited(Edit().set("a.b", longer), R"({"a":{"b":""},"c":1})"),
            R"({"a":{"b":")" + longer + R"("},"c":1})");
  EXPECT_EQ(edited(Edit().append("a", 1),
                   R"({"a":[)" + repeat("null,", 62) + "null]}"),
            R"({"a":[)" + repeat("null,", 63) + "1]}");
}

TEST_P(EditTest, NamesThePathOfAChangeThatDoesNotFit) {
  const std::string text = R"({"n":1,"list":[1]})";
  EXPECT_THAT(edited(Edit().set("n.x", 1), text),
              testing::StartsWith("n.x: wrong type at byte"));
  EXPECT_THAT(edited(Edit().set("list[1]", 1), text),
              testing::HasSubstr("no such index"));
  EXPECT_THAT(edited(Edit().insert("n", 1), text),
              testing::HasSubstr("set() replaces"));
  EXPECT_THAT(edited(Edit().append("n", 1), text),
              testing::HasSubstr("expected an array"));
  EXPECT_THAT(edited(Edit().set("n", AnyView()), text),
              testing::StartsWith("the new value for n: not found"));
  EXPECT_THAT(edited(Edit().remove("a["), text), testing::HasSubstr("column"));
  EXPECT_THAT(edited(Edit().set("s", "\xFF"), text),
              testing::HasSubstr("UTF-8"));
}

TEST_P(EditTest, RefusesDamageOnItsWay) {
  std::string damaged = bytes(R"({"a":{"n":1,"x":"text"}})");
  damaged[damaged.find("text") - (GetParam() == Format::kBson ? 4 : 1)] =
      '\xBC';
  EXPECT_TRUE(absl::IsDataLoss(
      Edit().set("a.n", 2).apply(AnyView(GetParam(), keep(damaged))).status()));
  EXPECT_TRUE(absl::IsDataLoss(
      Edit()
          .set("n", 2)
          .apply(AnyView(GetParam(), keep(bytes("{}") + "\x01")))
          .status()));
}

TEST(Edit, CopiesUntouchedBytesAsTheyAre) {
  const std::string hexadecimal = jsonb_value(7, "h") + jsonb_value(4, "0x1F");
  EXPECT_EQ(
      Edit()
          .set("n", 1)
          .apply(JsonbView(keep(jsonb_value(12, hexadecimal))))
          .value(),
      jsonb_value(12, hexadecimal + jsonb_value(7, "n") + jsonb_value(3, "1")));
}

TEST(Edit, KeepsBeveArraysTypedAndAligned) {
  std::string bytes;
  const std::array numbers = {1.0, 2.0};
  ASSERT_TRUE(Writer<Beve>(bytes, {.align_arrays = true})
                  .begin_object()
                  .member("s", "")
                  .member("a", numbers)
                  .member("b", numbers)
                  .end_object()
                  .finish()
                  .ok());
  const std::string result =
      Edit().set("s", "abc").set("b[1]", 5).apply(BeveView(bytes)).value();
  expect_span<double>(BeveView(result)["a"], {1, 2});
  expect_span<double>(BeveView(result)["b"], {1, 5});
}

}  // namespace
}  // namespace docpeek::test
