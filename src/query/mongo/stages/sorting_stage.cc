#include "src/query/mongo/stages/sorting_stage.h"

#include <cstdint>
#include <string_view>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/saved_value.h"

namespace docpeek::internal::mongo {

// A document is validated unless the documents before it rule it out. So
// whether there is an error does not depend on the batches.
bool SortingStage::push(const Node& document, StageContext& run) {
  enter(document, run);
  const uint64_t steps = run.steps_left();
  const std::string_view key = key_of_document(run);
  const Node whole = run.with_known_end(document);
  if (!run.ok() || !run.charge_for_value(whole.size())) return false;
  if (leaders_.rule_out(key)) return true;
  if (const Error damage = run.damage_in(whole); !damage.ok()) {
    if (is_partial()) {
      run.exchange_steps(steps);
      decline();
    } else {
      run.fail(damage);
    }
    return run.ok();
  }
  leaders_.add(key);
  if (!rows_.wants(key)) return true;
  const Node kept = needed_part(whole, needed_, run);
  if (!run.ok()) return false;
  saved_.clear();
  save(kept, saved_);
  const absl::Status status = rows_.add({key, saved_});
  set_size(rows_.size());
  return run.check(status);
}

void SortingStage::combine(Stage& partial, StageContext& run) {
  ABSL_ASSERT(has_plan_of(static_cast<ReadingStage&>(partial)));
  make_current(run);
  static_cast<SortingStage&>(partial).rows_.drain_unsorted([&](const Row& row) {
    if (leaders_.rule_out(row.key)) return true;
    leaders_.add(row.key);
    return run.check(rows_.add(row));
  });
}

void SortingStage::finish(StageContext& run) {
  drain(
      [&](const Row& row) {
        begin_result(run);
        return emit(restore(row.payload), run);
      },
      run);
}

void SortingStage::drain(TakeRow take, StageContext& run) {
  make_current(run);
  run.check(rows_.drain(take));
}

}  // namespace docpeek::internal::mongo
