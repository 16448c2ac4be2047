// The operators that bind variables, apart from $reduce.

#include "src/query/mongo/expressions/variables.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "absl/container/inlined_vector.h"
#include "absl/strings/ascii.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

// Compiles $map and $filter. Their names are the input, the body, "as", and for
// $filter the limit. Only the body sees the variable.
void parse_loop(const Term& member, Compiler& compiler, Expression& call) {
  const auto parts =
      named_arguments(member, call.op->form.names, 2, call.op->usage, compiler);
  const std::string_view name = parts[2] != nullptr ? parts[2]->text() : "this";
  if (parts[2] != nullptr && name != "CURRENT") {
    check_variable_name(name, *parts[2], compiler);
  }
  if (!compiler.ok()) return;
  call.arguments.push_back(parse_expression(*parts[0], compiler));
  compiler.variables().emplace_back(name);
  call.arguments.push_back(parse_expression(*parts[1], compiler));
  compiler.variables().pop_back();
  if (parts.size() > 3 && parts[3] != nullptr) {
    call.arguments.push_back(parse_expression(*parts[3], compiler));
  }
}

// Evaluates the body of $map or $filter for one element.
Node body_for(const Node& element, const Expression& call, Evaluation& run) {
  run.variables.push_back(element);
  const Node result = argument(call, 1, run);
  run.variables.pop_back();
  return result;
}

Node map_array(const Expression& call, Evaluation& run) {
  const Node array = argument(call, 0, run);
  if (is_nullish(array)) return null_value();
  if (!is_array(array.kind())) return misuse(call, array, run);
  const size_t start = run.composer.begin();
  for (Children each(array, run); each.next();) {
    run.composer.add(or_null(body_for(each.load(), call, run)));
  }
  return run.composer.make_array(start);
}

Node filter_array(const Expression& call, Evaluation& run) {
  const Node array = argument(call, 0, run);
  if (is_nullish(array)) return null_value();
  if (!is_array(array.kind())) return misuse(call, array, run);
  const Node limit = argument(call, 2, run);
  int64_t left = is_nullish(limit) ? INT64_MAX : exact_int32(limit).value_or(0);
  if (left <= 0) return misuse(call, run);
  const size_t start = run.composer.begin();
  for (Children each(array, run); left > 0 && each.next();) {
    const Arena::Mark mark = run.arena().mark();
    if (is_truthy(body_for(each.load(), call, run))) {
      run.composer.add(each.stored());
      --left;
    }
    run.arena().rewind(mark);
  }
  return run.composer.make_array(start);
}

void parse_let(const Term& member, Compiler& compiler, Expression& call) {
  const auto parts =
      named_arguments(member, call.op->form.names, 2, call.op->usage, compiler);
  if (!compiler.ok()) return;
  const size_t outer = compiler.variables().size();
  call.arguments =
      parse_variables(*parts[0], /*may_rebind_current=*/true, compiler);
  call.arguments.push_back(parse_expression(*parts[1], compiler));
  compiler.variables().resize(outer);
}

Node body_of_let(const Expression& call, Evaluation& run) {
  const Bindings bindings(variables_of_let(call), run);
  return evaluate(call.arguments.back(), run);
}

// clang-format off
constexpr auto kVariableOperators = std::to_array<Operator>({
    {"$let", body_of_let, "$let takes {vars: an object, in}", by_name("vars in", 2, parse_let)},
    {"$map", map_array, "$map takes {input: an array, as, in}", by_name("input in as", 2, parse_loop)},
    {"$filter", filter_array, "$filter takes {input: an array, as, cond, limit: a count above 0}", by_name("input cond as limit", 2, parse_loop)},
});
// clang-format on

}  // namespace

void check_variable_name(std::string_view name, const Term& at,
                         Compiler& compiler) {
  const auto is_allowed = [](unsigned char c) {
    return c >= 0x80 || c == '_' || absl::ascii_isalnum(c);
  };
  if (name.empty() || !std::ranges::all_of(name, is_allowed) ||
      ((name[0] & 0x80) == 0 && (name[0] < 'a' || name[0] > 'z'))) {
    compiler.fail(at,
                  "a variable's name has letters, digits and _, and begins "
                  "with a small letter");
  }
}

std::vector<Expression> parse_variables(const Term& object,
                                        bool may_rebind_current,
                                        Compiler& compiler) {
  // Looking a name up takes time for each that is in scope.
  constexpr size_t kMaxInScope = 10'000;
  compiler.expect(object.is_object(), object, "an object of variables");
  compiler.expect(
      compiler.variables().size() + object.children.size() <= kMaxInScope,
      object, "so many variables that 10,000 at most are in scope");
  std::vector<Expression> values;
  if (!compiler.ok()) return values;
  for (const Term& member : object.children) {
    if (!may_rebind_current || member.key != "CURRENT") {
      check_variable_name(member.key, member, compiler);
    }
    values.push_back(parse_expression(member, compiler));
  }
  for (const Term& member : object.children) {
    compiler.variables().push_back(member.key);
  }
  return values;
}

// None is bound until all are known, since each may bind variables of its own.
Bindings::Bindings(std::span<const Expression> expressions, Evaluation& run)
    : run_(run), outer_(run.variables.size()) {
  if (expressions.empty()) return;
  absl::InlinedVector<Node, 4> values;
  for (const Expression& each : expressions) {
    values.push_back(evaluate(each, run));
  }
  run.variables.insert(run.variables.end(), values.begin(), values.end());
}

std::span<const Operator> variable_operators() { return kVariableOperators; }

}  // namespace docpeek::internal::mongo
