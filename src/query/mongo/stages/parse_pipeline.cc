#include "src/query/mongo/stages/parse_pipeline.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/strings/str_cat.h"
#include "src/core/lookup/key_index.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/filter/condition.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/parse/unsupported.h"
#include "src/query/mongo/shape/shape.h"
#include "src/query/mongo/stages/demand.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/number.h"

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

void expand_sort_by_count(const Term& spec, Compiler& compiler, AddStage add) {
  compiler.expect(spec.text().starts_with('$') || spec.begins_with_operator(),
                  spec, "a path such as '$state', or an operator");
  add(plan_count(&spec, "count", compiler));
  add(plan_descending_sort("count", compiler));
}

StagePlan parse_replace_root(const Term& spec, Compiler& compiler) {
  const Term* const root = named_arguments(
      spec, "newRoot", 1, "$replaceRoot takes {newRoot}", compiler)[0];
  return compiler.ok() ? plan_replace_with(*root, compiler) : StagePlan();
}

struct StageRow {
  std::string_view name;
  StagePlan (*parse)(const Term& spec, Compiler&);
  // In place of `parse`, for a stage that is short for several.
  void (*expand)(const Term& spec, Compiler&, AddStage) = nullptr;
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
    {"$sortByCount", nullptr, expand_sort_by_count},
    {"$replaceRoot", parse_replace_root},
    {"$replaceWith", plan_replace_with},
    {"$lookup", plan_lookup},
    {"$graphLookup", plan_graph_lookup},
    {"$unionWith", plan_union_with},
    {"$facet", plan_facet},
    {"$bucket", plan_bucket},
    {"$sample", plan_sample},
    {"$redact", plan_redact},
    {"$setWindowFields", plan_set_window_fields},
    {"$densify", plan_densify},
    {"$documents", plan_documents},
    {"$bucketAuto", nullptr, expand_bucket_auto},
    {"$fill", nullptr, expand_fill},
});

void add_dependencies(const Reads& inner, Reads& outer) {
  outer.is_random = outer.is_random || inner.is_random;
  outer.compares_text = outer.compares_text || inner.compares_text;
  outer.outermost_variable =
      std::min(outer.outermost_variable, inner.outermost_variable);
}

std::shared_ptr<const StagePlan> finished_plan(StagePlan plan,
                                               std::string label,
                                               const Compiler& compiler) {
  plan.label = std::move(label);
  plan.weight = compiler.size();
  plan.constants = compiler.constants();
  return std::make_shared<const StagePlan>(std::move(plan));
}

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
  if (spec.key == "$out" || spec.key == "$merge") {
    compiler.fail_at_key(
        spec,
        spec.key + " is not supported, since a query changes no collection");
    compiler.hint(OptionId::kOutput);
    return;
  }
  if (row == kStageRows.end()) {
    compiler.fail_at_key(spec,
                         why_not(spec.key, "a stage") +
                             (spec.key.starts_with('$')
                                  ? ""
                                  : "; a filter goes inside {$match: ...}"));
    return;
  }
  if (compiler.count_stage() > docpeek::mongo::kMaxStages) {
    compiler.fail(
        stage, absl::StrCat("a pipeline may have ", docpeek::mongo::kMaxStages,
                            " stages at most"));
    return;
  }
  if (spec.key == "$documents" && number > 1) {
    compiler.fail_at_key(spec, "$documents must be the first stage");
  }

  const std::string outer = compiler.enclosure().label;
  const std::string label = absl::StrCat(outer, outer.empty() ? "" : ", ",
                                         "stage ", number, " (", spec.key, ")");
  compiler.enclosure().label = label;
  std::vector<StagePlan> parts;
  const auto add = [&](StagePlan plan) {
    if (plan.filter == nullptr) plan.reads = compiler.take_reads();
    parts.push_back(std::move(plan));
  };
  if (row->expand != nullptr) {
    row->expand(spec, compiler, add);
  } else {
    add(row->parse(spec, compiler));
  }
  compiler.enclosure().label = outer;
  // The parts must not be parted, so each depends on all that any does.
  for (size_t i = parts.size(); i-- > 1;) {
    add_dependencies(parts[i].reads, parts[0].reads);
  }
  for (StagePlan& part : parts) {
    plans.push_back(finished_plan(std::move(part), label, compiler));
  }
}

// Whether a filter of these top-level fields keeps the same documents before a
// stage as after it.
bool commutes(const KeyIndex& fields, const StagePlan& stage) {
  const bool is_join =
      stage.role == StagePlan::Role::kMaps && !stage.tables.empty();
  const bool unwinds = stage.role == StagePlan::Role::kExpands;
  if ((!is_join && !unwinds) || !stage.keeps_fields || !stage.sets) {
    return false;
  }
  Demand changed{.fields = KeyIndex()};
  if (unwinds) changed.add(stage.reads);
  const auto is_tested = [&](const std::string& key) {
    return fields.contains(key);
  };
  return changed.fields &&
         std::ranges::none_of(changed.fields->keys(), is_tested) &&
         std::ranges::none_of(*stage.sets, is_tested);
}

// NOLINTNEXTLINE(misc-no-recursion): kMaxNesting bounds it.
bool has_expression(const Condition& condition) {
  return condition.op == Condition::Op::kExpression ||
         std::ranges::any_of(condition.parts, has_expression);
}

// Moves a $match at the end ahead of the joins whose results it does not test.
// One with $expr stays, since it could fail on what an $unwind drops.
void filter_before_joins(StagePlans& plans) {
  const StagePlan& match = *plans.back();
  if (match.filter == nullptr || match.reads.is_random ||
      has_expression(match.filter->condition)) {
    return;
  }
  Demand tested{.fields = KeyIndex()};
  tested.add(match.reads);
  auto place = plans.end() - 1;
  for (auto each = place; tested.fields && each != plans.begin() &&
                          commutes(*tested.fields, **std::prev(each));) {
    if (!(*--each)->tables.empty()) place = each;
  }
  std::rotate(place, plans.end() - 1, plans.end());
}

StagePlans parse_stages(std::span<const Term> stages, Compiler& compiler) {
  StagePlans plans;
  for (size_t i = 0; i < stages.size() && compiler.ok(); ++i) {
    parse_stage(stages[i], i + 1, compiler, plans);
    if (compiler.ok() && !plans.empty()) filter_before_joins(plans);
  }
  return plans;
}

}  // namespace

std::vector<std::string_view> stage_names() {
  std::vector<std::string_view> names;
  names.reserve(kStageRows.size());
  for (const StageRow& row : kStageRows) names.push_back(row.name);
  return names;
}

StagePlans parse_pipeline(const Term& stages, Compiler& compiler) {
  return parse_stages(
      stages.is_array() ? std::span(stages.children) : std::span(&stages, 1),
      compiler);
}

StagePlans parse_inner_pipeline(const Term& stages, Compiler& compiler,
                                StagePlan& outer) {
  // MongoDB's own limit.
  constexpr size_t kMaxDepthOfPipelines = 20;
  if (!compiler.expect(stages.is_array(), stages, "an array of stages")) {
    return {};
  }
  if (++compiler.enclosure().depth > kMaxDepthOfPipelines) {
    compiler.fail(stages, "pipelines may nest 20 deep at most");
  }
  Reads reads = compiler.take_reads();
  StagePlans plans = parse_stages(stages.children, compiler);
  --compiler.enclosure().depth;
  for (const auto& plan : plans) {
    add_dependencies(plan->reads, reads);
    reads.advice.insert(reads.advice.end(), plan->reads.advice.begin(),
                        plan->reads.advice.end());
    outer.tables.insert(outer.tables.end(), plan->tables.begin(),
                        plan->tables.end());
    outer.has_nested_loops = outer.has_nested_loops || plan->has_nested_loops;
  }
  compiler.reads() = std::move(reads);
  return plans;
}

std::shared_ptr<const StagePlan> complete_plan(StagePlan plan,
                                               std::string label,
                                               Compiler& compiler) {
  // The plan of a $match has its reads already.
  if (plan.filter == nullptr) plan.reads = compiler.take_reads();
  return finished_plan(std::move(plan), std::move(label), compiler);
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
