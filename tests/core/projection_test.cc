// Projection and Index.

#include <ranges>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/from_json.h"
#include "tests/support/command.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

static_assert(std::ranges::random_access_range<Index<Bson>>);

class ManyValuesTest : public CommandTest {
 protected:
  static AnyView open(const std::string& text) {
    return {GetParam(), keep(bytes(text))};
  }
};
DOCPEEK_TEST_EACH_FORMAT(ManyValuesTest);

TEST_P(ManyValuesTest, AProjectionGivesEachPathItsOwnAnswer) {
  std::vector<Path> paths;
  for (const char* text : {"b.y[2]", "a", "b.x", "b.y.0", "nope", "a.deeper",
                           "b.y[9]", "a", "n.x"}) {
    paths.push_back(*Path::parse(text));
  }
  Projection projection(paths);
  const AnyView doc =
      open(R"({"a":1,"a":2,"b":{"y":[[3],4,5],"x":"six"},"n":null})");
  const auto values = projection.find(doc);
  ASSERT_EQ(values.size(), paths.size());
  EXPECT_EQ(json(values[0]) + json(values[1]) + json(values[2]) +
                json(values[3]) + json(values[7]),
            R"(51"six"[3]1)");
  EXPECT_EQ(code(values[4]), ErrorCode::kNotFound);
  EXPECT_EQ(code(values[5]), ErrorCode::kWrongType);
  EXPECT_EQ(code(values[6]), ErrorCode::kNotFound);
  EXPECT_EQ(code(values[8]), ErrorCode::kNull);
}

TEST_P(ManyValuesTest, AProjectionStopsAtTheLastHit) {
  std::string damaged = bytes(R"({"a":1,"b":2,"c":"text"})");
  damaged[damaged.find("text") - 1] = '\xBC';
  Projection projection({*Path::parse("b"), *Path::parse("a")});
  const auto values = projection.find(AnyView(GetParam(), damaged));
  EXPECT_EQ(json(values[0]) + json(values[1]), "21");
}

TEST_P(ManyValuesTest, AProjectionTakesThousandsOfPaths) {
  std::vector<Path> paths;
  std::string text = "{";
  for (int i = 0; i < 5000; ++i) {
    paths.push_back(*Path::parse("k" + std::to_string(4999 - i)));
    text += (i > 0 ? ",\"k" : "\"k") + std::to_string(i) +
            "\":" + std::to_string(i);
  }
  Projection projection(paths);
  int expected = 4999;
  for (const AnyView value : projection.find(open(text + "}"))) {
    ASSERT_EQ(value.get<int>().value_or(-1), expected--);
  }
  EXPECT_EQ(expected, -1);
}

TEST_P(ManyValuesTest, AnIndexFindsChildrenByPositionAndKey) {
  const AnyView doc = open(R"({"a":[1,[2],3],"b\n":true,"a":0})");
  const auto members = Index<AnyFormat>::build(doc).value();
  EXPECT_EQ(members.size(), 3);
  EXPECT_EQ(json(members["b\n"]) + json(members[2]), "true0");
  EXPECT_EQ(members.position_of("a"), 0);
  EXPECT_EQ(code(members["c"]), ErrorCode::kNotFound);
  const auto elements = Index<AnyFormat>::build(members["a"]).value();
  EXPECT_EQ(json(elements.end()[-2]), "[2]");
  EXPECT_EQ(code(elements[3]), ErrorCode::kNotFound);
  EXPECT_EQ(code(elements[-1]), ErrorCode::kNotFound);
  EXPECT_FALSE(Index<AnyFormat>::build(elements[0]).ok());
}

TEST_P(ManyValuesTest, AnIndexFindsRecordsByAKeyField) {
  const std::string file =
      bytes(R"({"id":7})") + bytes(R"({"x":1})") + bytes(R"({"id":"k"})");
  const auto index =
      Index<AnyFormat>::build(AnyRecords(GetParam(), file), *Path::parse("id"))
          .value();
  EXPECT_EQ(index.size(), 3);
  EXPECT_EQ(json(index["7"]) + json(index["k"]) + json(index[1]),
            R"({"id":7}{"id":"k"}{"x":1})");
  const std::string_view cut =
      std::string_view(file).substr(0, file.size() - 1);
  EXPECT_TRUE(absl::IsDataLoss(
      Index<AnyFormat>::build(AnyRecords(GetParam(), cut)).status()));
}

TEST(Index, KeysRecordsByObjectId) {
  const std::string file =
      *from_json<Bson>(R"({"_id":{"$oid":"5c8eccc1caa187d17ca6ed16"},"n":1})");
  const auto index =
      Index<Bson>::build(Records<Bson>(file), *Path::parse("_id")).value();
  EXPECT_EQ(json(index["5c8eccc1caa187d17ca6ed16"]["n"]), "1");
}

}  // namespace
}  // namespace docpeek::test
