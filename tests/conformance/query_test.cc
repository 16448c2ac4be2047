// The JSONPath compliance suite, in each format.

#include "docpeek/query.h"

#include <cstddef>
#include <string>
#include <string_view>

#include "nlohmann/json.hpp"
#include "tests/support/files.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

using Json = nlohmann::json;

void check(Query& query, Format format, const Json& test) {
  // The document is a member, because BSON has no other roots than objects.
  const GuardedBytes bytes(
      encode(format, Json{{"root", test["document"]}}.dump()));
  const AnyView root = AnyView(format, bytes.bytes())["root"];
  Json values = Json::array();
  Json paths = Json::array();
  ASSERT_TRUE(
      query.for_each_with_path(root, [&](AnyView match, std::string_view path) {
        values.push_back(Json::parse(json(match)));
        paths.push_back(path);
      }));
  EXPECT_EQ(query.select(root)->size(), values.size());
  const Json results =
      test.value("results", Json::array({test.value("result", Json())}));
  const Json results_paths = test.value(
      "results_paths", Json::array({test.value("result_paths", Json())}));
  bool is_allowed = false;
  for (size_t i = 0; i < results.size(); ++i) {
    is_allowed =
        is_allowed || (results[i] == values && results_paths[i] == paths);
  }
  EXPECT_TRUE(is_allowed) << format << " gives " << values << " at " << paths;
}

using QueryConformance = OutsideDataTest;

TEST_F(QueryConformance, JsonPathCts) {
  const Json suite =
      Json::parse(read_file(outside("conformance/jsonpath-cts.json")));
  ASSERT_FALSE(suite["tests"].empty());
  for (const Json& test : suite["tests"]) {
    SCOPED_TRACE(test["name"].dump() + test["selector"].dump());
    absl::StatusOr<Query> query =
        Query::parse(test["selector"].get<std::string>());
    EXPECT_NE(query.ok(), test.contains("invalid_selector")) << query.status();
    if (!query.ok() || !test.contains("document")) continue;
    for (const Format format : kAllFormats) check(*query, format, test);
  }
}

}  // namespace
}  // namespace docpeek::test
