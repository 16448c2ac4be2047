// $unwind: a document for each element of an array.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/core/lookup/key_index.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/fields.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/query/mongo/values/types.h"
#include "src/query/mongo/values/unwound_row.h"

namespace docpeek::internal::mongo {
namespace {

struct UnwindSpec {
  FieldPath path;
  std::optional<FieldPath> index;  // Where each element's position goes.
  bool keeps_empty = false;
};

class UnwindStage final : public ReadingStage {
 public:
  UnwindStage(const Setup& setup, const UnwindSpec& spec)
      : ReadingStage(setup), spec_(spec), needed_(setup.needed) {}

  bool push(const Node& document, StageContext& run) override {
    enter(document, run);
    const Reach reach = run.fields->find(spec_.path);
    const Node value = follow(reach, run);
    if (!is_array(value.kind())) {
      if (is_nullish(value) && !spec_.keeps_empty) return run.ok();
      return emit(with_index(document, null_value(), run), run);
    }
    begin_document();
    const bool must_build = spec_.index || !reach.rest.empty();
    const Arena::Mark mark = run.arena().mark();
    const bool has_stopped = any_element(
        value, run, [&](auto, const Node& element) DOCPEEK_INLINE_LAMBDA {
          return !emit_element(document, element, must_build, mark, run);
        });
    return !has_stopped && end_document(document, run);
  }

  bool push_joined(const JoinedRow& row, StageContext& run) override {
    if (!std::ranges::equal(row.path, spec_.path.steps)) {
      return Stage::push_joined(row, run);
    }
    begin_document();
    // The objects on a longer path may not be there yet.
    const bool must_build = spec_.index || row.path.size() > 1;
    const Arena::Mark mark = run.arena().mark();
    return row.for_each([&](std::string_view saved) {
      return emit_element(row.document, restore(saved), must_build, mark, run);
    }) && end_document(row.document, run);
  }

 private:
  void begin_document() {
    ++documents_;
    position_ = 0;
    frame_.clear();
  }

  DOCPEEK_INLINE bool emit_element(const Node& document, const Node& element,
                                   bool must_build, const Arena::Mark& mark,
                                   StageContext& run) {
    const auto build = [&] {
      return with_index(with_element(document, element, run),
                        run.make(Kind::kInt64, position_), run);
    };
    const UnwoundRow row{document, spec_.path.steps, documents_, element,
                         build};
    if (!(must_build ? emit(build(), run) : emit(row, run))) return false;
    make_current(run);
    run.arena().rewind(mark);
    ++position_;
    return true;
  }

  bool end_document(const Node& document, StageContext& run) {
    if (!run.ok() || position_ > 0 || !spec_.keeps_empty) return run.ok();
    return emit(
        with_index(with_element(document, missing(), run), null_value(), run),
        run);
  }

  // The path passes through objects only.
  Node follow(const Reach& reach, StageContext& run) const {
    Node value = run.load_reached(spec_.path, reach);
    for (const Path::Step& step : reach.rest) {
      value = is_object(value.kind())
                  ? run.load(member_of(value, step.key, run))
                  : missing();
    }
    return value;
  }

  Node with_element(const Node& document, const Node& element,
                    StageContext& run) {
    make_current(run);
    const Steps steps = spec_.path.steps;
    if (frame_.empty()) {
      const Node frame =
          with_field(document, steps, null_value(), needed_, run);
      if (!run.ok()) return missing();
      save(frame, frame_);
    }
    return with_field(restore(frame_), steps, element, nullptr, run);
  }

  Node with_index(const Node& document, const Node& position,
                  StageContext& run) const {
    return spec_.index && run.ok() ? with_field(document, spec_.index->steps,
                                                position, needed_, run)
                                   : document;
  }

  const UnwindSpec& spec_;
  const KeyIndex* needed_;
  uint64_t documents_ = 0;
  int64_t position_ = 0;
  // The document at hand without its array, so that no element has to step over
  // that. It is as save() writes it, and empty until a row is built.
  std::string frame_;
};

}  // namespace

StagePlan plan_unwind(const Term& spec, Compiler& compiler) {
  constexpr std::string_view kNames =
      "path includeArrayIndex preserveNullAndEmptyArrays";
  constexpr const char* kUsage =
      "$unwind takes a path such as '$tags', or {path, includeArrayIndex, "
      "preserveNullAndEmptyArrays}";
  const std::vector<const Term*> parts =
      spec.is_text() ? std::vector<const Term*>{&spec, nullptr, nullptr}
                     : named_arguments(spec, kNames, 1, kUsage, compiler);
  if (compiler.ok() && !parts[0]->text().starts_with('$')) {
    compiler.fail(*parts[0], kUsage);
  }
  if (!compiler.ok()) return {};

  StagePlan plan{.role = StagePlan::Role::kExpands};
  UnwindSpec unwind;
  unwind.path =
      compiler.strict_path(parts[0]->text().substr(1), parts[0]->offset);
  compiler.note_read(unwind.path);
  if (parts[1] != nullptr &&
      compiler.expect(parts[1]->is_text(), *parts[1], "a field's name")) {
    unwind.index = compiler.strict_path(parts[1]->text(), parts[1]->offset);
    plan.sets->push_back(unwind.index->steps[0].key);
  }
  if (parts[2] != nullptr && compiler.expect(is_bool(parts[2]->value.kind()),
                                             *parts[2], "true or false")) {
    unwind.keeps_empty = is_truthy(parts[2]->value);
  }
  plan.make = maker_of<UnwindStage>(std::move(unwind));
  return plan;
}

}  // namespace docpeek::internal::mongo
