// A stage of a pipeline: its plan, which is compiled once, and its state in a
// run.
//
// Documents are pushed from stage to stage. To add a stage, write its plan and
// its class in a file of this folder, and add a row to parse_pipeline.cc.

#ifndef DOCPEEK_SRC_QUERY_MONGO_STAGES_STAGE_H_
#define DOCPEEK_SRC_QUERY_MONGO_STAGES_STAGE_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "docpeek/internal/wire/node.h"
#include "src/core/lookup/key_index.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/filter/condition.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/fields.h"
#include "src/query/mongo/values/types.h"
#include "src/query/mongo/values/unwound_row.h"

namespace docpeek::internal::mongo {

struct FilterPlan;
struct StagePlan;
struct TablePlan;
class JoinTable;

// What one thread passes from stage to stage with each document.
struct StageContext : Evaluation {
  using Evaluation::Evaluation;

  // Returns whether `status` is OK, and otherwise ends the run with it.
  bool check(const absl::Status& status) {
    failure.Update(status);
    return status.ok();
  }
  // Ends the run with an error that says all there is to say, in place of any
  // other. It does nothing if the status is OK.
  void fail_with(const absl::Status& status) {
    if (status.ok()) return;
    begin(empty_object());
    failure = status;
  }
  bool has_failed() const { return !ok() || !failure.ok(); }

  // The current stage, which the message of an error names.
  const StagePlan* stage = nullptr;
  // The $sort or $group whose results are being pushed, and how many have been.
  const StagePlan* source = nullptr;
  uint64_t source_results = 0;
  // What lies below this in the arena belongs to an enclosing pipeline.
  Arena::Mark floor;
  const docpeek::mongo::TakeResult* take = nullptr;
  // An error of a temporary file, or of `take`.
  absl::Status failure;
};

// Returns why `run` has failed, without an offset, or OK.
absl::Status status_of(const StageContext& run);
// The same, with the place of any damage in the record that it was working on.
absl::Status status_of(const StageContext& run, const Node& record);

// Takes a document as save() writes it, and returns whether it wants another.
using TakeSaved = absl::FunctionRef<bool(std::string_view saved)>;

// A result of a join that has not been built. It stands for `document` with an
// array of other documents at `path`.
struct JoinedRow {
  const Node& document;
  Steps path;
  const KeyIndex* needed;  // As in Setup.
  // Gives those documents, and returns false if that has ended early.
  absl::FunctionRef<bool(TakeSaved)> for_each;
};

class Stage {
 public:
  Stage() = default;
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  virtual ~Stage() = default;

  // Takes a document, which lasts for the call. Returns false if no more are
  // wanted, or the run has failed.
  virtual bool push(const Node& document, StageContext& run) = 0;
  // Takes a result of $unwind, as push() would take the document that it stands
  // for. A stage overrides this if it can often do without building that.
  virtual bool push_unwound(const UnwoundRow& row, StageContext& run) {
    const Node document = row.build();
    return run.ok() && push(document, run);
  }

  // Takes a result of a join. $unwind overrides this, and needs no array.
  virtual bool push_joined(const JoinedRow& row, StageContext& run);

  // Pushes the results that had to wait for the end of the input.
  virtual void finish(StageContext& /*run*/) {}

  // The other methods are for a blocking stage, such as $sort. Each thread
  // fills a partial instance, and those are combined into the shared one in the
  // order of the input.

  // About how many bytes it holds.
  size_t size() const { return size_; }
  // Returns whether a partial stage has declined the last document, because
  // what becomes of it depends on all the earlier ones. That document must then
  // be pushed to the shared stage.
  bool take_declined() { return std::exchange(has_declined_, false); }
  // Moves all that `partial` holds into this stage. Both must have the same
  // plan.
  virtual void combine(Stage& /*partial*/, StageContext& /*run*/) {}

 protected:
  void set_size(size_t size) { size_ = size; }
  void decline() { has_declined_ = true; }

 private:
  size_t size_ = 0;
  bool has_declined_ = false;
};

// What all the stages of a run share.
struct Resources {
  docpeek::mongo::Options options;
  absl::flat_hash_map<const TablePlan*, std::shared_ptr<const JoinTable>>
      tables = {};
};

// Bounds the work on documents that do not come from the input. A lane has one
// for each record, and the shared stages one for the run.
struct Allowance {
  uint64_t pairs = 0;  // How many more pairs joins may try.
  // How much more may be granted by grant_within(), in pieces of kGrantSize.
  uint64_t grants = 0;
  // The bytes that steps were granted for. They count as input in finish().
  uint64_t granted = 0;

  static constexpr size_t kGrantSize = 256;

  // Adds the steps that this many bytes of input are worth.
  DOCPEEK_INLINE void grant(size_t bytes, StageContext& run) {
    granted += bytes;
    run.grant_more_steps_for(bytes);
  }
  // The same, as long as there are grants. This is for what nothing else
  // counts, so that stages cannot pay each other without end.
  DOCPEEK_INLINE void grant_within(size_t bytes, StageContext& run) {
    const uint64_t cost = 1 + bytes / kGrantSize;
    if (grants >= cost) grant(bytes, run);
    grants -= std::min(grants, cost);
  }
};

// Where a series of stages runs.
struct Site {
  const Resources& resources;
  size_t memory;    // For each stage that holds documents.
  size_t& layouts;  // How many more objects may get a Layout.
  Allowance& allowance;
  // Whether a stage of any role may wait for finish().
  bool may_wait = false;
};

// What a stage is told about its place in a run.
struct Setup : Site {
  const std::string& temporary_directory() const {
    return resources.options.temporary_directory;
  }

  const StagePlan& plan;
  Stage* next = nullptr;  // Null for a partial stage.
  // The top-level fields that the later stages need, or null for all.
  const KeyIndex* needed = nullptr;
  // The fields of its input that this stage or the later ones need.
  const KeyIndex* kept = nullptr;
  // How many of its results the later stages look at.
  uint64_t limit = UINT64_MAX;
};

struct StagePlan {
  enum class Role : uint8_t {
    kFilters,  // Passes on some documents as they are.
    kMaps,     // Makes one document of each.
    kExpands,  // Makes any number of documents of each.
    kCounts,   // Needs the documents in order: $skip and $limit.
    kBlocks,   // Needs all the documents before it gives any.
    kGathers,  // Blocks, but has no partial instances.
    kAppends,  // Gives other documents after the last of its input.
  };

  std::string label = {};  // What an error calls it.
  Role role = Role::kFilters;
  std::function<std::unique_ptr<Stage>(const Setup&)> make = nullptr;

  Reads reads = {};
  // Whether a field that the stage does not name stays as it is.
  bool keeps_fields = true;
  // The top-level fields that it sets, or nullopt if they are not known.
  std::optional<std::vector<std::string>> sets = std::vector<std::string>();
  // The top-level fields that it removes, though it keeps the others.
  std::vector<std::string> drops = {};
  // For kCounts: it passes over `skip` documents, and then passes on `limit`.
  uint64_t skip = 0;
  uint64_t limit = UINT64_MAX;
  std::shared_ptr<const FilterPlan> filter = nullptr;  // Of a $match.

  // How many values the query holds. The budget after a blocking stage counts
  // them as bytes of each record, so that a long query has the steps it needs.
  size_t weight = 1;
  std::shared_ptr<const Constants> constants = nullptr;

  // The collections that are read before the run, those of inner pipelines
  // first.
  std::vector<std::shared_ptr<const TablePlan>> tables = {};
  const TablePlan* joined = nullptr;  // Of a $lookup: the last of those.
  // Whether its pairs count against one limit for the whole run.
  bool has_nested_loops = false;
  bool ignores_input = false;  // As $documents does.
  // Of a find's projection with a positional $: makes the real plan.
  std::function<StagePlan(std::shared_ptr<const FilterPlan>)> with_filter =
      nullptr;
};

using StagePlans = std::vector<std::shared_ptr<const StagePlan>>;

// The base of a stage that looks up paths and has a next stage.
class ReadingStage : public Stage {
 public:
  explicit ReadingStage(const Setup& setup)
      : plan_(setup.plan),
        next_(setup.next),
        allowance_(setup.allowance),

        fields_(setup.plan.reads, setup.layouts) {}

 protected:
  bool has_plan_of(const ReadingStage& other) const {
    return &plan_ == &other.plan_;
  }

  // Begins work on a document, in which paths are then looked up.
  void enter(const Node& document, StageContext& run) {
    make_current(run);
    run.enter(fields_, document);
  }
  // Returns false if the stage's paths need the row to be built.
  bool enter(const UnwoundRow& row, StageContext& run) {
    make_current(run);
    return run.enter(fields_, row);
  }
  Allowance& allowance() const { return allowance_; }
  bool is_partial() const { return next_ == nullptr; }
  // Makes this the stage that an error names. Call it again after emit(), since
  // the later stages make themselves current.
  void make_current(StageContext& run) const { run.stage = &plan_; }

  // Pushes a result to the next stage, and returns whether to go on.
  bool emit(const Node& document, StageContext& run) const {
    ABSL_ASSERT(next_ != nullptr);
    return run.ok() && next_->push(document, run);
  }
  bool emit(const UnwoundRow& row, StageContext& run) const {
    ABSL_ASSERT(next_ != nullptr);
    return next_->push_unwound(row, run);
  }

  bool emit(const JoinedRow& row, StageContext& run) const {
    ABSL_ASSERT(next_ != nullptr);
    return run.ok() && next_->push_joined(row, run);
  }
  // Call this in finish() before making each result. It frees the values of the
  // last one, and numbers the new one for error messages.
  void begin_result(StageContext& run) const {
    run.arena().rewind(run.floor);
    run.stage = run.source = &plan_;
    ++run.source_results;
  }

 private:
  const StagePlan& plan_;
  Stage* next_;
  Allowance& allowance_;

  Fields fields_;
};

// Returns `object` with `value` at the end of `steps`, or without that field if
// the value is missing. What is no object on the way is replaced by one.
// Top-level fields that are not `needed` are left out, unless that is null.
Node with_field(const Node& object, Steps steps, const Node& value,
                const KeyIndex* needed, Evaluation& run);
// Returns the document with only the top-level fields that are `needed`, unless
// that is null.
Node needed_part(const Node& document, const KeyIndex* needed, Evaluation& run);

// The plans of the stages. One that takes a Term takes the stage's member, and
// leaves its reads in the compiler.
StagePlan plan_match(std::shared_ptr<const FilterPlan> filter);
StagePlan plan_window(uint64_t skip, uint64_t limit);
StagePlan plan_replace_with(const Term& expression, Compiler& compiler);
StagePlan plan_unwind(const Term& spec, Compiler& compiler);
StagePlan plan_sort(const Term& spec, Compiler& compiler);
StagePlan plan_group(const Term& spec, Compiler& compiler);
// Counts the documents in the field `name`, for each value of `id`. Without an
// id there is one group, and no field _id.
StagePlan plan_count(const Term* id, const std::string& name,
                     Compiler& compiler);
// Sorts by one top-level field, from the greatest.
StagePlan plan_descending_sort(const std::string& field, Compiler& compiler);

StagePlan plan_sample(const Term& spec, Compiler& compiler);
StagePlan plan_redact(const Term& spec, Compiler& compiler);
StagePlan plan_documents(const Term& spec, Compiler& compiler);
StagePlan plan_facet(const Term& spec, Compiler& compiler);
StagePlan plan_union_with(const Term& spec, Compiler& compiler);
StagePlan plan_lookup(const Term& spec, Compiler& compiler);
StagePlan plan_graph_lookup(const Term& spec, Compiler& compiler);
StagePlan plan_densify(const Term& spec, Compiler& compiler);
StagePlan plan_set_window_fields(const Term& spec, Compiler& compiler);
StagePlan plan_bucket(const Term& spec, Compiler& compiler);
// Groups by `id`. `output` has the accumulators; without it there is a count.
StagePlan plan_group_by(Expression id, const Term* output, Compiler& compiler);
// Gives {_id: VALUE} for each value at a path, which is the root's text.
StagePlan plan_values_at(const Term& field, Compiler& compiler);
// Passes its input on, or gives `document` if there is none.
StagePlan plan_default(const Term& document, Compiler& compiler);

// A stage that is short for several gives their plans to this, in order.
using AddStage = absl::FunctionRef<void(StagePlan)>;
void expand_bucket_auto(const Term& spec, Compiler& compiler, AddStage add);
void expand_fill(const Term& spec, Compiler& compiler, AddStage add);

struct Reshaping;
StagePlan plan_reshape(Reshaping how);
// For a projection that has a positional $.
StagePlan plan_positional(Reshaping how);

// Returns the `make` of a plan whose stage is an S, made from the Setup and
// `spec`.
template <class S, class Spec>
auto maker_of(Spec spec) {
  return [shared = std::make_shared<const Spec>(std::move(spec))](
             const Setup& setup) {
    return std::unique_ptr<Stage>(std::make_unique<S>(setup, *shared));
  };
}

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_STAGES_STAGE_H_
