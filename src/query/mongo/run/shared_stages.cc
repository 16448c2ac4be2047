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
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/joins/table_plan.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/stages/stage_list.h"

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

class FailingStage final : public Stage {
 public:
  explicit FailingStage(absl::Status status) : status_(std::move(status)) {}

  bool push(const Node& /*document*/, StageContext& run) override {
    return run.check(status_);
  }
  void finish(StageContext& run) override { run.check(status_); }

 private:
  absl::Status status_;
};

}  // namespace

SharedStages::SharedStages(StagePlans plans,
                           const docpeek::mongo::Options& options,
                           docpeek::mongo::TakeResult take)
    : list_(std::move(plans)), resources_{options}, take_(std::move(take)) {}

absl::Status SharedStages::start() {
  const MutexLock lock(mutex_);
  if (std::exchange(has_started_, true)) return status_;
  const StagePlans& plans = list_.plans();
  const bool joins = std::ranges::any_of(
      plans, [](const auto& plan) { return !plan->tables.empty(); });
  const auto holders =
      static_cast<size_t>(std::ranges::count_if(plans, [](const auto& plan) {
        return plan->role == Role::kBlocks || plan->role == Role::kGathers ||
               !plan->tables.empty();
      }));
  // The tables of joins get one half. One stage fills while the one before it
  // empties.
  memory_ =
      options().memory / (joins ? 2 : 1) / std::clamp<size_t>(holders, 1, 2);
  for (const auto& plan : plans) weight_ = std::max(weight_, plan->weight);

  status_ = load_tables();
  if (!status_.ok()) {
    stages_.push_front(std::make_unique<FailingStage>(status_));
    return status_;
  }
  while (first_shared_ < plans.size() && !is_shared(*plans[first_shared_])) {
    ++first_shared_;
  }
  stages_.push_front(std::make_unique<DeliveryStage>());
  for (size_t i = plans.size(); i-- > first_shared_;) {
    stages_.push_front(list_.make(
        i, stages_.front().get(),
        {resources_, memory_, layouts_, allowance_, /*may_wait=*/true}));
  }
  return status_;
}

absl::Status SharedStages::load_tables() {
  size_t memory_left = options().memory / 2;
  full_allowance_ = {.pairs = options().max_pairs,
                     .grants = options().budget.base_steps};
  for (const auto& plan : list_.plans()) {
    for (const auto& wanted : plan->tables) {
      size_t no_layouts = 0;
      allowance_ = full_allowance_;
      auto table = load_table(
          *wanted, {resources_, memory_, no_layouts, allowance_}, memory_left);
      if (!table.ok()) return table.status();
      memory_left -= std::min(memory_left, (*table)->memory());
      full_allowance_.pairs +=
          std::min((*table)->documents(), UINT64_MAX - full_allowance_.pairs);
      resources_.tables[wanted.get()] = *std::move(table);
    }
  }
  allowance_ = full_allowance_;
  return absl::OkStatus();
}

bool SharedStages::is_shared(const StagePlan& plan) const {
  return holds_state(plan) || plan.reads.is_random || plan.has_nested_loops ||
         (plan.joined != nullptr &&
          resources_.tables.at(plan.joined)->is_in_file());
}

std::vector<std::unique_ptr<Stage>> SharedStages::make_lane(
    Stage& last, size_t& layouts, Allowance& allowance) const {
  std::vector<std::unique_ptr<Stage>> stages(first_shared_);
  for (size_t i = stages.size(); i-- > 0;) {
    stages[i] =
        list_.make(i, i + 1 < stages.size() ? stages[i + 1].get() : &last,
                   {resources_, memory_, layouts, allowance});
  }
  return stages;
}

std::unique_ptr<Stage> SharedStages::make_partial(size_t& layouts,
                                                  Allowance& allowance) const {
  if (!status_.ok() || is_empty()) return nullptr;
  const StagePlan& plan = *list_.plans()[first_shared_];
  if (plan.role != Role::kBlocks || plan.reads.is_random) return nullptr;
  return list_.make(first_shared_, nullptr,
                    {resources_, SIZE_MAX, layouts, allowance});
}

absl::Status SharedStages::finish() {
  start().IgnoreError();
  StageContext run(options());
  run.draws = draws_;
  run.take = &take_;
  run.grant_steps_for(input_size_ + allowance_.granted);
  for (const std::unique_ptr<Stage>& stage : stages_) {
    run.source_results = 0;
    stage->finish(run);
    if (!run.ok() || !run.failure.ok()) return status_of(run);
  }
  return absl::OkStatus();
}

}  // namespace docpeek::internal::mongo
