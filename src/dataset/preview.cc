#include "src/dataset/preview.h"

#include <cstdint>
#include <utility>

#include "docpeek/mongo.h"
#include "src/query/mongo/access.h"
#include "src/query/mongo/stages/stage.h"

namespace docpeek::internal::dataset {

Dataset preview_of(const Plan& plan) {
  using docpeek::mongo::Pipeline;
  using Role = mongo::StagePlan::Role;
  static constexpr uint64_t kRecords = 1000;
  return plan.changed([](Plan& preview) {
    preview.options.on_note = nullptr;
    preview.records_seen = nullptr;
    preview.filter.reset();
    preview.mongo_filter.reset();
    preview.limit = kRecords;
    const Pipeline first = Pipeline::find({.limit = kRecords});
    const Pipeline asked = preview.pipeline.value_or(first);
    mongo::StagePlans stages = mongo::Access::stages_of(asked);
    std::erase_if(stages, [](const auto& stage) {
      return stage->role == Role::kFilters || stage->role == Role::kCounts;
    });
    if (asked.needs_input()) {
      stages.insert(stages.begin(), mongo::Access::stages_of(first)[0]);
    }
    // A pipeline takes arrays apart, so a query of whole records gets none.
    if (preview.pipeline || !preview.selects()) {
      preview.pipeline = mongo::Access::make_pipeline(
          std::move(stages), mongo::Access::options_of(asked));
    }
  });
}

}  // namespace docpeek::internal::dataset
