// $unwind: a document for each element of an array.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/saved_value.h"

namespace docpeek::internal::mongo {
namespace {

struct UnwindSpec {
  FieldPath path;
  std::optional<FieldPath> index;  // Where each element's position goes.
  bool keeps_empty = false;
};

// Returns `object` with `value` at the end of `steps`, or without that field if
// the value is missing. What is no object on the way is replaced by one.
// Top-level fields that are not `needed` are left out, unless that is null.
// NOLINTNEXTLINE(misc-no-recursion): once for each step.
Node with_field(const Node& object, Steps steps, const Node& value,
                const KeyIndex* needed, StageContext& run) {
  // NOLINTNEXTLINE(misc-no-recursion)
  const auto replacement = [&](const Node& old) {
    if (steps.size() == 1) return value;
    const Node inner = run.load(old);
    return with_field(is_object(inner.kind()) ? inner : empty_object(),
                      steps.subspan(1), value, nullptr, run);
  };
  const size_t start = run.composer.begin();
  bool is_set = false;
  for (Children each(object, run); each.next();) {
    if (each.key() != steps[0].key) {
      if (needed == nullptr || needed->contains(each.key())) {
        run.composer.add(each.key(), each.stored());
      }
    } else if (!std::exchange(is_set, true)) {
      run.composer.add(each.key(), replacement(each.stored()));
    }
  }
  if (!is_set) run.composer.add(steps[0].key, replacement(missing()));
  return run.composer.make_object(start);
}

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
    const bool must_build = spec_.index || !reach.rest.empty();
    const Arena::Mark mark = run.arena().mark();
    ++documents_;
    frame_.clear();
    int64_t position = 0;
    const bool has_stopped = any_element(
        value, run, [&](auto, const Node& element) DOCPEEK_INLINE_LAMBDA {
          const auto build = [&] {
            return with_index(with_element(document, element, run),
                              run.make(Kind::kInt64, position), run);
          };
          const UnwoundRow row{document, spec_.path.steps, documents_, element,
                               build};
          if (!(must_build ? emit(build(), run) : emit(row, run))) return true;
          make_current(run);
          run.arena().rewind(mark);
          ++position;
          return false;
        });
    if (has_stopped || !run.ok()) return false;
    if (position > 0 || !spec_.keeps_empty) return true;
    return emit(
        with_index(with_element(document, missing(), run), null_value(), run),
        run);
  }

 private:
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
  // The document at hand without its array, so that no element has to step over
  // that. It is as save() writes it, and empty until a row is built.
  std::string frame_;
};

}  // namespace

StagePlan plan_unwind(const Term& spec, Compiler& compiler) {
  constexpr std::array<std::string_view, 3> kNames = {
      "path", "includeArrayIndex", "preserveNullAndEmptyArrays"};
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
