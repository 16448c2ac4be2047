// TablePlan: what a join reads before the first record.

#ifndef DOCPEEK_SRC_QUERY_MONGO_JOINS_TABLE_PLAN_H_
#define DOCPEEK_SRC_QUERY_MONGO_JOINS_TABLE_PLAN_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "src/query/mongo/joins/join_keys.h"
#include "src/query/mongo/joins/join_table.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/stages/stage_list.h"
#include "src/query/mongo/values/field_path.h"
#include "src/spill/spool.h"

namespace docpeek::internal::mongo {

struct TablePlan {
  std::string label;       // Of the stage.
  std::string collection;  // Empty if `stages` begin with $documents.
  // What runs once on the collection. It depends on no variable and no chance.
  StageList stages = StageList();
  KeyRule keys = {};
  Reads reads = {};      // Of `keys`.
  size_t variables = 0;  // How many are in scope.
};

// Reads the collection into a table that holds `memory` bytes at most. A
// document whose keys cannot be told gets the empty key, and matches any.
absl::StatusOr<std::shared_ptr<const JoinTable>> load_table(
    const TablePlan& plan, const Site& site, size_t memory);

// Moves the first stages that need not run anew for each document from `stages`
// to the table.
void move_constant_stages(StagePlans& stages, TablePlan& table);

// Gives the rows of a spool to `take`, and returns false if that has ended
// early.
inline bool for_each_saved(const Spool& spool, TakeSaved take,
                           StageContext& run) {
  Spool::Reader reader(spool);
  while (reader.next()) {
    if (!take(reader.row().payload)) return false;
  }
  return run.check(reader.status());
}

// Counts a pair that a join tries, and returns false if there are too many.
DOCPEEK_INLINE bool count_pair(Allowance& allowance, StageContext& run) {
  static constexpr Cause kTooManyPairs{
      ErrorCode::kTooLarge,
      "the joins try more pairs of documents than their limit",
      OptionId::kMaxPairs};
  if (allowance.pairs-- == 0) run.fail(kTooManyPairs);
  return run.ok();
}

// Counts a document that a join has found, and grants the steps to work on it.
// The first for each record is not counted.
DOCPEEK_INLINE bool admit_pair(std::string_view saved, bool is_first,
                               size_t weight, Allowance& allowance,
                               StageContext& run) {
  if (is_first) {
    allowance.grant_within(saved.size() + weight, run);
  } else if (count_pair(allowance, run)) {
    allowance.grant(saved.size() + weight, run);
  }
  return run.ok();
}

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_JOINS_TABLE_PLAN_H_
