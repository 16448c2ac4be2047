// What operators and stages that bind variables share.

#ifndef DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_VARIABLES_H_
#define DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_VARIABLES_H_

#include <cstddef>
#include <initializer_list>
#include <span>
#include <string_view>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/evaluation.h"

namespace docpeek::internal::mongo {

// Fails unless `name` may be that of a user's variable. It stands in `at`.
void check_variable_name(std::string_view name, const Term& at,
                         Compiler& compiler);

// Compiles each member of `object` to the value of a variable, in the scope
// around them. Then it puts them in scope; the caller takes them out again.
std::vector<Expression> parse_variables(const Term& object,
                                        bool may_rebind_current,
                                        Compiler& compiler);

// Gives variables their values for as long as it lasts.
class Bindings {
 public:
  Bindings(std::span<const Expression> expressions, Evaluation& run);
  Bindings(std::initializer_list<Node> values, Evaluation& run)
      : run_(run), outer_(run.variables.size()) {
    run.variables.insert(run.variables.end(), values);
  }
  Bindings(const Bindings&) = delete;
  Bindings& operator=(const Bindings&) = delete;
  ~Bindings() { run_.variables.resize(outer_); }

 private:
  Evaluation& run_;
  size_t outer_;
};

// The arguments of a $let are its variables' values, and then its body.
inline std::span<const Expression> variables_of_let(const Expression& call) {
  return std::span(call.arguments).first(call.arguments.size() - 1);
}

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_VARIABLES_H_
