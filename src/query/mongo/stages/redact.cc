// $redact: keeps or drops each object of a document, from the top down.

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/expressions/variables.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

class RedactStage final : public ReadingStage {
 public:
  RedactStage(const Setup& setup, const Expression& rule)
      : ReadingStage(setup), rule_(rule) {}

  bool push(const Node& document, StageContext& run) override {
    enter(document, run);
    const Node kept = redact(document, run);
    return is_missing(kept) ? run.ok() : emit(kept, run);
  }

 private:
  // Returns what is left of a loaded value, or missing().
  // NOLINTNEXTLINE(misc-no-recursion): Nesting bounds it.
  Node redact(const Node& value, StageContext& run) const {
    if (!is_container(value.kind())) return value;
    if (is_object(value.kind())) {
      const std::string_view verdict = verdict_on(value, run);
      if (verdict == "keep") return value;
      if (verdict != "descend") {
        return verdict == "prune" ? missing()
                                  : run.refuse(
                                        "the expression of $redact must give "
                                        "$$DESCEND, $$PRUNE or $$KEEP");
      }
    }
    const Nesting nesting(run);
    const size_t start = run.composer.begin();
    for (Children each(value, run); each.next();) {
      run.composer.add(each.key(), redact(each.load(), run));
    }
    return is_object(value.kind()) ? run.composer.make_object(start)
                                   : run.composer.make_array(start);
  }

  std::string_view verdict_on(const Node& object, StageContext& run) const {
    const Bindings bindings(
        {object, Node::of(Kind::kText, "descend"),
         Node::of(Kind::kText, "prune"), Node::of(Kind::kText, "keep")},
        run);
    const Node verdict = evaluate(rule_, run);
    return verdict.kind() == Kind::kText ? verdict.bytes() : "";
  }

  const Expression& rule_;
};

}  // namespace

StagePlan plan_redact(const Term& spec, Compiler& compiler) {
  std::vector<std::string>& names = compiler.variables();
  const size_t outer = names.size();
  names.insert(names.end(), {"CURRENT", "DESCEND", "PRUNE", "KEEP"});
  Expression rule = parse_expression(spec, compiler);
  names.resize(outer);
  compiler.note_read_of_whole_document();
  return {.role = StagePlan::Role::kExpands,
          .make = maker_of<RedactStage>(std::move(rule))};
}

}  // namespace docpeek::internal::mongo
