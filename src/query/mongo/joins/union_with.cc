// $unionWith: the documents of another collection, after those of the input.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/joins/join_table.h"
#include "src/query/mongo/joins/table_plan.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/stages/parse_pipeline.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/stages/stage_list.h"
#include "src/query/mongo/values/saved_value.h"

namespace docpeek::internal::mongo {
namespace {

struct UnionSpec {
  std::string collection;  // Empty if `stages` begin with $documents.
  // Set inside a $lookup, which runs the stage again and again. The collection
  // is otherwise read when its turn comes, and is not held.
  std::shared_ptr<const TablePlan> table;
  StageList stages = StageList();
};

class UnionStage final : public ReadingStage {
 public:
  UnionStage(const Setup& setup, const UnionSpec& spec)
      : ReadingStage(setup),
        spec_(spec),
        site_(setup),
        weight_(setup.plan.weight),
        pipeline_(spec.stages, *setup.next, setup) {}

  bool push(const Node& document, StageContext& run) override {
    is_wanted_ = emit(document, run);
    return is_wanted_;
  }

  void finish(StageContext& run) override {
    if (!is_wanted_) return;
    if (spec_.table) {
      JoinTable::Prober prober(*site_.resources.tables.at(spec_.table.get()));
      prober.for_all([&](uint64_t /*number*/, std::string_view saved) {
        make_current(run);
        return admit_pair(saved, /*is_first=*/false, weight_, allowance(),
                          run) &&
               pipeline_.push(restore(saved), run);
      });
      run.check(prober.status());
    } else if (!spec_.collection.empty()) {
      run.fail_with(read_collection(
          spec_.collection, site_.resources, run, [&](const Node& document) {
            make_current(run);
            run.grant_more_steps_for(document.size() + weight_);
            return pipeline_.push(document, run);
          }));
    }
    pipeline_.finish(run);
  }

 private:
  const UnionSpec& spec_;
  Site site_;
  size_t weight_;
  InnerPipeline pipeline_;
  bool is_wanted_ = true;
};

}  // namespace

StagePlan plan_union_with(const Term& spec, Compiler& compiler) {
  constexpr const char* kUsage =
      "$unionWith takes the name of a collection, or {coll, pipeline}; one "
      "that begins with $documents needs no coll";
  const std::vector<const Term*> parts =
      spec.is_text()
          ? std::vector<const Term*>{&spec, nullptr}
          : named_arguments(spec, "coll pipeline", 0, kUsage, compiler);
  StagePlan plan{.role = StagePlan::Role::kAppends, .sets = std::nullopt};
  StagePlans stages;
  if (compiler.ok() && parts[1] != nullptr) {
    stages = parse_inner_pipeline(*parts[1], compiler, plan);
  }
  if (!compiler.ok()) return {};
  UnionSpec other;
  if (parts[0] != nullptr) {
    other.collection = parse_collection_name(*parts[0], compiler);
  }
  if (!stages.empty() && stages[0]->ignores_input) {
    other.collection.clear();
  } else if (parts[0] == nullptr) {
    compiler.fail(spec, kUsage);
  }
  if (compiler.enclosure().is_in_lookup) {
    TablePlan table{.label = compiler.enclosure().label,
                    .collection = other.collection,
                    .variables = compiler.variables().size()};
    move_constant_stages(stages, table);
    other.table = plan.tables.emplace_back(
        std::make_shared<const TablePlan>(std::move(table)));
  }
  other.stages = StageList(std::move(stages));
  plan.make = maker_of<UnionStage>(std::move(other));
  return plan;
}

}  // namespace docpeek::internal::mongo
