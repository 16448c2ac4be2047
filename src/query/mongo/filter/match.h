// Evaluates a filter, with MongoDB's rules for paths that meet arrays.

#ifndef DOCPEEK_SRC_QUERY_MONGO_FILTER_MATCH_H_
#define DOCPEEK_SRC_QUERY_MONGO_FILTER_MATCH_H_

#include "src/query/mongo/filter/condition.h"
#include "src/query/mongo/values/evaluation.h"

namespace docpeek::internal::mongo {

// Returns whether `condition` holds for the document that `run` has entered.
// The answer means nothing unless run.ok().
bool holds(const Condition& condition, Evaluation& run);

// Returns whether the test of `condition` passes at the end of `rest`, which is
// followed from a stored value.
bool holds_from(const Condition& condition, const Node& stored, Steps rest,
                Evaluation& run);

// Returns the first element of `array` that satisfies a $elemMatch, or
// missing().
Node first_match(const Condition& element_match, const Node& array,
                 Evaluation& run);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_FILTER_MATCH_H_
