// A series of stages: its plans, and a run of them inside another stage.

#ifndef DOCPEEK_SRC_QUERY_MONGO_STAGES_STAGE_LIST_H_
#define DOCPEEK_SRC_QUERY_MONGO_STAGES_STAGE_LIST_H_

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/stages/demand.h"
#include "src/query/mongo/stages/stage.h"

namespace docpeek::internal::mongo {

// Whether a stage remembers anything from one document to the next.
inline bool holds_state(const StagePlan& plan) {
  using enum StagePlan::Role;
  return plan.role != kFilters && plan.role != kMaps && plan.role != kExpands;
}

// Plans, with what each must give to the later ones.
class StageList {
 public:
  explicit StageList(StagePlans plans = {});

  const StagePlans& plans() const { return plans_; }
  const Demand& demand_on_input() const { return demands_[0]; }
  // Without `next` it makes a partial stage.
  std::unique_ptr<Stage> make(size_t index, Stage* next,
                              const Site& site) const;

 private:
  StagePlans plans_;
  std::vector<Demand> demands_;  // On each one's input, and on the results.
};

// One run of a pipeline inside a stage. It shares that stage's context, and so
// its variables, its budget and its error.
class InnerPipeline {
 public:
  // Its results go to `last`.
  InnerPipeline(const StageList& list, Stage& last, Site site);

  // Returns false if no more are wanted, or the run has failed.
  bool push(const Node& document, StageContext& run);
  // Returns false if the run has failed.
  bool finish(StageContext& run);

 private:
  std::vector<std::unique_ptr<Stage>> stages_;
  Stage* first_;
};

// The end of an inner pipeline, which gives each result to a function.
class SavingStage final : public Stage {
 public:
  // `take` gets the result as save() writes it, and returns whether to go on.
  explicit SavingStage(
      std::function<bool(std::string_view saved, StageContext&)> take)
      : take_(std::move(take)) {}

  bool push(const Node& document, StageContext& run) override {
    saved_.clear();
    return run.save_validated(document, saved_) && take_(saved_, run);
  }

 private:
  std::function<bool(std::string_view, StageContext&)> take_;
  std::string saved_;
};

// Gives each document of a collection to `take`, until that returns false.
// Returns an error of the collection, or the one that `take` has left in `run`.
absl::Status read_collection(
    const std::string& name, const Resources& resources, StageContext& run,
    absl::FunctionRef<bool(const Node& document)> take);

// Returns the name of a collection that is the value of `member`.
std::string parse_collection_name(const Term& member, Compiler& compiler);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_STAGES_STAGE_LIST_H_
