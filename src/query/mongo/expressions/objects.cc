// The operators on objects.

#include <array>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/core/value/text_words.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/member_list.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

Node merge_objects(const Expression& call, Evaluation& run) {
  MemberList merged;
  const auto take = [&](const Node& object) {
    if (is_object(object.kind())) {
      merged.set_all_of(object, run);
    } else if (!is_nullish(object)) {
      misuse(call, object, run);
    }
  };
  for (const Expression& operand : call.arguments) {
    const Node value = evaluate(operand, run);
    if (call.arguments.size() > 1 || !is_array(value.kind())) {
      take(value);
      continue;
    }
    for (Children each(value, run); each.next();) take(each.load());
  }
  return merged.make_object(run);
}

Node pairs_of_object(const Expression& call, Evaluation& run) {
  const Node object = argument(call, 0, run);
  if (is_nullish(object)) return null_value();
  if (!is_object(object.kind())) return misuse(call, object, run);
  const size_t start = run.composer.begin();
  for (Children each(object, run); each.next();) {
    const size_t pair = run.composer.begin();
    run.composer.add("k", Node::of(Kind::kText, each.key()));
    run.composer.add("v", each.stored());
    run.composer.add(run.composer.make_object(pair));
  }
  return run.composer.make_array(start);
}

// Returns the key and the value of [k, v] or {k, v}, or two missing values.
std::pair<Node, Node> halves_of(const Node& pair, Evaluation& run) {
  const std::pair neither{missing(), missing()};
  if (!is_container(pair.kind())) return neither;
  std::pair halves = neither;
  size_t count = 0;
  for (Children each(pair, run); count < 3 && each.next(); ++count) {
    if (is_array(pair.kind()) ? count == 0 : each.key() == "k") {
      halves.first = each.load();
    }
    if (is_array(pair.kind()) ? count == 1 : each.key() == "v") {
      halves.second = each.load();
    }
  }
  return count == 2 ? halves : neither;
}

Node object_of_pairs(const Expression& call, Evaluation& run) {
  const Node array = argument(call, 0, run);
  if (is_nullish(array)) return null_value();
  if (!is_array(array.kind())) return misuse(call, array, run);
  MemberList members;
  const std::vector<Node> pairs = elements_of(array, run);
  for (const Node& pair : pairs) {
    const auto [key, value] = halves_of(pair, run);
    if (is_array(pair.kind()) != is_array(pairs[0].kind()) ||
        key.kind() != Kind::kText || is_missing(value) ||
        has_nul_byte(key.bytes())) {
      return misuse(call, run);
    }
    members.set(key.bytes(), value);
  }
  return members.make_object(run);
}

// The arguments are the field's name and the object.
void parse_get_field(const Term& member, Compiler& compiler, Expression& call) {
  if (!member.is_object() || member.begins_with_operator()) {
    call.arguments.push_back(parse_expression(member, compiler));
    call.arguments.push_back(
        parse_reference(compiler.text_term("", "$$CURRENT", member), compiler));
  } else {
    parse_arguments(member, compiler, call);
  }
}

Node get_field(const Expression& call, Evaluation& run) {
  const Node name = argument(call, 0, run);
  if (name.kind() != Kind::kText) return misuse(call, name, run);
  const Node object = argument(call, 1, run);
  if (is_nullish(object) && !is_missing(object)) return null_value();
  return is_object(object.kind())
             ? run.load(member_of(object, name.bytes(), run))
             : missing();
}

// The arguments are the field's name, the object, and for $setField the value.
void parse_set_field(const Term& member, Compiler& compiler, Expression& call) {
  parse_arguments(member, compiler, call);
  if (!compiler.ok()) return;
  const Expression& name = call.arguments[0];
  compiler.expect(is_constant(name) && name.constant.kind() == Kind::kText &&
                      !has_nul_byte(name.constant.bytes()),
                  *member.member("field"),
                  "constant text with no NUL; write a name that begins with $ "
                  "as {$literal: '$name'}");
}

Node set_field(const Expression& call, Evaluation& run) {
  const Node object = argument(call, 1, run);
  if (is_nullish(object)) return null_value();
  if (!is_object(object.kind())) return misuse(call, object, run);
  const Node value = argument(call, 2, run);
  MemberList members;
  members.set_all_of(object, run);
  members.set(call.arguments[0].constant.bytes(), value);
  return members.make_object(run);
}

// clang-format off
constexpr auto kObjectOperators = std::to_array<Operator>({
    {"$mergeObjects", merge_objects, "$mergeObjects takes objects", kAnyArguments},
    {"$objectToArray", pairs_of_object, "$objectToArray takes one object"},
    {"$arrayToObject", object_of_pairs, "$arrayToObject takes one array, either of [key, value] or of {k, v}, whose keys are text with no NUL"},
    {"$getField", get_field, "$getField takes a field's name, or {field: text, input}", by_name("field input", 2, parse_get_field)},
    {"$setField", set_field, "$setField takes {field, input: an object, value}", by_name("field input value", 3, parse_set_field)},
    {"$unsetField", set_field, "$unsetField takes {field, input: an object}", by_name("field input", 2, parse_set_field)},
});
// clang-format on

}  // namespace

std::span<const Operator> object_operators() { return kObjectOperators; }

}  // namespace docpeek::internal::mongo
