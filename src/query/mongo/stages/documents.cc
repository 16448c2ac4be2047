// The stages that give documents out of the query itself: $documents, and the
// one that stands in for no result.

#include <optional>
#include <utility>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

class DocumentsStage final : public ReadingStage {
 public:
  DocumentsStage(const Setup& setup, const Expression& array)
      : ReadingStage(setup), array_(array) {}

  bool push(const Node& /*document*/, StageContext& /*run*/) override {
    return false;
  }

  void finish(StageContext& run) override {
    enter(empty_object(), run);
    const Node array = evaluate(array_, run);
    if (!is_array(array.kind())) {
      run.refuse_type(kUsage, array);
      return;
    }
    allowance().grant_within(array.size(), run);
    const Arena::Mark floor = std::exchange(run.floor, run.arena().mark());
    for (Children each(array, run); each.next();) {
      begin_result(run);
      const Node document = run.with_known_end(each.load());
      if (!is_object(document.kind())) run.refuse_type(kUsage, document);
      if (!emit(document, run)) break;
    }
    run.floor = floor;
  }

 private:
  static constexpr const char* kUsage = "$documents takes an array of objects";

  const Expression& array_;
};

class DefaultStage final : public ReadingStage {
 public:
  DefaultStage(const Setup& setup, const Node& document)
      : ReadingStage(setup), document_(document) {}

  bool push(const Node& document, StageContext& run) override {
    has_input_ = true;
    return emit(document, run);
  }

  void finish(StageContext& run) override {
    if (!has_input_) emit(document_, run);
  }

 private:
  const Node& document_;
  bool has_input_ = false;
};

}  // namespace

StagePlan plan_documents(const Term& spec, Compiler& compiler) {
  if (compiler.enclosure().is_in_facet) {
    compiler.fail_at_key(spec, "$documents cannot stand inside $facet");
  }
  Expression array = parse_expression(spec, compiler);
  compiler.expect(!dependencies_of(array).on_document, spec,
                  "no field, since it has no input");
  return {.role = StagePlan::Role::kAppends,
          .make = maker_of<DocumentsStage>(std::move(array)),
          .keeps_fields = false,
          .sets = std::nullopt,
          .ignores_input = true};
}

StagePlan plan_default(const Term& document, Compiler& compiler) {
  return {.role = StagePlan::Role::kAppends,
          .make = maker_of<DefaultStage>(compiler.constant(document)),
          .sets = std::nullopt};
}

}  // namespace docpeek::internal::mongo
