// Evaluates a filter, with MongoDB's rules for paths that meet arrays.

#ifndef DOCPEEK_SRC_QUERY_MONGO_FILTER_MATCH_H_
#define DOCPEEK_SRC_QUERY_MONGO_FILTER_MATCH_H_

#include <cstdint>
#include <optional>

#include "absl/functional/function_ref.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/filter/condition.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/field_path.h"

namespace docpeek::internal::mongo {

// Returns whether `condition` holds for the document that `run` has entered.
// The answer means nothing unless run.ok().
bool holds(const Condition& condition, Evaluation& run);

// Returns whether the test of `condition` passes at the end of `rest`, which is
// followed from a stored value.
bool holds_from(const Condition& condition, const Node& stored, Steps rest,
                Evaluation& run);

using ValueTest = absl::FunctionRef<bool(const Node& value)>;
// Returns whether `test` passes for any of the values that a filter would try
// at the path of this condition, whose own test is an ExistsTest.
bool any_value_at(const Condition& path, Evaluation& run, ValueTest test);

// Returns the index of the element by which a test holds, in the first array on
// its path.
std::optional<int64_t> position_in_array(const Condition& test,
                                         Evaluation& run);

// Returns the first element of `array` that satisfies a $elemMatch, or
// missing().
Node first_match(const Condition& element_match, const Node& array,
                 Evaluation& run);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_FILTER_MATCH_H_
