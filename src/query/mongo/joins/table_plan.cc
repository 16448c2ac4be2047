#include "src/query/mongo/joins/table_plan.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/wire/node.h"
#include "src/core/value/order_key.h"
#include "src/query/mongo/joins/join_keys.h"
#include "src/query/mongo/joins/join_table.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/stages/stage_list.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/fields.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

// Finds the keys of documents that a table is to have.
class KeyFinder {
 public:
  KeyFinder(const TablePlan& plan, const Site& site)
      : plan_(plan),
        run_(site.resources.options),
        fields_(plan.reads, layouts_) {
    run_.variables.resize(plan.variables, missing());
  }

  // An expression may fail on a document that the join would never have tested.
  // So such a one matches any, and fails later if at all.
  const JoinTable::Keys& keys_of(const Node& document, StageContext& outer) {
    keys_.clear();
    if (plan_.keys.sort == KeyRule::Sort::kNone) return keys_;
    run_.begin(document);
    run_.enter(fields_, document);
    if (plan_.keys.find_keys(run_, scratch_, keys_) && run_.ok()) return keys_;
    if (plan_.keys.sort != KeyRule::Sort::kExpressions) {
      outer.fail(run_.error());
    }
    keys_.clear();
    keys_.add("");
    return keys_;
  }

 private:
  const TablePlan& plan_;
  Evaluation run_;
  size_t layouts_ = kMaxLayouts;
  Fields fields_;
  OrderKey scratch_;
  JoinTable::Keys keys_;
};

}  // namespace

absl::StatusOr<std::shared_ptr<const JoinTable>> load_table(
    const TablePlan& plan, const Site& site, size_t memory) {
  auto table = std::make_shared<JoinTable>(
      site.resources.options.temporary_directory, memory);
  const StagePlan own{.label = plan.label};
  KeyFinder finder(plan, site);
  SavingStage end([&](std::string_view saved, StageContext& run) {
    run.stage = &own;
    const JoinTable::Keys& keys = finder.keys_of(restore(saved), run);
    return run.ok() && run.check(table->add(keys, saved));
  });
  InnerPipeline pipeline(plan.stages, end, site);
  StageContext run(site.resources.options);
  run.variables.resize(plan.variables, missing());
  const size_t weight =
      plan.stages.plans().empty() ? 0 : plan.stages.plans()[0]->weight;
  uint64_t size = 0;
  absl::Status status;
  if (!plan.collection.empty()) {
    status = read_collection(plan.collection, site.resources, run,
                             [&](const Node& document) {
                               run.begin(document);
                               run.stage = &own;
                               size += document.size() + weight;
                               return pipeline.push(document, run);
                             });
  }
  if (!status.ok()) return status;
  run.begin(empty_object());
  run.grant_steps_for(size + site.allowance.granted);
  status = pipeline.finish(run) ? table->finish(site.memory) : status_of(run);
  if (!status.ok()) return status;
  return table;
}

void move_constant_stages(StagePlans& stages, TablePlan& table) {
  const auto varying = std::ranges::find_if(stages, [&](const auto& stage) {
    return stage->reads.is_random ||
           stage->reads.outermost_variable < table.variables;
  });
  table.stages = StageList(StagePlans(stages.begin(), varying));
  stages.erase(stages.begin(), varying);
}

}  // namespace docpeek::internal::mongo
