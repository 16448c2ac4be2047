#include "docpeek/patch.h"

#include <array>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "docpeek/from_json.h"
#include "gmock/gmock.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

template <class F>
class PatchTest : public FormatTest<F> {
 protected:
  using FormatTest<F>::open;

  // Returns the patch as JSON, and expects it to lead from one to the other.
  static std::string diff_of(const std::string& before,
                             const std::string& after,
                             const DiffOptions& options = {}) {
    const Value changes = diff(open(before), open(after), options).value();
    const std::string patched = patch(open(before), changes).value();
    EXPECT_TRUE(equivalent(View<F>(patched), open(after))) << before << after;
    EXPECT_TRUE(!options.member_order || View<F>(patched) == open(after));
    return to_json(changes).value();
  }

  static std::string outcome(const absl::StatusOr<std::string>& bytes) {
    return bytes.ok() ? json(View<F>(*bytes))
                      : std::string(bytes.status().message());
  }
  static std::string patched(const std::string& document,
                             const std::string& changes) {
    return outcome(patch(open(document),
                         JsonbView(keep(encode(Format::kJsonb, changes)))));
  }

  static std::string numbers(int count,
                             const std::function<std::string(int)>& element) {
    std::string text = R"({"a":[0)";
    for (int i = 1; i < count; ++i) text += element(i);
    return text + "]}";
  }
};

TYPED_TEST_SUITE(PatchTest, Formats, FormatNames);

TYPED_TEST(PatchTest, DiffNamesEachChange) {
  EXPECT_EQ(
      this->diff_of(R"({"a":1,"b":{"c":[1,2]},"d/~":3})",
                    R"({"b":{"c":[1,5]},"a":1,"e":null})"),
      R"([{"op":"replace","path":"/b/c/1","value":5},{"op":"remove","path":"/d~1~0"},{"op":"add","path":"/e","value":null}])");
  EXPECT_EQ(this->diff_of(R"({"a":[]})", R"({"a":{}})"),
            R"([{"op":"replace","path":"/a","value":{}}])");
}

TYPED_TEST(PatchTest, OrderAndTypesCountOnlyOnRequest) {
  const std::string before = R"({"a":1,"b":2,"c":0.0})";
  const std::string after = R"({"b":2.0,"a":1,"c":-0.0})";
  EXPECT_EQ(this->diff_of(before, after), "[]");
  EXPECT_EQ(
      this->diff_of(before, after, {.number_types = true}),
      R"([{"op":"replace","path":"/b","value":2.0},{"op":"replace","path":"/c","value":-0.0}])");
  EXPECT_EQ(
      this->diff_of(R"({"a":1,"b":2})", R"({"b":2,"a":1})",
                    {.member_order = true}),
      R"([{"op":"remove","path":"/a"},{"op":"add","path":"/a","value":1}])");
}

TYPED_TEST(PatchTest, AnObjectWithARepeatedKeyIsReplacedWhole) {
  EXPECT_NE(this->diff_of(R"({"a":1,"a":2})", R"({"a":1,"a":2.0})",
                          {.number_types = true}),
            "[]");
  EXPECT_EQ(this->diff_of(R"({"o":{"a":1,"a":2}})", R"({"o":{"a":1,"a":3}})"),
            R"([{"op":"replace","path":"/o","value":{"a":1,"a":3}}])");
}

TYPED_TEST(PatchTest, ChangesToALongArrayAreOneOperationEach) {
  const auto plain = [](int i) { return absl::StrCat(",", i); };
  const auto edited = [&](int i) {
    return (i == 10 ? ",-1" : "") + (i == 4000 ? "" : plain(i));
  };
  EXPECT_EQ(
      this->diff_of(this->numbers(5000, plain), this->numbers(5000, edited)),
      R"([{"op":"add","path":"/a/10","value":-1},{"op":"remove","path":"/a/4001"}])");
  // Past the bound of the search, elements are compared by position.
  const auto negated = [](int i) { return absl::StrCat(",", -i); };
  EXPECT_THAT(
      this->diff_of(this->numbers(3000, plain), this->numbers(2000, negated)),
      testing::StartsWith(R"([{"op":"replace","path":"/a/1","value":-1},)"));
}

TYPED_TEST(PatchTest, ElementsAreMatchedWhateverTheirMembersOrder) {
  EXPECT_EQ(this->diff_of(R"({"a":[{"x":1,"y":2},{"x":3,"y":4}]})",
                          R"({"a":[0,{"y":2,"x":1},{"y":4,"x":3}]})"),
            R"([{"op":"add","path":"/a/0","value":0}])");
}

TYPED_TEST(PatchTest, FormatsDoNotDiffer) {
  const std::string text =
      R"({"_id":{"$oid":"65f1a2b00000000000000001"},"at":{"$date":"2024-01-01T00:00:00Z"},"x":[0.1,7]})";
  const std::string own = from_json<TypeParam>(text).value();
  for (const Format format : kAllFormats) {
    const std::string same = from_json(format, text).value();
    EXPECT_EQ(diff(View<TypeParam>(own), AnyView(format, same),
                   {.member_order = true, .number_types = true})
                  .value(),
              Value::array());
    const std::string later =
        from_json(format, absl::StrReplaceAll(text, {{"2024", "2025"}}))
            .value();
    EXPECT_EQ(
        diff(View<TypeParam>(own), AnyView(format, later)).value()[0]["path"],
        Value("/at"));
  }
}

TYPED_TEST(PatchTest, LongKeysDoNotMultiply) {
  const std::string key = R"({")" + std::string(100'000, 'k') + R"(":)";
  const auto repeated = [&](const char* element) {
    return key + this->numbers(200, [=](int) { return element; }) + "}";
  };
  EXPECT_THAT(this->diff_of(repeated(",1"), repeated(",2")),
              testing::StartsWith(R"([{"op":"replace","path":"",)"));
}

TYPED_TEST(PatchTest, DepthNeedsNoStack) {
  const std::string before = nested(TypeParam::kFormat, kMaxDepth);
  const std::string after = nested(TypeParam::kFormat, kMaxDepth - 1);
  run_on_small_stack([&] {
    const Value changes =
        diff(View<TypeParam>(before), View<TypeParam>(after)).value();
    EXPECT_EQ(changes.size(), 1);
    EXPECT_TRUE(View<TypeParam>(
                    keep(patch(View<TypeParam>(before), changes).value())) ==
                View<TypeParam>(after));
    EXPECT_TRUE(
        merge_patch(View<TypeParam>(after), View<TypeParam>(before)).ok());
  });
}

TYPED_TEST(PatchTest, OperationsSeeTheEarlierOnes) {
  EXPECT_EQ(
      this->patched(
          R"({"a":[1,2],"b":{"c":3}})",
          R"([{"op":"add","path":"/a/-","value":{"n":1}},{"op":"move","from":"/b/c","path":"/a/0"},)"
          R"({"op":"copy","from":"/a","path":"/b/d"},{"op":"replace","path":"/b/d/3/n","value":2},)"
          R"({"op":"remove","path":"/a/1"},{"op":"test","path":"/a","value":[3.0,2,{"n":1}]}])"),
      R"({"a":[3,2,{"n":1}],"b":{"d":[3,1,2,{"n":2}]}})");
}

TYPED_TEST(PatchTest, AnErrorNamesItsOperation) {
  for (const auto& [operation, message] : std::map<std::string, std::string>{
           {R"({"op":"test","path":"/a/0","value":2})",
            "the test finds another value"},
           {R"({"op":"remove","path":"/b"})", "no such value"},
           {R"({"op":"add","path":"/b/c","value":1})", "no such value"},
           {R"({"op":"add","path":"/a/2","value":1})", "past the array's end"},
           {R"({"op":"add","path":"/a/00","value":1})", "wrong type"},
           {R"({"op":"move","from":"/a","path":"/a/0"})", "into itself"},
           {R"({"op":"add","op":"remove","path":"/a"})", "more than one"},
           {R"({"op":"add","path":"/a"})", R"(no "value")"}}) {
    EXPECT_THAT(this->patched(R"({"a":[1]})",
                              R"([{"op":"add","path":"/z","value":1},)" +
                                  operation + "]"),
                testing::AllOf(testing::StartsWith("operation 2: "),
                               testing::HasSubstr(message)));
  }
}

TYPED_TEST(PatchTest, CopiesAreBounded) {
  std::string changes = "[";
  for (int i = 0; i < 60; ++i) {
    absl::StrAppend(&changes, i > 0 ? "," : "",
                    R"({"op":"copy","from":"","path":"/)", i, R"("})");
  }
  EXPECT_THAT(this->patched(R"({"a":")" + std::string(9000, 'x') + R"("})",
                            changes + "]"),
              testing::HasSubstr("copies and moves more than"));
}

// The examples are those of RFC 7386 whose documents are objects.
TYPED_TEST(PatchTest, MergePatchFollowsItsSpecification) {
  for (const auto& [document, changes, expected] :
       std::vector<std::array<std::string, 3>>{
           {R"({"a":"b"})", R"({"b":"c"})", R"({"a":"b","b":"c"})"},
           {R"({"a":"b","b":"c"})", R"({"a":null})", R"({"b":"c"})"},
           {R"({"a":["b"]})", R"({"a":"c"})", R"({"a":"c"})"},
           {R"({"a":{"b":"c"}})", R"({"a":{"b":"d","c":null}})",
            R"({"a":{"b":"d"}})"},
           {R"({"a":[{"b":"c"}]})", R"({"a":[1]})", R"({"a":[1]})"},
           {R"({"e":null})", R"({"a":1})", R"({"e":null,"a":1})"},
           {R"({})", R"({"a":{"bb":{"ccc":null}}})", R"({"a":{"bb":{}}})"}}) {
    EXPECT_EQ(
        this->outcome(merge_patch(this->open(document), this->open(changes))),
        expected);
  }
}

TEST(Patch, AMovedWrapperKeepsItsWidth) {
  const std::string document =
      encode(Format::kJsonb, R"({"a":{"$numberLong":"5"}})");
  const Value move = Value::array(
      {Value::object({{"op", "move"}, {"from", "/a"}, {"path", "/b"}})});
  EXPECT_EQ(patch(JsonbView(document), move).value(),
            encode(Format::kJsonb, R"({"b":{"$numberLong":"5"}})"));
}

TEST(Patch, DamageIsAnErrorWhereItIsMet) {
  const std::string sound = bson_document(bson_element(8, "a", "\x01"));
  const std::string damaged = bson_document(bson_element(8, "a", "\x02"));
  EXPECT_EQ(error_offset(diff(BsonView(sound), BsonView(damaged)).status()), 7);
}

}  // namespace

}  // namespace docpeek::test
