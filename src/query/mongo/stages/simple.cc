// The stages that need only the document at hand, or a count: $match, $skip,
// $limit, $replaceRoot, those that reshape, and the first step of `distinct`.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/core/lookup/key_index.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/filter/condition.h"
#include "src/query/mongo/filter/matcher.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/shape/shape.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/fields.h"
#include "src/query/mongo/values/unwound_row.h"

namespace docpeek::internal::mongo {
namespace {

class MatchStage final : public Stage {
 public:
  MatchStage(const Setup& setup,
             const std::shared_ptr<const FilterPlan>& filter)
      : plan_(setup.plan), next_(*setup.next), tester_(filter, setup.layouts) {}

  bool push(const Node& document, StageContext& run) override {
    run.stage = &plan_;
    const Verdict verdict =
        tester_.test(document, run, /*is_new_record=*/false);
    return verdict == Verdict::kYes ? next_.push(document, run)
                                    : verdict == Verdict::kNo;
  }

  bool push_unwound(const UnwoundRow& row, StageContext& run) override {
    run.stage = &plan_;
    const std::optional<Verdict> verdict = tester_.test(row, run);
    if (!verdict) return Stage::push_unwound(row, run);
    return verdict == Verdict::kYes ? next_.push_unwound(row, run)
                                    : verdict == Verdict::kNo;
  }

 private:
  const StagePlan& plan_;
  Stage& next_;
  DocumentTester tester_;
};

class WindowStage final : public Stage {
 public:
  explicit WindowStage(const Setup& setup)
      : next_(*setup.next), skip_(setup.plan.skip), left_(setup.plan.limit) {}

  bool push(const Node& document, StageContext& run) override {
    if (left_ == 0) return false;
    if (skip_ > 0) {
      --skip_;
      return true;
    }
    return next_.push(document, run) && --left_ > 0;
  }

 private:
  Stage& next_;
  uint64_t skip_;
  uint64_t left_;
};

class ReshapeStage final : public ReadingStage {
 public:
  ReshapeStage(const Setup& setup, const Reshaping& how)
      : ReadingStage(setup), how_(how), needed_(setup.needed) {}

  bool push(const Node& document, StageContext& run) override {
    enter(document, run);
    return emit(reshape(how_, needed_, run), run);
  }

 private:
  const Reshaping& how_;
  const KeyIndex* needed_;
};

class ReplaceStage final : public ReadingStage {
 public:
  ReplaceStage(const Setup& setup, const Expression& root)
      : ReadingStage(setup), root_(root) {}

  bool push(const Node& document, StageContext& run) override {
    enter(document, run);
    return emit_new_root(run);
  }

  bool push_unwound(const UnwoundRow& row, StageContext& run) override {
    return enter(row, run) ? emit_new_root(run) : Stage::push_unwound(row, run);
  }

 private:
  bool emit_new_root(StageContext& run) const {
    const Node root = run.with_known_end(evaluate(root_, run));
    if (!is_object(root.kind())) {
      run.refuse_type("the new root must be an object", root);
    }
    return emit(root, run);
  }

  const Expression& root_;
};

class ValuesStage final : public ReadingStage {
 public:
  ValuesStage(const Setup& setup, const FieldPath& path)
      : ReadingStage(setup), path_(path) {}

  bool push(const Node& document, StageContext& run) override {
    enter(document, run);
    const Reach reach = run.fields->find(path_);
    bool goes_on = true;
    for_each_value_at(run.load_reached(path_, reach), reach.rest, run,
                      [&](const Node& value) {
                        if (!goes_on) return;
                        const Arena::Mark mark = run.arena().mark();
                        const size_t start = run.composer.begin();
                        run.composer.add("_id", value);
                        goes_on = emit(run.composer.make_object(start), run);
                        if (goes_on) make_current(run);
                        run.arena().rewind(mark);
                      });
    return goes_on && run.ok();
  }

 private:
  const FieldPath& path_;
};

}  // namespace

StagePlan plan_match(std::shared_ptr<const FilterPlan> filter) {
  StagePlan plan{.reads = filter->reads, .filter = filter};
  plan.make = maker_of<MatchStage>(std::move(filter));
  return plan;
}

StagePlan plan_window(uint64_t skip, uint64_t limit) {
  return {.role = StagePlan::Role::kCounts,
          .make =
              [](const Setup& setup) {
                return std::make_unique<WindowStage>(setup);
              },
          .skip = skip,
          .limit = limit};
}

StagePlan plan_reshape(Reshaping how) {
  StagePlan plan{.role = StagePlan::Role::kMaps,
                 .keeps_fields = how.keeps_others};
  for (size_t i = 0; i < how.root.children.size(); ++i) {
    const Shape& field = how.root.children[i];
    if (field.makes_fields ||
        (!how.keeps_others && field.action != Shape::Action::kExclude)) {
      plan.sets->push_back(how.root.keys[i]);
    } else if (field.action == Shape::Action::kExclude) {
      plan.drops.push_back(how.root.keys[i]);
    }
  }
  plan.make = maker_of<ReshapeStage>(std::move(how));
  return plan;
}

StagePlan plan_values_at(const Term& field, Compiler& compiler) {
  compiler.expect(field.is_text(), field.with_key("distinct"),
                  "the path of a field");
  FieldPath path = compiler.strict_path(field.text(), field.offset);
  compiler.note_read(path);
  return {.role = StagePlan::Role::kExpands,
          .make = maker_of<ValuesStage>(std::move(path)),
          .keeps_fields = false,
          .sets = std::vector<std::string>{"_id"}};
}

StagePlan plan_replace_with(const Term& expression, Compiler& compiler) {
  return {
      .role = StagePlan::Role::kMaps,
      .make = maker_of<ReplaceStage>(parse_expression(expression, compiler)),
      .keeps_fields = false,
      .sets = std::nullopt};
}

}  // namespace docpeek::internal::mongo
