// The keys by which the two sides of a join find each other.

#ifndef DOCPEEK_SRC_QUERY_MONGO_JOINS_JOIN_KEYS_H_
#define DOCPEEK_SRC_QUERY_MONGO_JOINS_JOIN_KEYS_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "src/core/value/order_key.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/filter/condition.h"
#include "src/query/mongo/joins/join_table.h"
#include "src/query/mongo/values/evaluation.h"

namespace docpeek::internal::mongo {

// Says what the keys of one side's documents are. Two documents that match must
// share a key. Some that do not may too, if a $match tests them again.
struct KeyRule {
  enum class Sort : uint8_t {
    kNone,
    kLocalField,    // The values at `path`, or else null.
    kForeignField,  // What a filter would compare at `path`.
    kPresentField,  // The same, but a missing field is not null.
    kExpressions,   // The values of `parts`, joined.
  };

  // Sets `keys` to those of the document that `run` has entered. Returns false
  // if they cannot be told, so that any document may match.
  bool find_keys(Evaluation& run, OrderKey& scratch,
                 JoinTable::Keys& keys) const;

  Sort sort = Sort::kNone;
  Condition field = {};  // Only its path counts.
  std::vector<Expression> parts = {};
  // Whether the last part is an array, each element of which makes a key.
  bool ends_in_list = false;
};

// Looks for equalities in the $expr of `filter`, between the document and the
// first `variables` variables. Returns false if there are none.
bool find_equalities(const Condition& filter, size_t variables, KeyRule& outer,
                     KeyRule& inner);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_JOINS_JOIN_KEYS_H_
