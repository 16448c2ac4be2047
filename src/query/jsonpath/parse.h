// Parses the text of a JSONPath query or filter into a JsonPathPlan.

#ifndef DOCPEEK_SRC_QUERY_JSONPATH_PARSE_H_
#define DOCPEEK_SRC_QUERY_JSONPATH_PARSE_H_

#include <string_view>

#include "absl/status/status.h"
#include "src/query/jsonpath/plan.h"

namespace docpeek::internal::query {

// Parses a whole query into `plan.route`, checking its syntax and types.
absl::Status parse_query(std::string_view text, JsonPathPlan& plan);
// Parses a filter expression into `plan.condition`, checking its syntax and
// types.
absl::Status parse_filter(std::string_view text, JsonPathPlan& plan);

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_SRC_QUERY_JSONPATH_PARSE_H_
