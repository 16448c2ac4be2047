// Compiles $lookup, and decides by which keys it joins.

#include <array>
#include <cstddef>
#include <memory>
#include <utility>

#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/expressions/variables.h"
#include "src/query/mongo/joins/join_keys.h"
#include "src/query/mongo/joins/lookup.h"
#include "src/query/mongo/joins/table_plan.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/stages/parse_pipeline.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/stages/stage_list.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

constexpr const char* kLookupUsage =
    "$lookup takes {from, as} with {localField, foreignField}, or {let, "
    "pipeline}, or both";

// The stages come after the equality, unless the first makes the documents.
void join_by_fields(const Term& local, const Term& foreign, StagePlans& stages,
                    Compiler& compiler, LookupSpec& spec, TablePlan& table) {
  spec.keys = {KeyRule::Sort::kLocalField,
               {.path = compiler.strict_path(local.text(), local.offset)}};
  compiler.note_read(spec.keys.field.path);
  compiler.note_comparison_of_text();
  Reads own = compiler.take_reads();
  table.keys = {KeyRule::Sort::kForeignField,
                {.path = compiler.strict_path(foreign.text(), foreign.offset)}};
  compiler.note_read(table.keys.field.path);
  table.reads = std::exchange(compiler.reads(), std::move(own));
  if (stages.empty() || !stages[0]->ignores_input) return;
  StagePlans first = {stages[0]};
  move_constant_stages(first, table);
  if (!first.empty()) {
    compiler.fail(
        local,
        "localField with a $documents that has variables is not supported");
  }
  stages.erase(stages.begin());
}

// Returns false if each document must be tried with all the others.
bool join_by_expressions(StagePlans& stages, LookupSpec& spec,
                         TablePlan& table) {
  move_constant_stages(stages, table);
  for (const auto& stage : stages) {
    if (stage->filter == nullptr) break;
    if (find_equalities(stage->filter->condition, table.variables, spec.keys,
                        table.keys)) {
      table.reads = stage->filter->reads;
      return true;
    }
  }
  return stages.empty() || stages[0]->ignores_input;
}

}  // namespace

StagePlan plan_lookup(const Term& spec, Compiler& compiler) {
  const auto parts =
      named_arguments(spec, "as from localField foreignField let pipeline", 1,
                      kLookupUsage, compiler);
  const auto unless_blank = [](const Term* part) {
    return part == nullptr || is_nullish(part->value) ||
                   (part->is_text() && part->text().empty())
               ? nullptr
               : part;
  };
  const auto [as, from, local, foreign, let, pipeline] = std::array{
      parts[0], parts[1], unless_blank(parts[2]), unless_blank(parts[3]),
      parts[4], parts[5]};
  if ((local == nullptr) != (foreign == nullptr) ||
      (pipeline == nullptr && (local == nullptr || let != nullptr))) {
    compiler.fail(spec, kLookupUsage);
  }
  if (!compiler.ok()) return {};

  StagePlan plan{.role = StagePlan::Role::kMaps};
  LookupSpec lookup;
  lookup.as = compiler.strict_path(as->text(), as->offset);
  plan.sets->push_back(lookup.as.steps[0].key);
  TablePlan table{
      compiler.enclosure().label,
      from != nullptr ? parse_collection_name(*from, compiler) : ""};
  const size_t outer_variables = compiler.variables().size();
  if (let != nullptr && !is_nullish(let->value)) {
    lookup.variables =
        parse_variables(*let, /*may_rebind_current=*/false, compiler);
  }
  table.variables = compiler.variables().size();
  StagePlans stages;
  if (pipeline != nullptr) {
    const bool was_in_lookup =
        std::exchange(compiler.enclosure().is_in_lookup, true);
    stages = parse_inner_pipeline(*pipeline, compiler, plan);
    compiler.enclosure().is_in_lookup = was_in_lookup;
  }
  compiler.variables().resize(outer_variables);
  if (!compiler.ok()) return {};
  if ((from == nullptr) != (!stages.empty() && stages[0]->ignores_input)) {
    compiler.fail(spec,
                  "$lookup takes either `from`, or a pipeline that begins with "
                  "$documents");
  }

  if (local != nullptr && foreign != nullptr) {
    join_by_fields(*local, *foreign, stages, compiler, lookup, table);
  } else if (!join_by_expressions(stages, lookup, table)) {
    plan.has_nested_loops = true;
    compiler.advise(table.label +
                    " has no equality to join by, so it tries each document "
                    "with all of the other collection");
  }
  lookup.stages = StageList(std::move(stages));
  lookup.table = plan.tables.emplace_back(
      std::make_shared<const TablePlan>(std::move(table)));
  plan.joined = lookup.table.get();
  plan.make = [shared = std::make_shared<const LookupSpec>(std::move(lookup))](
                  const Setup& setup) { return make_lookup(setup, *shared); };
  return plan;
}

}  // namespace docpeek::internal::mongo
