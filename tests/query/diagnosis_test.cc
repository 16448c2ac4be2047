#include "docpeek/diagnosis.h"

#include <string>
#include <vector>

#include "absl/strings/str_join.h"
#include "docpeek/from_json.h"
#include "gmock/gmock.h"
#include "tests/support/command.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

class DiagnosisTest : public CommandTest {
 protected:
  static AnyView record(const std::string& text) {
    return {GetParam(), keep(from_json(GetParam(), text).value())};
  }

  static std::string text_of(const Diagnosis& diagnosis) {
    return absl::StrJoin(diagnosis.notes(), "\n",
                         [](std::string* out, const absl::Status& note) {
                           out->append(note.message().data(),
                                       note.message().size());
                         });
  }

  // The notes on a filter, a query or a dotted path, for one order.
  static std::string notes(const std::string& question) {
    Diagnosis diagnosis;
    if (question.starts_with('$')) {
      diagnosis.watch(Query::parse(question).value());
    } else if (question.find('@') != std::string::npos) {
      diagnosis.watch(Filter::parse(question).value());
    } else {
      diagnosis.watch(parse_pattern(question).value());
    }
    diagnosis.add(record(
        R"({"_id":{"$oid":"650000000000000000000001"},"placed":{"$date":"2024-01-01T00:00:00Z"},"n":1,"none":null,
            "ts":{"$timestamp":{"t":1,"i":1}},"u":{"$uuid":"00112233-4455-6677-8899-aabbccddeeff"},"a.b":1,
            "user":{"first_name":"x"},"tags":["red"],"items":[{"sku":"s"}],"empty":[]})"));
    return text_of(diagnosis);
  }
};
DOCPEEK_TEST_EACH_FORMAT(DiagnosisTest);

TEST_P(DiagnosisTest, SuggestsANearKey) {
  EXPECT_EQ(notes("user.firstName"),
            "no record read has user.firstName; did you mean user.first_name?");
  EXPECT_EQ(
      notes("@.usre.first_name == 'x'"),
      "no record read has @.usre.first_name; did you mean @.user.first_name?");
  EXPECT_EQ(notes("$.items[?@.SKU]"),
            "no record read has @.SKU; did you mean @.sku?");
  EXPECT_EQ(notes("a.b"), R"(no record read has a.b; did you mean ["a.b"]?)");
  EXPECT_EQ(notes("id"), "no record read has id; did you mean _id?");
  EXPECT_EQ(notes("m"), "no record read has m");
}

TEST_P(DiagnosisTest, SpellsTheWayThroughAnArray) {
  EXPECT_EQ(
      notes("items.sku"),
      "no record read has items.sku; items is an array, so write items[*].sku");
  EXPECT_THAT(notes("$.items.sku"), testing::EndsWith("write $.items[*].sku"));
  EXPECT_THAT(notes("'s' == @.items.sku"),
              testing::EndsWith("write @.items[?@.sku == 's']"));
  EXPECT_THAT(notes("@.tags == 'red'"),
              testing::EndsWith("write @.tags[?@ == 'red']"));
  EXPECT_THAT(notes("items.*.sku"), testing::EndsWith("write items[*].sku"));
  EXPECT_THAT(notes("items.-1.sku"), testing::EndsWith("write items[-1].sku"));
  EXPECT_THAT(notes("@.items.length > 1"),
              testing::EndsWith("write length(@.items) > 1"));
  EXPECT_THAT(notes("tags.length"), testing::EndsWith("with length()"));
}

TEST_P(DiagnosisTest, NamesTheLiteralThatCompares) {
  EXPECT_EQ(notes("'2024-01-03' < @.placed"),
            "@.placed is a datetime, and never text; write @.placed > "
            "date('2024-01-03')");
  EXPECT_THAT(notes("@._id == '650000000000000000000001'"),
              testing::EndsWith("@._id == oid('650000000000000000000001')"));
  EXPECT_THAT(notes("@._id == '65'"),
              testing::EndsWith("oid('24 HEX DIGITS')"));
  EXPECT_THAT(notes("@.u == 'x'"),
              testing::EndsWith("uuid('8-4-4-4-12 HEX DIGITS')"));
  EXPECT_THAT(notes("@.placed > '2024-03'"),
              testing::EndsWith("date('YYYY-MM-DD')"));
  EXPECT_THAT(notes("@.placed == '2024-01-03'"),
              testing::EndsWith("use >= and < for a period"));
  EXPECT_THAT(notes("@.ts.t > 5"),
              testing::HasSubstr("timestamp(SECONDS, INCREMENT)"));
  EXPECT_THAT(notes("_id.time"), testing::HasSubstr("_id is an ObjectId"));
  EXPECT_EQ(notes("@.n == '1'"), "@.n is a number, and never text");
}

TEST_P(DiagnosisTest, AnHonestZeroGetsNoNote) {
  for (const char* question :
       {"@.n > 5.5", "@.placed > date('2030-01-01')", "!@.deleted",
        "@.none == 1", "@.n == null", "@.tags[?@ == 'blue']",
        "$.empty[?@.x == 1]", "empty[*].x", "$..nothing", "items[-1].sku"}) {
    EXPECT_EQ(notes(question), "") << question;
  }
}

TEST_P(DiagnosisTest, OneLateRecordIsEnough) {
  std::vector<Diagnosis> threads(2);
  for (Diagnosis& each : threads) {
    each.watch(Filter::parse("@.rare == 2").value());
  }
  const AnyView usual = record(R"({"rate":1})");
  for (int i = 0; i < 2000; ++i) threads[static_cast<size_t>(i % 2)].add(usual);
  EXPECT_THAT(text_of(threads[1]), testing::HasSubstr("@.rate?"));
  threads[1].add(record(R"({"rare":1})"));
  threads[0].merge(threads[1]);
  EXPECT_EQ(text_of(threads[0]), "");
}

}  // namespace
}  // namespace docpeek::test
