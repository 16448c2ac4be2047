#include "src/dataset/keys_read.h"

#include <optional>
#include <ranges>
#include <string>
#include <utility>
#include <vector>

#include "docpeek/pattern.h"
#include "src/query/mongo/access.h"
#include "src/query/mongo/stages/demand.h"

namespace docpeek::internal::dataset {

std::optional<std::vector<std::string>> keys_read_by(
    const Plan& plan, const ConsumerTraits& traits) {
  // To skip invalid records, each is held against the limits as a whole.
  if (!traits.ignores_records || plan.options.skip_invalid || plan.filter ||
      plan.query) {
    return std::nullopt;
  }
  mongo::Demand demand;
  if (plan.path) {
    if (!plan.path->steps().empty() && !is_pattern(*plan.path)) {
      demand.fields.emplace().add(plan.path->steps()[0].key);
    }
  } else if (traits.ignores_values && plan.expected.empty()) {
    demand.fields.emplace();
  }
  if (plan.pipeline) {
    for (const auto& stage :
         std::views::reverse(mongo::Access::stages_of(*plan.pipeline))) {
      demand = mongo::demand_before(*stage, std::move(demand));
    }
  }
  if (plan.mongo_filter) {
    demand.add(mongo::Access::plan_of(*plan.mongo_filter)->reads);
  }
  if (!demand.fields) return std::nullopt;
  const auto& keys = demand.fields->keys();
  return std::vector<std::string>(keys.begin(), keys.end());
}

}  // namespace docpeek::internal::dataset
