#include "src/query/mongo/joins/join_keys.h"

#include <cstddef>
#include <span>
#include <string_view>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/core/value/order_key.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/filter/condition.h"
#include "src/query/mongo/filter/match.h"
#include "src/query/mongo/joins/join_table.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/fields.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

// NOLINTBEGIN(misc-no-recursion): kMaxNesting bounds it.
void list_conjuncts(const Expression& expression,
                    std::vector<const Expression*>& all) {
  if (!is_call_of(expression, "$and")) {
    all.push_back(&expression);
    return;
  }
  for (const Expression& part : expression.arguments) list_conjuncts(part, all);
}

void list_conjuncts(const Condition& condition,
                    std::vector<const Expression*>& all) {
  if (condition.op == Condition::Op::kExpression) {
    list_conjuncts(*condition.expression, all);
  }
  if (condition.op != Condition::Op::kAnd) return;
  for (const Condition& part : condition.parts) list_conjuncts(part, all);
}
// NOLINTEND(misc-no-recursion)

}  // namespace

bool KeyRule::find_keys(Evaluation& run, OrderKey& scratch,
                        JoinTable::Keys& keys) const {
  keys.clear();
  scratch.clear();
  const auto append = [&](const Node& value) {
    run.append_key(value.ok() ? value : Node::of(Kind::kUndefined, ""),
                   scratch);
  };
  const auto add_key_ending_in = [&](const Node& value) {
    const size_t start = scratch.size();
    append(value);
    if (run.may_hold(keys.bytes().size())) keys.add(scratch.bytes());
    scratch.truncate(start);
  };
  switch (sort) {
    case Sort::kNone:
      return false;
    case Sort::kLocalField: {
      const Reach reach = run.fields->find(field.path);
      for_each_value_at(run.load_reached(field.path, reach), reach.rest, run,
                        [&](const Node& value) {
                          if (value.kind() == Kind::kUndefined) {
                            run.refuse("nothing can be joined by undefined");
                          }
                          add_key_ending_in(value);
                        });
      if (keys.count() == 0) add_key_ending_in(null_value());
      return true;
    }
    case Sort::kForeignField:
    case Sort::kPresentField:
      any_value_at(field, run, [&](const Node& value) {
        if (value.ok() || sort == Sort::kForeignField) {
          add_key_ending_in(or_null(value));
        }
        return !run.ok();
      });
      return true;
    case Sort::kExpressions:
      break;
  }
  for (const Expression& part : std::span(parts).first(parts.size() - 1)) {
    append(evaluate(part, run));
  }
  const Node last = evaluate(parts.back(), run);
  if (!ends_in_list) {
    add_key_ending_in(last);
    return true;
  }
  if (!is_array(last.kind())) return false;
  for (Children each(last, run); each.next();) add_key_ending_in(each.load());
  return true;
}

bool find_equalities(const Condition& filter, size_t variables, KeyRule& outer,
                     KeyRule& inner) {
  const auto is_outer = [&](const Dependencies& needs) {
    return !needs.on_document && !needs.on_chance &&
           needs.outermost_variable < variables;
  };
  const auto is_inner = [&](const Dependencies& needs) {
    return needs.on_document && !needs.on_chance &&
           needs.outermost_variable >= variables;
  };
  std::vector<const Expression*> conjuncts;
  list_conjuncts(filter, conjuncts);
  // The part that is a list must come last, and there can be only one.
  for (const std::string_view name : {"$eq", "$in"}) {
    for (const Expression* const test : conjuncts) {
      if (!is_call_of(*test, name) || outer.ends_in_list ||
          inner.ends_in_list) {
        continue;
      }
      const size_t own = is_inner(dependencies_of(test->arguments[0])) ? 0 : 1;
      if (!is_inner(dependencies_of(test->arguments[own])) ||
          !is_outer(dependencies_of(test->arguments[1 - own]))) {
        continue;
      }
      inner.parts.push_back(test->arguments[own]);
      outer.parts.push_back(test->arguments[1 - own]);
      inner.sort = outer.sort = KeyRule::Sort::kExpressions;
      (own == 1 ? inner : outer).ends_in_list = name == "$in";
    }
  }
  return !inner.parts.empty();
}

}  // namespace docpeek::internal::mongo
