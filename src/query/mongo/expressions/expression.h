// Expression: a compiled aggregation expression, and the table of operators.
//
// To add an operator, write its function and its row in the file of its family.

#ifndef DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_EXPRESSION_H_
#define DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_EXPRESSION_H_

#include <array>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/base/macros.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/values/evaluation.h"

namespace docpeek::internal::mongo {

struct Expression;

// Returns a loaded value. After an error it may return anything.
using Evaluate = Node (*)(const Expression&, Evaluation&);

// An operator such as $add.
struct Operator {
  // What an operator's arguments may look like.
  struct Form {
    // How many may stand in an array. A single one needs no array.
    size_t fewest = 1;
    size_t most = 1;
    // If there are any names, the arguments may be an object with those keys,
    // of which the first `required` must be there.
    std::array<std::string_view, 5> names = {};
    size_t required = 0;
    // If set, this compiles the arguments instead.
    void (*parse)(const Term& member, Compiler&, Expression&) = nullptr;
  };

  std::string_view name;
  Evaluate evaluate;
  // A sentence on what the operator takes, which is the reason of its errors.
  const char* usage;
  Form form = {};
};

inline constexpr Operator::Form kTwoArguments{2, 2};
inline constexpr Operator::Form kAnyArguments{0, SIZE_MAX};

struct Expression {
  // False for an optional argument that is left out.
  bool is_given() const { return evaluate != nullptr; }

  Evaluate evaluate = nullptr;
  const Operator* op = nullptr;
  // An operator's arguments in the order of its names, or a literal's children.
  std::vector<Expression> arguments = {};
  std::string key = {};  // Its key in an object literal.
  Node constant = {};
  // The path to follow from the document, or from the variable.
  FieldPath path = {};
  size_t variable = 0;  // A place in Evaluation::variables.
};

Expression parse_expression(const Term& term, Compiler& compiler);
// Compiles the arguments of `call` by the Form of its operator.
void parse_arguments(const Term& member, Compiler& compiler, Expression& call);
Expression constant_expression(const Node& value);
Node evaluate_constant(const Expression& expression, Evaluation& run);
inline bool is_constant(const Expression& expression) {
  return expression.evaluate == evaluate_constant;
}

// Returns the members of `object` in the order of `names`, with null for those
// that are left out. It fails on any other key, and unless the first `required`
// are there.
std::vector<const Term*> named_arguments(
    const Term& object, std::span<const std::string_view> names,
    size_t required, const char* usage, Compiler& compiler);

DOCPEEK_INLINE Node evaluate(const Expression& expression, Evaluation& run) {
  ABSL_ASSERT(expression.is_given());
  return run.spend(1) ? expression.evaluate(expression, run) : missing();
}

// As evaluate(), but with no call for a plain field or a constant. It is for
// hot loops.
DOCPEEK_INLINE Node evaluate_inline(const Expression& expression,
                                    Evaluation& run) {
  if (expression.path.id != FieldPath::kUnlisted) {
    const Reach reach = run.fields->find(expression.path);
    if (reach.rest.empty()) return run.load(reach.value);
  } else if (is_constant(expression)) {
    return expression.constant.copy();
  }
  return evaluate(expression, run).copy();
}

// The value of an operator's argument, or missing() if that is left out.
inline Node argument(const Expression& call, size_t index, Evaluation& run) {
  return index < call.arguments.size() && call.arguments[index].is_given()
             ? evaluate(call.arguments[index], run)
             : missing();
}

// Fails with the operator's usage. Given an operand, the message names its
// type.
inline Node misuse(const Expression& call, Evaluation& run) {
  return run.refuse(call.op->usage);
}
inline Node misuse(const Expression& call, const Node& operand,
                   Evaluation& run) {
  return run.refuse_type(call.op->usage, operand);
}

// The rows of each family, from the file of that name.
std::span<const Operator> logic_operators();
std::span<const Operator> arithmetic_operators();
std::span<const Operator> array_operators();
std::span<const Operator> text_operators();
std::span<const Operator> conversion_operators();
std::span<const Operator> date_operators();
// All the families. The fuzzers' grammar is made from them.
std::array<std::span<const Operator>, 6> operator_families();

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_EXPRESSION_H_
