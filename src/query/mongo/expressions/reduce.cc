// $reduce. To copy $$value in each turn would take quadratic time. So where the
// body only adds to it, by $concatArrays, $setUnion or $concat, it is extended
// where it lies. That also goes for each member of a body that is an object.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/expressions/growing_value.h"
#include "src/query/mongo/expressions/variables.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/saved_value.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {

// The value of one $reduce so far.
class Reduction {
 public:
  Reduction(size_t variable, Evaluation& run)
      : variable_(variable), run_(run) {}

  // Makes the value of `body` the new one. The first turn sets the first value.
  void take_turn(const Expression& body) {
    object_ahead_ = nullptr;
    changes_.resize(1);
    changes_[0].clear();
    plan(body, /*is_member=*/false, whole(), 0);
    if (!run_.ok() || (object_ahead_ == nullptr && !changes_[0].form)) return;
    if (!has_keys_of(object_ahead_)) {
      values_.clear();
      values_.resize(changes_.size());
    }
    object_ = object_ahead_;
    for (size_t i = 0; i < values_.size(); ++i) {
      values_[i].apply(changes_[i], run_);
    }
  }

  // Returns $$value, or what a path leads to in it.
  Node read(Steps path) const {
    if (object_ == nullptr) {
      return follow_path(values_[0].read(run_), path, run_);
    }
    if (!path.empty()) {
      const size_t member = place_of(path[0].key);
      return member < values_.size() ? follow_path(values_[member].read(run_),
                                                   path.subspan(1), run_)
                                     : missing();
    }
    const size_t start = run_.composer.begin();
    for (size_t i = 0; i < values_.size(); ++i) {
      run_.composer.add(object_->arguments[i].key, values_[i].read(run_));
    }
    return run_.composer.make_object(start);
  }

  // Returns the value that `expression` is a mere name for, or null.
  GrowingValue* named_by(const Expression& expression) {
    const Steps path = expression.path.steps;
    if (expression.variable != variable_) return nullptr;
    if (object_ == nullptr) return path.empty() ? whole() : nullptr;
    const size_t member = path.size() == 1 ? place_of(path[0].key) : SIZE_MAX;
    return member < values_.size() ? &values_[member] : nullptr;
  }

 private:
  using Form = GrowingValue::Form;

  GrowingValue* whole() {
    return object_ == nullptr ? values_.data() : nullptr;
  }

  size_t place_of(const std::string& key) const {
    run_.spend(values_.size() / 8);
    return static_cast<size_t>(
        std::ranges::find(object_->arguments, key, &Expression::key) -
        object_->arguments.begin());
  }

  bool has_keys_of(const Expression* object) const {
    return object == object_ ||
           (object != nullptr && object_ != nullptr &&
            std::ranges::equal(object->arguments, object_->arguments, {},
                               &Expression::key, &Expression::key));
  }

  // Works out changes_[place], which turns `old` into the value of
  // `expression`. `old` may be null. No value changes until all are worked out.
  // NOLINTNEXTLINE(misc-no-recursion): kMaxNesting bounds it.
  void plan(const Expression& expression, bool is_member,
            const GrowingValue* old, size_t place) {
    if (!run_.spend(1)) return;
    if (is_call_of(expression, "$cond") || is_call_of(expression, "$switch")) {
      if (const Expression* const branch = choose_branch(expression, run_)) {
        plan(*branch, is_member, old, place);
      }
    } else if (is_call_of(expression, "$let")) {
      const Bindings bindings(variables_of_let(expression), run_);
      plan(expression.arguments.back(), is_member, old, place);
    } else if (!is_member && is_object_literal(expression) &&
               !expression.arguments.empty()) {
      object_ahead_ = &expression;
      const bool has_members = has_keys_of(&expression);
      changes_.resize(expression.arguments.size());
      for (size_t i = 0; i < changes_.size(); ++i) {
        changes_[i].clear();
        plan(expression.arguments[i], /*is_member=*/true,
             has_members ? &values_[i] : nullptr, i);
      }
    } else if (is_member ? old == nullptr || named_by(expression) != old
                         : expression.variable != variable_ ||
                               !expression.path.steps.empty()) {
      GrowingValue::Change& change = changes_[place];
      if (old != nullptr && plan_extension(expression, *old, change)) return;
      change.clear();
      change.form = Form::kWhole;
      keep(evaluate(expression, run_), change.back);
    }
  }

  // Returns false unless `call` joins `old` with others of its type.
  bool plan_extension(const Expression& call, const GrowingValue& old,
                      GrowingValue::Change& change) {
    if (is_call_of(call, "$concatArrays")) change.form = Form::kArray;
    if (is_call_of(call, "$setUnion")) change.form = Form::kSet;
    if (is_call_of(call, "$concat")) change.form = Form::kText;
    if (!change.form || !old.can_grow_as(*change.form)) return false;
    const auto own = std::ranges::find(
        call.arguments, &old,
        [this](const Expression& each) { return named_by(each); });
    if (own == call.arguments.end()) return false;
    for (const Expression& operand : call.arguments) {
      if (&operand == &*own) continue;
      std::string& side = &operand < &*own && change.form != Form::kSet
                              ? change.front
                              : change.back;
      const Node value = evaluate(operand, run_);
      if (change.form == Form::kText) {
        if (value.kind() != Kind::kText ||
            !run_.charge_for_value(side.size() + value.size())) {
          return false;
        }
        side += value.bytes();
        continue;
      }
      if (!is_array(value.kind())) return false;
      for (Children each(value, run_); each.next();) keep(each.load(), side);
    }
    return true;
  }

  void keep(const Node& value, std::string& out) const {
    const Node closed = run_.with_known_end(value);
    if (!is_missing(closed) && run_.charge_for_value(closed.size()) &&
        run_.may_hold(out.size())) {
      save(closed, out);
    }
  }

  size_t variable_;  // The place of $$value.
  Evaluation& run_;
  // The literal whose members `values_` are, or null if there is one value.
  const Expression* object_ = nullptr;
  std::vector<GrowingValue> values_ = std::vector<GrowingValue>(1);
  const Expression* object_ahead_ = nullptr;  // The same for `changes_`.
  std::vector<GrowingValue::Change> changes_;
};

namespace {

Node read_reduction(const Expression& reference, Evaluation& run) {
  return run.reductions[reference.variable]->read(reference.path.steps);
}

// Stands in for an operator that needs only a part of a growing array.
Node peek_into_reduction(const Expression& call, Evaluation& run) {
  const Expression& array = call.arguments[is_call_of(call, "$in") ? 1 : 0];
  GrowingValue* const value = run.reductions[array.variable]->named_by(array);
  if (value == nullptr || !value->is_in_elements()) {
    return call.op->evaluate(call, run);
  }
  const auto count = static_cast<int64_t>(value->count());
  if (is_call_of(call, "$size")) return run.make_int32(count);
  if (is_call_of(call, "$in")) {
    return bool_value(value->contains(argument(call, 0, run), run));
  }
  std::optional<int64_t> index = is_call_of(call, "$first") ? 0 : -1;
  if (has_argument(call, 1)) index = exact_int32(argument(call, 1, run));
  if (!index) return call.op->evaluate(call, run);
  if (*index < 0) *index += count;
  return *index >= 0 && *index < count
             ? value->element(static_cast<size_t>(*index))
             : missing();
}

// Has all that reads the variable ask its Reduction.
// NOLINTNEXTLINE(misc-no-recursion): kMaxNesting bounds it.
void redirect_to_reduction(size_t variable, Expression& expression) {
  if (expression.variable == variable) expression.evaluate = read_reduction;
  for (Expression& part : expression.arguments) {
    redirect_to_reduction(variable, part);
  }
  for (const std::string_view name :
       {"$size", "$first", "$last", "$arrayElemAt", "$in"}) {
    if (is_call_of(expression, name) &&
        expression.arguments[name == "$in" ? 1 : 0].variable == variable) {
      expression.evaluate = peek_into_reduction;
    }
  }
}

void parse_reduce(const Term& member, Compiler& compiler, Expression& call) {
  const auto parts =
      named_arguments(member, call.op->form.names, 3, call.op->usage, compiler);
  if (!compiler.ok()) return;
  call.arguments.push_back(parse_expression(*parts[0], compiler));
  call.arguments.push_back(parse_expression(*parts[1], compiler));
  std::vector<std::string>& names = compiler.variables();
  const size_t variable = names.size();
  names.insert(names.end(), {"value", "this"});
  call.arguments.push_back(parse_expression(*parts[2], compiler));
  names.resize(variable);
  if (compiler.ok()) redirect_to_reduction(variable, call.arguments.back());
}

Node reduce_array(const Expression& call, Evaluation& run) {
  const Node array = argument(call, 0, run);
  if (is_nullish(array)) return null_value();
  if (!is_array(array.kind())) return misuse(call, array, run);
  const size_t variable = run.variables.size();

  Reduction reduction(variable, run);
  reduction.take_turn(constant_expression(argument(call, 1, run)));
  run.reductions.resize(std::max(run.reductions.size(), variable + 1));
  run.reductions[variable] = &reduction;
  const Arena::Mark mark = run.arena().mark();
  for (Children each(array, run); each.next(); run.arena().rewind(mark)) {
    const Bindings bindings({missing(), each.load()}, run);
    reduction.take_turn(call.arguments[2]);
  }
  run.reductions[variable] = nullptr;
  const Node result = reduction.read({});
  return run.ok() ? run.compact(result, mark) : missing();
}

constexpr auto kReduceOperators = std::to_array<Operator>({
    {"$reduce", reduce_array,
     "$reduce takes {input: an array, initialValue, in}",
     by_name("input initialValue in", 3, parse_reduce)},
});

}  // namespace

std::span<const Operator> reduce_operators() { return kReduceOperators; }

}  // namespace docpeek::internal::mongo
