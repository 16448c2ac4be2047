// Applies a filter's test to one value.

#ifndef DOCPEEK_SRC_QUERY_MONGO_FILTER_TEST_VALUE_H_
#define DOCPEEK_SRC_QUERY_MONGO_FILTER_TEST_VALUE_H_

#include "src/query/mongo/filter/condition.h"
#include "src/query/mongo/values/evaluation.h"

namespace docpeek::internal::mongo {

// Returns whether a loaded value passes the test of `condition`, which is not
// an ElementTest. An array counts as one value here.
bool passes(const Condition& condition, const Node& value, Evaluation& run);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_FILTER_TEST_VALUE_H_
