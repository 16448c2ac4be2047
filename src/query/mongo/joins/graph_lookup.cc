// $graphLookup: all that can be reached from a document, breadth first.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_set.h"
#include "docpeek/internal/wire/node.h"
#include "src/core/lookup/key_index.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/filter/condition.h"
#include "src/query/mongo/filter/matcher.h"
#include "src/query/mongo/joins/join_keys.h"
#include "src/query/mongo/joins/join_table.h"
#include "src/query/mongo/joins/table_plan.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/stages/parse_pipeline.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/stages/stage_list.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/spill/spool.h"

namespace docpeek::internal::mongo {
namespace {

struct GraphSpec {
  std::shared_ptr<const TablePlan> table;
  Expression start;
  FieldPath from;
  FieldPath as;
  std::optional<FieldPath> depth;
  int64_t max_depth = INT64_MAX;
  std::shared_ptr<const FilterPlan> restriction;  // It may be null.
};

class GraphLookupStage final : public ReadingStage {
 public:
  GraphLookupStage(const Setup& setup, const GraphSpec& spec)
      : ReadingStage(setup),
        spec_(spec),
        needed_(setup.needed),
        weight_(setup.plan.weight),

        prober_(*setup.resources.tables.at(spec.table.get())),
        found_(setup.temporary_directory(), setup.memory / 4) {
    if (spec.restriction) tester_.emplace(spec.restriction, setup.layouts);
  }

  bool push(const Node& document, StageContext& run) override {
    enter(document, run);
    found_.clear();
    visited_.clear();
    asked_.clear();
    frontier_.clear();
    held_ = 0;
    for_each_value_at(evaluate(spec_.start, run), {}, run,
                      [&](const Node& value) { ask_for(value, run); });
    for (int64_t depth = 0;
         depth <= spec_.max_depth && !frontier_.empty() && run.ok(); ++depth) {
      for (const std::string& key : std::exchange(frontier_, {})) {
        if (!prober_.for_each(key,
                              [&](uint64_t number, std::string_view saved) {
                                return visit(number, saved, depth, run);
                              })) {
          run.check(prober_.status());
          return false;
        }
      }
    }
    const auto results = [&](TakeSaved take) {
      return for_each_saved(found_, take, run);
    };
    return emit(JoinedRow{document, spec_.as.steps, needed_, results}, run);
  }

 private:
  void ask_for(const Node& value, StageContext& run) {
    const auto [key, is_new] = asked_.emplace(run.key_of(value));
    if (!is_new) return;
    held_ += 2 * (sizeof(std::string) + key->size());
    if (run.may_hold(held_)) frontier_.push_back(*key);
  }

  bool visit(uint64_t number, std::string_view saved, int64_t depth,
             StageContext& run) {
    if (!admit_pair(saved, /*is_first=*/visited_.empty(), weight_, allowance(),
                    run)) {
      return false;
    }
    if (!visited_.insert(number).second) return true;
    const Arena::Mark mark = run.arena().mark();
    Node match = restore(saved);
    if (!tester_ ||
        tester_->test(match, run, /*is_new_record=*/false) == Verdict::kYes) {
      for_each_value_at(match, spec_.from.steps, run,
                        [&](const Node& value) { ask_for(value, run); });
      if (spec_.depth) {
        match = with_field(match, spec_.depth->steps,
                           run.make(Kind::kInt64, depth), nullptr, run);
      }
      if (!run.ok()) return false;
      saved_.clear();
      save(match, saved_);
      found_.append({{}, saved_});
    }
    run.arena().rewind(mark);
    return run.may_hold(held_ += 2 * sizeof(number)) &&
           run.check(found_.status());
  }

  const GraphSpec& spec_;
  const KeyIndex* needed_;
  size_t weight_;

  JoinTable::Prober prober_;
  std::optional<DocumentTester> tester_;

  // These are for one document.
  Spool found_;
  absl::flat_hash_set<uint64_t> visited_;
  absl::flat_hash_set<std::string> asked_;
  std::vector<std::string> frontier_;  // The keys for the next depth.
  size_t held_ = 0;
  std::string saved_;
};

}  // namespace

StagePlan plan_graph_lookup(const Term& spec, Compiler& compiler) {
  const auto parts = named_arguments(
      spec,
      "from startWith connectFromField connectToField as maxDepth depthField "
      "restrictSearchWithMatch",
      5,
      "$graphLookup takes {from, startWith, connectFromField, connectToField, "
      "as, maxDepth, depthField, restrictSearchWithMatch}",
      compiler);
  if (!compiler.ok()) return {};
  const auto path_in = [&](size_t part) {
    return compiler.strict_path(parts[part]->text(), parts[part]->offset);
  };

  TablePlan table{compiler.enclosure().label,
                  parse_collection_name(*parts[0], compiler)};
  table.keys = {KeyRule::Sort::kPresentField, {.path = path_in(3)}};
  compiler.note_read(table.keys.field.path);
  table.reads = compiler.take_reads();

  GraphSpec graph;
  if (parts[7] != nullptr) {
    graph.restriction = plan_filter(*parts[7], compiler);
    compiler.reads().is_random = graph.restriction->reads.is_random;
    compiler.note_read_of_variable(graph.restriction->reads.outermost_variable);
  }
  compiler.note_comparison_of_text();
  graph.start = parse_expression(*parts[1], compiler);
  graph.from = path_in(2);
  graph.as = path_in(4);
  if (parts[5] != nullptr) {
    graph.max_depth = exact_int64(parts[5]->value).value_or(-1);
    compiler.expect(graph.max_depth >= 0, *parts[5], "a whole number from 0");
  }
  if (parts[6] != nullptr) graph.depth = path_in(6);

  StagePlan plan{.role = StagePlan::Role::kMaps};
  plan.sets->push_back(graph.as.steps[0].key);
  graph.table = plan.tables.emplace_back(
      std::make_shared<const TablePlan>(std::move(table)));
  plan.make = maker_of<GraphLookupStage>(std::move(graph));
  return plan;
}

}  // namespace docpeek::internal::mongo
