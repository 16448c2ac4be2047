// Expression: a compiled aggregation expression, and the table of operators.
//
// To add an operator, write its function and its row in the file of its family.

#ifndef DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_EXPRESSION_H_
#define DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_EXPRESSION_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <iterator>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/field_path.h"
#include "src/query/mongo/values/fields.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/time_zone.h"
#include "src/query/mongo/values/types.h"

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
    // If there are any names, with spaces between them, the arguments may be an
    // object with those keys, of which the first `required` must be there.
    std::string_view names = {};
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

// The Form of an operator whose arguments must be an object.
constexpr Operator::Form by_name(std::string_view names, size_t required,
                                 void (*parse)(const Term&, Compiler&,
                                               Expression&) = nullptr) {
  return {1, 0, names, required, parse};
}

// NOLINTNEXTLINE(misc-no-recursion): kMaxNesting bounds a copy.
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
  size_t variable =
      SIZE_MAX;  // A place in Evaluation::variables, if it is one.
  // What its operator has compiled besides the arguments; see state_of().
  std::shared_ptr<const void> state = nullptr;
};

// T must be the type that the operator's parser has stored.
template <class T>
const T& state_of(const Expression& call) {
  ABSL_ASSERT(call.state != nullptr);
  return *static_cast<const T*>(call.state.get());
}

Expression parse_expression(const Term& term, Compiler& compiler);
// Compiles the arguments of `call` by the Form of its operator.
void parse_arguments(const Term& member, Compiler& compiler, Expression& call);
Expression constant_expression(const Node& value);
Node evaluate_constant(const Expression& expression, Evaluation& run);
inline bool is_constant(const Expression& expression) {
  return expression.evaluate == evaluate_constant;
}

// As parse_arguments(). An onError or an onNull that depends on nothing is
// computed now, as on a server, so a mistake in it shows at once.
void parse_with_fallbacks(const Term& member, Compiler& compiler,
                          Expression& call);
// For an operator to which an array is the value, and no list of arguments.
inline void parse_sole_argument(const Term& member, Compiler& compiler,
                                Expression& call) {
  call.arguments.push_back(parse_expression(member, compiler));
}

// As parse_arguments(), but it puts the constants before or after the others.
// MongoDB does so where their order should not matter, and it shows in which
// error or null comes first.
template <bool ConstantsFirst>
void parse_unordered_arguments(const Term& member, Compiler& compiler,
                               Expression& call) {
  parse_arguments(member, compiler, call);
  // Not std::stable_partition(), for which Clang warns inside libstdc++ 12.
  std::array<std::vector<Expression>, 2> sides;
  for (Expression& each : call.arguments) {
    sides[is_constant(each) == ConstantsFirst ? 0 : 1].push_back(
        std::move(each));
  }
  std::ranges::move(sides[1], std::back_inserter(sides[0]));
  call.arguments = std::move(sides[0]);
}
inline constexpr Operator::Form kUnorderedArguments{
    0, SIZE_MAX, {}, 0, parse_unordered_arguments<false>};

// Returns null if there is none of that name.
const Operator* find_operator(std::string_view name);
// Compiles a call of `op`, whose arguments are the value of `member`.
Expression parse_call_of(const Operator& op, const Term& member,
                         Compiler& compiler);
// Compiles "$a.b", "$$name" or "$$name.a.b".
Expression parse_reference(const Term& term, Compiler& compiler);
// Follows a path from a loaded value. Through an array, it gives the array of
// what it finds in each object there.
Node follow_path(Node value, Steps rest, Evaluation& run);
bool is_object_literal(const Expression& expression);
inline bool is_call_of(const Expression& expression, std::string_view name) {
  return expression.op != nullptr && expression.op->name == name;
}

// What the value of an expression depends on.
struct Dependencies {
  bool on_document = false;
  bool on_chance = false;
  size_t outermost_variable = SIZE_MAX;
};
Dependencies dependencies_of(const Expression& expression);
// Compiles an expression, and computes it now. It fails with "KEY takes a
// constant" if the value depends on anything. A missing value becomes null.
Node parse_constant(const Term& term, Compiler& compiler);

// Returns the members of `object` in the order of `names`, with null for those
// that are left out. It fails on any other key, and unless the first `required`
// are there.
std::vector<const Term*> named_arguments(const Term& object,
                                         std::string_view listed,
                                         size_t required, const char* usage,
                                         Compiler& compiler);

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

// Whether the call has this optional argument.
inline bool has_argument(const Expression& call, size_t index) {
  return index < call.arguments.size() && call.arguments[index].is_given();
}

// The value of an operator's argument, or missing() if that is left out.
inline Node argument(const Expression& call, size_t index, Evaluation& run) {
  return has_argument(call, index) ? evaluate(call.arguments[index], run)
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

// Returns the start and the end of a search, which are the third and fourth
// arguments of $indexOfArray and its kin. After an error the range is empty.
inline std::pair<int64_t, int64_t> search_range(const Expression& call,
                                                Evaluation& run) {
  std::array<int64_t, 2> ends = {0, INT64_MAX};
  for (size_t i = 2; i < call.arguments.size(); ++i) {
    ends[i - 2] = exact_int32(argument(call, i, run)).value_or(-1);
    if (ends[i - 2] < 0) {
      misuse(call, run);
      return {0, 0};
    }
  }
  return {ends[0], ends[1]};
}

// Returns the zone that an argument names, or UTC if it is left out. It gives
// nullopt if the argument is null, and after an error.
std::optional<Zone> zone_argument(const Expression& call, size_t index,
                                  Evaluation& run);

// Returns the result that a $cond or a $switch picks, or null after an error.
const Expression* choose_branch(const Expression& call, Evaluation& run);

// The rows of each family, from the file of that name.
std::span<const Operator> logic_operators();
std::span<const Operator> variable_operators();
std::span<const Operator> reduce_operators();
std::span<const Operator> arithmetic_operators();
std::span<const Operator> math_operators();
std::span<const Operator> array_operators();
std::span<const Operator> set_operators();
std::span<const Operator> object_operators();
std::span<const Operator> summary_operators();
std::span<const Operator> text_operators();
std::span<const Operator> search_operators();
std::span<const Operator> pattern_operators();
std::span<const Operator> conversion_operators();
std::span<const Operator> hash_operators();
std::span<const Operator> date_operators();
std::span<const Operator> calendar_operators();

// All the families. The fuzzers' grammar is made from them.
std::vector<std::span<const Operator>> operator_families();

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_EXPRESSION_H_
