#include "src/query/mongo/stages/demand.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "src/core/lookup/key_index.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/field_path.h"

namespace docpeek::internal::mongo {

void Demand::add(const Reads& reads) {
  // Dropping fields early is only a saving, so this gives up on a long list.
  constexpr size_t kMaxFields = 256;
  if (!fields) return;
  for (const PathUse& path : reads.paths) fields->add(path.steps[0].key);
  if (reads.whole_document || fields->size() > kMaxFields) fields.reset();
}

Demand demand_before(const StagePlan& plan, Demand after) {
  Demand before;
  if (plan.role == StagePlan::Role::kMaps) before.documents = after.documents;
  if (plan.role == StagePlan::Role::kCounts) {
    before.documents = plan.skip + std::min({plan.limit, after.documents,
                                             UINT64_MAX - plan.skip});
  }
  before.fields = plan.keeps_fields ? std::move(after.fields) : KeyIndex();
  before.add(plan.reads);
  return before;
}

}  // namespace docpeek::internal::mongo
