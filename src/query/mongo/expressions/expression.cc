// Compiles expressions, and evaluates those that are no operators: constants,
// paths, and literal objects and arrays.

#include "src/query/mongo/expressions/expression.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/container/flat_hash_set.h"
#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_split.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/parse/unsupported.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/fields.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {

// NOLINTBEGIN(misc-no-recursion): kMaxNesting bounds it.
namespace {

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

Node value_of_system_variable(std::string_view name, const Term& term,
                              Compiler& compiler) {
  if (name == "NOW") {
    const auto bytes = to_bytes(compiler.now());
    return compiler.keep(
        Node::of(Kind::kDateTime, {bytes.data(), bytes.size()}), term);
  }
  if (name != "REMOVE") {
    const bool is_of_server = name == "CLUSTER_TIME" || name == "USER_ROLES" ||
                              name == "SEARCH_META" || name == "IDX";
    compiler.fail(term, absl::StrCat("the variable $$", as_absl(name),
                                     is_of_server ? " is not supported"
                                                  : " is not defined"));
  }
  return missing();
}

// Whether a collation could change what this operator gives for its arguments.
bool may_compare_text(const Term& member) {
  constexpr auto kComparisons = std::to_array<std::string_view>(
      {"$eq", "$ne", "$gt", "$gte", "$lt", "$lte", "$cmp", "$in"});
  constexpr auto kOfManyValues = std::to_array<std::string_view>(
      {"$min", "$max", "$minN", "$maxN", "$sortArray", "$indexOfArray",
       "$setUnion", "$setEquals", "$setIsSubset", "$setDifference",
       "$setIntersection"});
  return std::ranges::count(kOfManyValues, member.key) > 0 ||
         (std::ranges::count(kComparisons, member.key) > 0 &&
          std::ranges::all_of(member.children, &Term::may_hold_text));
}

Expression parse_call(const Term& object, Compiler& compiler) {
  const Term& member = object.children[0];
  const Operator* const op = find_operator(member.key);
  if (op == nullptr) {
    compiler.fail_at_key(member,
                         why_not(member.key, "an operator of an expression"));
    return {};
  }
  if (object.children.size() > 1) {
    compiler.fail_at_key(object.children[1],
                         "nothing else can stand beside " + member.key);
  }
  if (may_compare_text(member)) compiler.note_comparison_of_text();
  return parse_call_of(*op, member, compiler);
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

Expression parse_call_of(const Operator& op, const Term& member,
                         Compiler& compiler) {
  Expression call{.evaluate = op.evaluate, .op = &op};
  (op.form.parse != nullptr ? op.form.parse : parse_arguments)(member, compiler,
                                                               call);
  return call;
}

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
    compiler.note_read_of_variable(reference.variable);
  } else if (name != "ROOT" && name != "CURRENT") {
    const Node value = value_of_system_variable(name, term, compiler);
    return constant_expression(has_path ? missing() : value);
  } else if (has_path) {
    reference.evaluate = evaluate_field;
    compiler.note_read(reference.path);
  } else {
    reference.evaluate = evaluate_document;
    compiler.note_read_of_whole_document();
  }
  return reference;
}

Dependencies dependencies_of(const Expression& expression) {
  Dependencies all{expression.evaluate == evaluate_field ||
                       expression.evaluate == evaluate_document,
                   is_call_of(expression, "$rand"), expression.variable};
  for (const Expression& part : expression.arguments) {
    const Dependencies more = dependencies_of(part);
    all = {all.on_document || more.on_document, all.on_chance || more.on_chance,
           std::min(all.outermost_variable, more.outermost_variable)};
  }
  return all;
}

void parse_arguments(const Term& member, Compiler& compiler, Expression& call) {
  const Operator::Form& form = call.op->form;
  if (!form.names.empty() && member.is_object() &&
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

std::vector<std::span<const Operator>> operator_families() {
  return {logic_operators(),      variable_operators(), reduce_operators(),
          arithmetic_operators(), math_operators(),     array_operators(),
          set_operators(),        object_operators(),   summary_operators(),
          text_operators(),       search_operators(),   pattern_operators(),
          conversion_operators(), hash_operators(),     date_operators(),
          calendar_operators()};
}

const Operator* find_operator(std::string_view name) {
  for (const std::span<const Operator> family : operator_families()) {
    const auto row = std::ranges::find(family, name, &Operator::name);
    if (row != family.end()) return &*row;
  }
  return nullptr;
}

bool is_object_literal(const Expression& expression) {
  return expression.evaluate == evaluate_object;
}

namespace {

bool depends_on_nothing(const Expression& expression, Compiler& compiler) {
  const Dependencies needs = dependencies_of(expression);
  return !needs.on_document && !needs.on_chance &&
         needs.outermost_variable >= compiler.variables().size();
}

// Returns null for a missing value.
Node compute_now(const Expression& expression, const Term& term,
                 Compiler& compiler) {
  Evaluation run(docpeek::mongo::Options{});
  run.begin(empty_object());
  run.variables.resize(compiler.variables().size(), missing());
  const uint64_t steps = run.steps_left();
  const Node value = evaluate(expression, run);
  if (!run.ok()) compiler.fail(term, run.error().reason);
  // Each step counts as a byte, so that many constants cannot take long.
  if (!compiler.charge(steps - run.steps_left(), term) || is_missing(value) ||
      !compiler.charge(value.size(), term)) {
    return null_value();
  }
  return compiler.keep(value, term);
}

}  // namespace

Node parse_constant(const Term& term, Compiler& compiler) {
  const Expression expression = parse_expression(term, compiler);
  if (!depends_on_nothing(expression, compiler)) {
    compiler.fail(term, term.key.empty() ? "expected a constant"
                                         : term.key + " takes a constant");
  }
  return compiler.ok() ? compute_now(expression, term, compiler) : null_value();
}

void parse_with_fallbacks(const Term& member, Compiler& compiler,
                          Expression& call) {
  parse_arguments(member, compiler, call);
  const std::vector<absl::string_view> names =
      absl::StrSplit(as_absl(call.op->form.names), ' ');
  for (size_t i = 0; i < names.size() && compiler.ok(); ++i) {
    const Expression& given = call.arguments[i];
    if (absl::StartsWith(names[i], "on") && given.op != nullptr &&
        depends_on_nothing(given, compiler)) {
      compute_now(given, member, compiler);
    }
  }
}

Expression constant_expression(const Node& value) {
  return {.evaluate = evaluate_constant, .constant = value};
}

Node evaluate_constant(const Expression& expression, Evaluation& /*run*/) {
  return expression.constant;
}

std::vector<const Term*> named_arguments(const Term& object,
                                         std::string_view listed,
                                         size_t required, const char* usage,
                                         Compiler& compiler) {
  const std::vector<absl::string_view> names =
      absl::StrSplit(as_absl(listed), ' ');
  ABSL_ASSERT(required <= names.size());
  std::vector<const Term*> found(names.size());
  if (!object.is_object()) {
    compiler.fail(object, usage);
    return found;
  }
  for (const Term& member : object.children) {
    const auto name = std::ranges::find(names, member.key);
    if (name == names.end()) {
      compiler.fail_at_key(member,
                           absl::StrCat(usage, "; it has no ", member.key));
    } else if (std::exchange(found[static_cast<size_t>(name - names.begin())],
                             &member) != nullptr) {
      compiler.fail_at_key(member, member.key + " is given twice");
    }
  }
  for (size_t i = 0; i < required; ++i) {
    if (found[i] == nullptr) {
      compiler.fail(object, absl::StrCat(usage, "; ", names[i], " is missing"));
    }
  }
  return found;
}

}  // namespace docpeek::internal::mongo
