// A program that uses all of //:query as release 1.0.0 declared it.

#include "docpeek/query.h"

#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "gtest/gtest.h"
#include "tests/compatibility/1.0.0/samples.h"

namespace release_1_0_0::querying {
namespace {

using docpeek::Filter;
using docpeek::Query;

static_assert(docpeek::kMaxQueryLength >= 65536);
static_assert(docpeek::kMaxQueryNesting >= 64);
static_assert(docpeek::QueryBudget{}.base_steps >= 4194304);
static_assert(docpeek::QueryBudget{}.steps_per_byte >= 64);

constexpr std::string_view kMarsh =
    R"({"least":5,"birds":[{"name":"heron","n":12,"eggs":[3,4]},)"
    R"({"name":"wren","n":0},{"name":"rail","n":7.5}]})";

TEST(Release100Query, SelectsByRfc9535) {
  struct Row {
    const char* query;
    const char* matches;
  };
  for (const Format format : kThreeFormats) {
    const std::string bytes = bytes_of_json(format, kMarsh);
    for (const Row& row : {
             Row{"$.least", "5 "},
             Row{"$.absent", ""},
             Row{"$['birds'][-1].n", "7.5 "},
             Row{"$.birds[*].n", "12 0 7.5 "},
             Row{"$.birds[2,0].n", "7.5 12 "},
             Row{"$.birds[1:].n", "0 7.5 "},
             Row{"$.birds[::-2].n", "7.5 12 "},
             Row{"$..eggs.*", "3 4 "},
             Row{"$.birds[?@.n > $.least].n", "12 7.5 "},
             Row{"$.birds[?!@.eggs && (@.n <= 0 || @.n == 1)].n", "0 "},
             Row{"$.birds[?length(@.name) != 4].n", "12 "},
             Row{"$.birds[?count(@.*) == 2].n", "0 7.5 "},
             Row{"$.birds[?match(@.name, 'r.*')].n", "7.5 "},
             Row{"$.birds[?search(@.name, 'r[eo]n')].n", "12 0 "},
             Row{"$.birds[?value(@..n) >= 12].n", "12 "},
         }) {
      const std::vector<AnyView> found = Query::parse(row.query)
                                             .value()
                                             .select(AnyView(format, bytes))
                                             .value();
      std::string matches;
      for (const AnyView match : found) matches += json_of_view(match) + " ";
      EXPECT_EQ(matches, row.matches) << format << " " << row.query;
    }
  }
  EXPECT_TRUE(absl::IsInvalidArgument(Query::parse("$[").status()));
}

TEST(Release100Query, CallsBackUntilToldToStop) {
  const std::string bytes = bytes_of_json(Format::kBson, kMarsh);
  const BsonView doc(bytes);
  const Query original = Query::parse("$..n").value();
  Query query = original;
  std::string seen;
  const auto take_all = [&](BsonView n) { seen += json_of_view(n) + " "; };
  const auto take_one = [&](BsonView n) {
    seen += json_of_view(n) + " ";
    return false;
  };
  EXPECT_TRUE(query.for_each(doc, take_all).ok());
  EXPECT_TRUE(query.for_each(doc, take_one).ok());
  EXPECT_EQ(seen, "12 0 7.5 12 ");

  std::string paths;
  const auto take_paths = [&](BsonView n, std::string_view path) {
    paths += path;
    return json_of_view(n) != "0";
  };
  EXPECT_TRUE(query.for_each_with_path(doc, take_paths).ok());
  EXPECT_EQ(paths, "$['birds'][0]['n']$['birds'][1]['n']");
  EXPECT_EQ(query.for_each(BsonView(), take_all).error().code,
            ErrorCode::kNotFound);
}

TEST(Release100Query, FiltersTestRecords) {
  struct Row {
    const char* filter;
    const char* verdicts;
  };
  for (const Format format : kThreeFormats) {
    const std::string bytes = sample_bytes(sample_name("birds", format));
    for (const Row& row : {
             Row{"@.count > 5", "yny"},
             Row{"$.name == 'wren'", "nyn"},
             Row{"@.mass == 0.01", "nyn"},
             Row{"@.ringed", "yyn"},
             Row{"@.ringed == true", "ynn"},
             Row{"@.nest == null", "nny"},
             Row{"@._id == oid('65f1a2b00000000000000003')", "nny"},
             Row{"@.seen >= date('2024-03-14')", "nyy"},
             Row{"@.seen == date('2024-03-13T12:57:20Z')", "ynn"},
         }) {
      Filter filter = Filter::parse(row.filter).value();
      std::string verdicts;
      for (const AnyView record : docpeek::AnyRecords(format, bytes)) {
        verdicts += filter.matches(record).value() ? 'y' : 'n';
      }
      EXPECT_EQ(verdicts, row.verdicts) << format << " " << row.filter;
    }
  }

  const std::string bytes = bytes_of_json(Format::kJsonb, kMarsh);
  const Filter original = Filter::parse("@.least == 5").value();
  Filter copy = original;
  EXPECT_TRUE(copy.matches(JsonbView(bytes)).value());
  EXPECT_TRUE(absl::IsInvalidArgument(Filter::parse("@.a ==").status()));
}

TEST(Release100Query, ABudgetEndsARun) {
  const std::string bytes = bytes_of_json(Format::kBeve, kMarsh);
  const AnyView doc(Format::kBeve, bytes);
  const docpeek::QueryBudget budget{.base_steps = 2, .steps_per_byte = 0};
  EXPECT_EQ(Query::parse("$..*", budget).value().select(doc).error().code,
            ErrorCode::kTooLarge);
  EXPECT_EQ(Filter::parse("count(@..*) > 99", budget)
                .value()
                .matches(doc)
                .error()
                .code,
            ErrorCode::kTooLarge);
}

}  // namespace
}  // namespace release_1_0_0::querying
