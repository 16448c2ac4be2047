// From the text of a query to its plan.

#ifndef DOCPEEK_SRC_QUERY_JSONPATH_PARSE_H_
#define DOCPEEK_SRC_QUERY_JSONPATH_PARSE_H_

#include <string_view>

#include "absl/status/status.h"
#include "src/query/jsonpath/plan.h"

namespace docpeek::internal::query {

// These check syntax and types, and set the plan's route or its condition.
absl::Status parse_query(std::string_view text, Plan& plan);
absl::Status parse_filter(std::string_view text, Plan& plan);

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_SRC_QUERY_JSONPATH_PARSE_H_
