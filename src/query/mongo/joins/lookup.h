// LookupSpec: a compiled $lookup.

#ifndef DOCPEEK_SRC_QUERY_MONGO_JOINS_LOOKUP_H_
#define DOCPEEK_SRC_QUERY_MONGO_JOINS_LOOKUP_H_

#include <memory>
#include <vector>

#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/joins/join_keys.h"
#include "src/query/mongo/joins/table_plan.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/stages/stage_list.h"
#include "src/query/mongo/values/field_path.h"

namespace docpeek::internal::mongo {

// The join looks the keys of each document up in the table, and runs `stages`
// on what it finds.
struct LookupSpec {
  std::shared_ptr<const TablePlan> table;
  std::vector<Expression> variables;
  KeyRule keys;
  StageList stages = StageList();
  FieldPath as;
};

std::unique_ptr<Stage> make_lookup(const Setup& setup, const LookupSpec& spec);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_JOINS_LOOKUP_H_
