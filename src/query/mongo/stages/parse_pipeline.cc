#include "src/query/mongo/stages/parse_pipeline.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "src/query/mongo/shape/shape.h"

namespace docpeek::internal::mongo {
namespace {

StagePlan parse_match(const Term& spec, Compiler& compiler) {
  return plan_match(plan_filter(spec, compiler));
}

template <Reshaping (*Parse)(const Term&, Compiler&)>
StagePlan parse_reshape(const Term& spec, Compiler& compiler) {
  return plan_reshape(Parse(spec, compiler));
}

StagePlan parse_skip(const Term& spec, Compiler& compiler) {
  const int64_t count = exact_int64(spec.value).value_or(-1);
  compiler.expect(count >= 0, spec, "a whole number from 0");
  return plan_window(static_cast<uint64_t>(count), UINT64_MAX);
}

StagePlan parse_limit(const Term& spec, Compiler& compiler) {
  const int64_t count = exact_int64(spec.value).value_or(0);
  compiler.expect(count > 0, spec, "a whole number above 0");
  return plan_window(0, static_cast<uint64_t>(count));
}

StagePlan parse_count(const Term& spec, Compiler& compiler) {
  const std::string name(spec.text());
  compiler.expect(
      !name.empty() && name != "_id" && !name.starts_with('$') &&
          name.find_first_of(std::string_view(".\0", 2)) == std::string::npos,
      spec, "a field's name other than _id, with no dot and no $ in front");
  return plan_count(nullptr, name, compiler);
}

// Compiles the grouping of $sortByCount. parse_stage() adds the sort after it.
StagePlan parse_sort_by_count(const Term& spec, Compiler& compiler) {
  compiler.expect(spec.text().starts_with('$') || spec.begins_with_operator(),
                  spec, "a path such as '$state', or an operator");
  return plan_count(&spec, "count", compiler);
}

StagePlan parse_replace_root(const Term& spec, Compiler& compiler) {
  constexpr std::array<std::string_view, 1> kNames = {"newRoot"};
  const Term* const root = named_arguments(
      spec, kNames, 1, "$replaceRoot takes {newRoot}", compiler)[0];
  return compiler.ok() ? plan_replace_with(*root, compiler) : StagePlan();
}

struct StageRow {
  std::string_view name;
  StagePlan (*parse)(const Term& spec, Compiler&);
};

constexpr auto kStageRows = std::to_array<StageRow>({
    {"$match", parse_match},
    {"$project", parse_reshape<parse_project>},
    {"$addFields", parse_reshape<parse_add_fields>},
    {"$set", parse_reshape<parse_add_fields>},
    {"$unset", parse_reshape<parse_unset>},
    {"$unwind", plan_unwind},
    {"$group", plan_group},
    {"$sort", plan_sort},
    {"$skip", parse_skip},
    {"$limit", parse_limit},
    {"$count", parse_count},
    {"$sortByCount", parse_sort_by_count},
    {"$replaceRoot", parse_replace_root},
    {"$replaceWith", plan_replace_with},
});

void parse_stage(const Term& stage, size_t number, Compiler& compiler,
                 StagePlans& plans) {
  if (!stage.is_object() || stage.children.size() != 1) {
    compiler.fail(stage,
                  "a pipeline is an array of stages, each an object with one "
                  "key, such as [{$match: {}}, {$limit: 5}]");
    return;
  }
  const Term& spec = stage.children[0];
  const auto* const row =
      std::ranges::find(kStageRows, spec.key, &StageRow::name);
  if (row == kStageRows.end()) {
    compiler.fail_at_key(spec,
                         spec.key + " is not supported as a stage" +
                             (spec.key.starts_with('$')
                                  ? ""
                                  : "; a filter goes inside {$match: ...}"));
    return;
  }
  const std::string label = absl::StrCat("stage ", number, " (", spec.key, ")");
  plans.push_back(complete_plan(row->parse(spec, compiler), label, compiler));
  if (row->parse == parse_sort_by_count) {
    plans.push_back(complete_plan(plan_descending_sort("count", compiler),
                                  label, compiler));
  }
}

}  // namespace

std::vector<std::string_view> stage_names() {
  std::vector<std::string_view> names;
  names.reserve(kStageRows.size());
  for (const StageRow& row : kStageRows) names.push_back(row.name);
  return names;
}

StagePlans parse_pipeline(Compiler& compiler) {
  const Term& root = compiler.root();
  const auto stages =
      root.is_array() ? std::span(root.children) : std::span(&root, 1);
  if (stages.size() > docpeek::mongo::kMaxStages) {
    compiler.fail(
        root, absl::StrCat("a pipeline may have ", docpeek::mongo::kMaxStages,
                           " stages at most"));
  }
  StagePlans plans;
  for (size_t i = 0; i < stages.size() && compiler.ok(); ++i) {
    parse_stage(stages[i], i + 1, compiler, plans);
  }
  return plans;
}

std::shared_ptr<const StagePlan> complete_plan(StagePlan plan,
                                               std::string label,
                                               Compiler& compiler) {
  plan.label = std::move(label);
  Reads reads = compiler.take_reads();
  // The plan of a $match has its reads already, and leaves none in the
  // compiler.
  if (!reads.paths.empty() || reads.whole_document || reads.compares_text ||
      !reads.advice.empty()) {
    plan.reads = std::move(reads);
  }
  plan.weight = compiler.size();
  plan.constants = compiler.constants();
  return std::make_shared<const StagePlan>(std::move(plan));
}

std::shared_ptr<const FilterPlan> plan_filter(const Term& filter,
                                              Compiler& compiler) {
  auto plan = std::make_shared<FilterPlan>();
  plan->condition = parse_filter(filter, compiler);
  plan->reads = compiler.take_reads();
  plan->constants = compiler.constants();
  return plan;
}

}  // namespace docpeek::internal::mongo
