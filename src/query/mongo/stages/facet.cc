// $facet: several pipelines over the same input, with one result for all.

#include <cstddef>
#include <deque>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/core/lookup/key_index.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/stages/parse_pipeline.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/stages/stage_list.h"
#include "src/query/mongo/values/field_path.h"

namespace docpeek::internal::mongo {
namespace {

struct Facet {
  std::string name;
  StageList stages;
};

// One facet's pipeline and its results.
struct FacetRun {
  FacetRun(const Facet& facet, const Site& site)
      : pipeline(facet.stages, end, site) {}

  std::string results;  // As save() writes them.
  SavingStage end{[this](std::string_view saved, StageContext& run) {
    return run.has_room_for(results.append(saved).size());
  }};
  InnerPipeline pipeline;
  bool wants_more = true;
};

class FacetStage final : public ReadingStage {
 public:
  FacetStage(const Setup& setup, const std::vector<Facet>& facets)
      : ReadingStage(setup), facets_(facets) {
    Site site = setup;
    site.memory /= facets.size();
    for (const Facet& facet : facets) runs_.emplace_back(facet, site);
  }

  bool push(const Node& document, StageContext& run) override {
    bool wants_more = false;
    for (FacetRun& each : runs_) {
      each.wants_more = each.wants_more && each.pipeline.push(document, run);
      if (run.has_failed()) return false;
      wants_more = wants_more || each.wants_more;
    }
    return wants_more;
  }

  void finish(StageContext& run) override {
    for (FacetRun& each : runs_) {
      if (!each.pipeline.finish(run)) return;
    }
    begin_result(run);
    const size_t start = run.composer.begin();
    for (size_t i = 0; i < runs_.size(); ++i) {
      run.composer.add(facets_[i].name, run.composer.make_array_of_saved(
                                            std::move(runs_[i].results)));
    }
    emit(run.composer.make_object(start), run);
  }

 private:
  const std::vector<Facet>& facets_;
  std::deque<FacetRun> runs_;
};

void note_reads_of(const StageList& stages, Compiler& compiler) {
  const std::optional<KeyIndex>& fields = stages.demand_on_input().fields;
  if (!fields) compiler.note_read_of_whole_document();
  for (size_t i = 0; fields && i < fields->size(); ++i) {
    FieldPath path{.steps = {Path::Step::member((*fields)[i])}};
    compiler.note_read(path, {.is_watched = false});
  }
}

}  // namespace

StagePlan plan_facet(const Term& spec, Compiler& compiler) {
  compiler.expect(spec.is_object() && !spec.children.empty(), spec,
                  "an object of one or more pipelines");
  if (std::exchange(compiler.enclosure().is_in_facet, true)) {
    compiler.fail_at_key(spec, "$facet cannot stand inside $facet");
  }
  StagePlan plan{.role = StagePlan::Role::kGathers, .keeps_fields = false};
  std::vector<Facet> facets;
  KeyIndex names;
  for (const Term& member : spec.children) {
    if (!compiler.ok()) break;
    if (compiler.strict_path(member.key, member.key_offset).steps.size() > 1) {
      compiler.fail_at_key(member, "a field's name cannot hold a dot here");
    }
    if (names.add(member.key) < facets.size()) {
      compiler.fail_at_key(member, member.key + " is given twice");
    }
    StagePlans stages = parse_inner_pipeline(member, compiler, plan);
    if (!compiler.ok()) break;

    note_reads_of(
        facets.emplace_back(Facet{member.key, StageList(std::move(stages))})
            .stages,
        compiler);
  }
  compiler.enclosure().is_in_facet = false;
  plan.sets = names.keys();
  plan.make = maker_of<FacetStage>(std::move(facets));
  return plan;
}

}  // namespace docpeek::internal::mongo
