// Compiles expressions, and evaluates those that are no operators: constants,
// paths, and literal objects and arrays.

#include "src/query/mongo/expressions/expression.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/str_cat.h"
#include "src/query/mongo/values/children.h"

namespace docpeek::internal::mongo {

// NOLINTBEGIN(misc-no-recursion): kMaxNesting bounds it.
namespace {

// Follows a path from a loaded value. Through an array, it gives the array of
// what it finds in each object there.
Node follow_path(Node value, Steps rest, Evaluation& run) {
  for (; !rest.empty() && is_object(value.kind()); rest = rest.subspan(1)) {
    value = run.load(member_of(value, rest[0].key, run));
  }
  if (rest.empty()) return value;
  if (!is_array(value.kind())) return missing();
  const Nesting nesting(run);
  const size_t start = run.composer.begin();
  for (Children each(value, run); each.next();) {
    const Node element = each.load();
    if (is_object(element.kind())) {
      run.composer.add(follow_path(element, rest, run));
    }
  }
  return run.composer.make_array(start);
}

DOCPEEK_OUTLINE Node follow_rest(const FieldPath& path, const Reach& reach,
                                 Evaluation& run) {
  return follow_path(run.load_reached(path, reach), reach.rest, run);
}

Node evaluate_field(const Expression& expression, Evaluation& run) {
  const auto [stored, rest] = run.fields->find(expression.path);
  if (rest.empty()) [[likely]] {
    return run.load(stored);
  }
  return follow_rest(expression.path, {stored, rest}, run);
}

Node evaluate_document(const Expression& /*expression*/, Evaluation& run) {
  return run.fields->document();
}

Node evaluate_variable(const Expression& expression, Evaluation& run) {
  return follow_path(run.variables[expression.variable], expression.path.steps,
                     run);
}

Node evaluate_object(const Expression& expression, Evaluation& run) {
  const size_t start = run.composer.begin();
  for (const Expression& member : expression.arguments) {
    run.composer.add(member.key, evaluate(member, run));
  }
  return run.composer.make_object(start);
}

Node evaluate_array(const Expression& expression, Evaluation& run) {
  const size_t start = run.composer.begin();
  for (const Expression& element : expression.arguments) {
    const Node value = evaluate(element, run);
    run.composer.add(is_missing(value) ? null_value() : value);
  }
  return run.composer.make_array(start);
}

// Compiles "$a.b", "$$name" or "$$name.a.b".
Expression parse_reference(const Term& term, Compiler& compiler) {
  std::string_view text = term.text().substr(1);
  std::string_view name = "CURRENT";
  bool has_path = true;
  if (text.starts_with('$')) {
    const size_t dot = text.find('.');
    has_path = dot != std::string_view::npos;
    name = text.substr(0, dot).substr(1);
    text.remove_prefix(has_path ? dot + 1 : text.size());
  }
  Expression reference;
  if (has_path) reference.path = compiler.strict_path(text, term.offset);
  const std::vector<std::string>& variables = compiler.variables();
  if (const auto found =
          std::ranges::find(std::views::reverse(variables), name);
      found != variables.rend()) {
    reference.evaluate = evaluate_variable;
    reference.variable = static_cast<size_t>(variables.rend() - found) - 1;
  } else if (name != "ROOT" && name != "CURRENT") {
    if (name != "REMOVE") {
      compiler.fail(term, absl::StrCat("the variable $$", as_absl(name),
                                       " is not defined, or not supported"));
    }
    return constant_expression(missing());
  } else if (has_path) {
    reference.evaluate = evaluate_field;
    compiler.note_read(reference.path);
  } else {
    reference.evaluate = evaluate_document;
    compiler.note_read_of_whole_document();
  }
  return reference;
}

const Operator* find_operator(std::string_view name) {
  for (const std::span<const Operator> family : operator_families()) {
    const auto row = std::ranges::find(family, name, &Operator::name);
    if (row != family.end()) return &*row;
  }
  return nullptr;
}

// Whether a collation could change what this operator gives for its arguments.
bool may_compare_text(const Term& member) {
  constexpr auto kComparisons = std::to_array<std::string_view>(
      {"$eq", "$ne", "$gt", "$gte", "$lt", "$lte", "$cmp", "$in"});
  return member.key == "$min" || member.key == "$max" ||
         (std::ranges::count(kComparisons, member.key) > 0 &&
          std::ranges::all_of(member.children, &Term::may_hold_text));
}

Expression parse_call(const Term& object, Compiler& compiler) {
  const Term& member = object.children[0];
  const Operator* const op = find_operator(member.key);
  if (op == nullptr) {
    compiler.fail_at_key(
        member,
        member.key + " is not supported as an operator of an expression");
    return {};
  }
  if (object.children.size() > 1) {
    compiler.fail_at_key(object.children[1],
                         "nothing else can stand beside " + member.key);
  }
  if (may_compare_text(member)) compiler.note_comparison_of_text();
  Expression call{.evaluate = op->evaluate, .op = op};
  (op->form.parse != nullptr ? op->form.parse : parse_arguments)(
      member, compiler, call);
  return call;
}

// Whether the term means itself, with all that is in it.
bool is_plain_value(const Term& term) {
  return !term.text().starts_with('$') && !term.is_object() &&
         std::ranges::all_of(term.children, is_plain_value);
}

Expression parse_literal_container(const Term& term, Compiler& compiler) {
  Expression container{.evaluate =
                           term.is_object() ? evaluate_object : evaluate_array};
  absl::flat_hash_set<std::string_view> keys;
  for (const Term& child : term.children) {
    if (term.is_object()) {
      if (compiler.strict_path(child.key, child.key_offset).steps.size() > 1) {
        compiler.fail_at_key(child, "a field's name cannot hold a dot here");
      }
      if (!keys.insert(child.key).second) {
        compiler.fail_at_key(child, child.key + " is given twice");
      }
    }
    container.arguments.push_back(parse_expression(child, compiler));
    container.arguments.back().key = child.key;
  }
  return container;
}

}  // namespace

void parse_arguments(const Term& member, Compiler& compiler, Expression& call) {
  const Operator::Form& form = call.op->form;
  if (!form.names[0].empty() && member.is_object() &&
      !member.begins_with_operator()) {
    for (const Term* const named : named_arguments(
             member, form.names, form.required, call.op->usage, compiler)) {
      call.arguments.push_back(
          named != nullptr ? parse_expression(*named, compiler) : Expression());
    }
    return;
  }
  const auto listed =
      member.is_array() ? std::span(member.children) : std::span(&member, 1);
  if (listed.size() < form.fewest || listed.size() > form.most) {
    compiler.fail(member, call.op->usage);
  }
  for (const Term& term : listed) {
    call.arguments.push_back(parse_expression(term, compiler));
  }
}

Expression parse_expression(const Term& term, Compiler& compiler) {
  if (!compiler.ok()) return {};
  if (is_plain_value(term)) return constant_expression(compiler.constant(term));
  if (term.is_text()) return parse_reference(term, compiler);
  return term.begins_with_operator() ? parse_call(term, compiler)
                                     : parse_literal_container(term, compiler);
}
// NOLINTEND(misc-no-recursion)

std::array<std::span<const Operator>, 6> operator_families() {
  return {logic_operators(), arithmetic_operators(), array_operators(),
          text_operators(),  conversion_operators(), date_operators()};
}

Expression constant_expression(const Node& value) {
  return {.evaluate = evaluate_constant, .constant = value};
}

Node evaluate_constant(const Expression& expression, Evaluation& /*run*/) {
  return expression.constant;
}

std::vector<const Term*> named_arguments(
    const Term& object, std::span<const std::string_view> names,
    size_t required, const char* usage, Compiler& compiler) {
  ABSL_ASSERT(required <= names.size());
  std::vector<const Term*> found(names.size());
  if (!object.is_object()) {
    compiler.fail(object, usage);
    return found;
  }
  for (const Term& member : object.children) {
    const auto name = std::ranges::find(names, member.key);
    if (name == names.end() || name->empty()) {
      compiler.fail_at_key(member,
                           absl::StrCat(usage, "; it has no ", member.key));
    } else if (std::exchange(found[static_cast<size_t>(name - names.begin())],
                             &member) != nullptr) {
      compiler.fail_at_key(member, member.key + " is given twice");
    }
  }
  for (size_t i = 0; i < required; ++i) {
    if (found[i] == nullptr) {
      compiler.fail(
          object, absl::StrCat(usage, "; ", as_absl(names[i]), " is missing"));
    }
  }
  return found;
}

}  // namespace docpeek::internal::mongo
