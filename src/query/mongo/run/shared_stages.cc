#include "src/query/mongo/run/shared_stages.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"

namespace docpeek::internal::mongo {
namespace {

using Role = StagePlan::Role;

class DeliveryStage final : public Stage {
 public:
  bool push(const Node& document, StageContext& run) override {
    run.stage = nullptr;
    return run.check((*run.take)(NodeAccess::wrap<AnyView>(document)));
  }
};

}  // namespace

SharedStages::SharedStages(StagePlans plans,
                           const docpeek::mongo::Options& options,
                           docpeek::mongo::TakeResult take)
    : plans_(std::move(plans)),
      options_(options),
      take_(std::move(take)),
      demands_(plans_.size()) {
  first_shared_ = plans_.size();
  size_t blocking = 0;
  for (size_t i = plans_.size(); i-- > 0;) {
    const StagePlan& plan = *plans_[i];
    if (i > 0) demands_[i - 1] = demand_before(plan, demands_[i]);
    if (plan.role == Role::kCounts || plan.role == Role::kBlocks) {
      first_shared_ = i;
    }
    if (plan.role == Role::kBlocks) ++blocking;
    weight_ = std::max(weight_, plan.weight);
  }
  // One blocking stage fills while the one before it empties.
  memory_ = options.memory / std::clamp<size_t>(blocking, 1, 2);
  stages_.push_front(std::make_unique<DeliveryStage>());
  for (size_t i = plans_.size(); i-- > first_shared_;) {
    stages_.push_front(make(i, stages_.front().get(), layouts_));
  }
}

std::unique_ptr<Stage> SharedStages::make(size_t index, Stage* next,
                                          size_t& layouts) const {
  const Demand& demand = demands_[index];
  return plans_[index]->make(
      {.plan = *plans_[index],
       .next = next,
       .needed = demand.fields ? &*demand.fields : nullptr,
       .limit = demand.documents,
       .memory = next != nullptr ? memory_ : SIZE_MAX,
       .temporary_directory = options_.temporary_directory,
       .layouts = layouts});
}

std::optional<Role> SharedStages::first_role() const {
  if (first_shared_ == plans_.size()) return std::nullopt;
  return plans_[first_shared_]->role;
}

std::vector<std::unique_ptr<Stage>> SharedStages::make_lane(
    Stage& last, size_t& layouts) const {
  std::vector<std::unique_ptr<Stage>> stages(first_shared_);
  for (size_t i = stages.size(); i-- > 0;) {
    stages[i] =
        make(i, i + 1 < stages.size() ? stages[i + 1].get() : &last, layouts);
  }
  return stages;
}

std::unique_ptr<Stage> SharedStages::make_partial(size_t& layouts) const {
  ABSL_ASSERT(first_role() == Role::kBlocks);
  return make(first_shared_, nullptr, layouts);
}

absl::Status SharedStages::finish() {
  StageContext run(options_);
  run.take = &take_;
  run.grant_steps_for(input_size_);
  for (const std::unique_ptr<Stage>& stage : stages_) {
    run.source_results = 0;
    stage->finish(run);
    if (!run.ok() || !run.failure.ok()) return status_of(run);
  }
  return absl::OkStatus();
}

absl::Status status_of(const StageContext& run) {
  if (run.ok()) return run.failure;
  const Error& error = run.error();
  std::string message = run.stage != nullptr ? run.stage->label : "";
  if (run.source != nullptr && run.source_results > 0) {
    absl::StrAppend(&message, ", on result ", run.source_results,
                    run.source != run.stage ? " of " + run.source->label : "");
  }
  absl::StrAppend(&message, message.empty() ? "" : ": ", error.reason);
  if (!run.operand_type().empty()) {
    absl::StrAppend(&message, "; the value's type is ",
                    as_absl(run.operand_type()));
  }
  return with_hint({error.status().code(), message}, {error.option});
}

}  // namespace docpeek::internal::mongo
