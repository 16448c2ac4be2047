#include "src/query/mongo/stages/stage_list.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/stop.h"
#include "src/core/value/text_words.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/stages/demand.h"
#include "src/query/mongo/stages/stage.h"

namespace docpeek::internal::mongo {

StageList::StageList(StagePlans plans)
    : plans_(std::move(plans)), demands_(plans_.size() + 1) {
  for (size_t i = plans_.size(); i-- > 0;) {
    demands_[i] = demand_before(*plans_[i], demands_[i + 1]);
  }
}

std::unique_ptr<Stage> StageList::make(size_t index, Stage* next,
                                       const Site& site) const {
  const auto fields_of = [](const Demand& demand) {
    return demand.fields ? &*demand.fields : nullptr;
  };
  const Demand& after = demands_[index + 1];
  return plans_[index]->make({site, *plans_[index], next, fields_of(after),
                              fields_of(demands_[index]), after.documents});
}

InnerPipeline::InnerPipeline(const StageList& list, Stage& last, Site site)
    : stages_(list.plans().size()), first_(&last) {
  site.may_wait = false;
  for (size_t i = stages_.size(); i-- > 0;) {
    stages_[i] = list.make(i, first_, site);
    first_ = stages_[i].get();
  }
}

bool InnerPipeline::push(const Node& document, StageContext& run) {
  const Arena::Mark mark = run.arena().mark();
  const bool goes_on = first_->push(document, run);
  run.arena().rewind(mark);
  return goes_on;
}

bool InnerPipeline::finish(StageContext& run) {
  const Arena::Mark floor = std::exchange(run.floor, run.arena().mark());
  const StagePlan* const source = run.source;
  const uint64_t results = run.source_results;
  for (const std::unique_ptr<Stage>& stage : stages_) {
    if (run.has_failed()) break;
    run.source_results = 0;
    stage->finish(run);
  }
  run.arena().rewind(std::exchange(run.floor, floor));
  if (run.has_failed()) return false;
  run.source = source;
  run.source_results = results;
  return true;
}

absl::Status read_collection(
    const std::string& name, const Resources& resources, StageContext& run,
    absl::FunctionRef<bool(const Node& document)> take) {
  if (!resources.options.collections) {
    return absl::FailedPreconditionError(
        absl::StrCat("the pipeline reads the collection ", name,
                     ", and mongo::Options::collections is not set"));
  }
  const absl::Status status =
      resources.options
          .collections(name,
                       [&](AnyView view) {
                         const Node& document = NodeAccess::node(view);
                         if (!document.ok()) {
                           return status_with_offset(document.error());
                         }
                         if (!is_object(document.kind())) {
                           return absl::InvalidArgumentError(
                               absl::StrCat("the collection ", name,
                                            " has a record that is no object"));
                         }
                         if (take(document)) return absl::OkStatus();
                         // What the taker of the results has said is no fault
                         // of this document.
                         return run.ok() ? stopped(Stop::kEnough)
                                         : status_of(run, document);
                       })
          .status();
  return stop_of(status) == Stop::kEnough ? run.failure : status;
}

std::string parse_collection_name(const Term& member, Compiler& compiler) {
  const std::string_view name = member.text();
  compiler.expect(
      !name.empty() && !name.starts_with('.') && !has_nul_byte(name), member,
      "the name of a collection");
  return std::string(name);
}

}  // namespace docpeek::internal::mongo
