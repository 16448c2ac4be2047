// A parsed query: what the parser builds and the evaluator reads.

#ifndef DOCPEEK_SRC_QUERY_JSONPATH_PLAN_H_
#define DOCPEEK_SRC_QUERY_JSONPATH_PLAN_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "docpeek/query.h"
#include "src/query/jsonpath/iregexp.h"
#include "src/query/quick_compare.h"

namespace docpeek::internal::query {

inline constexpr size_t kNoSlot = SIZE_MAX;

struct Expression;

// One way to choose children of a container: a name, an index, a slice, * or a
// filter.
struct Selector {
  enum class Type : uint8_t { kName, kIndex, kSlice, kWildcard, kFilter };

  Type type = Type::kWildcard;
  std::string name;
  // The index in Program::finders of the StepFinder for `name`, or kNoSlot.
  size_t finder = kNoSlot;
  // The start of a slice, or the index of a kIndex selector.
  std::optional<int64_t> start;
  std::optional<int64_t> end;
  int64_t step = 1;
  std::unique_ptr<Expression> filter;
};

// One step of a query: selectors that apply to a value or, if `descends`
// (`..`), to the value and everything in it.
struct Segment {
  bool descends = false;
  std::vector<Selector> selectors;

  // Whether the segment selects at most one value.
  bool is_singular() const {
    return !descends && selectors.size() == 1 &&
           selectors[0].type <= Selector::Type::kIndex;
  }
};

// A query or a subquery: its start, which is the root ($) or the current value
// (@), and the segments that follow.
struct Route {
  bool from_root = true;
  std::vector<Segment> segments;

  bool is_singular() const {
    return std::ranges::all_of(segments, &Segment::is_singular);
  }
};

// A constant of a filter.
struct Literal {
  Node node{};
  std::unique_ptr<std::string> bytes;  // What `node` points to.
};

// A node of a filter's expression tree. `type` decides which fields are used.
struct Expression {
  enum class Type : uint8_t {
    // The logical types, which evaluate to true or false.
    kOr,
    kAnd,
    kNot,
    kExists,
    kCompare,
    kMatch,
    kSearch,
    // The value types, which evaluate to a value or to JSONPath's Nothing.
    kLiteral,
    kSingular,
    kLength,
    kCount,
    kValue,
  };

  Type type = Type::kLiteral;
  // The subexpressions. The parser puts a comparison's literal, if any, second.
  std::vector<Expression> operands;
  Route route;
  Literal literal;
  // A literal, or a comparison's operator, as the query spells it. The operator
  // is the one that holds with the literal second.
  std::string spelling;
  // The set of Outcomes for which a comparison is true.
  uint8_t true_if = 0;
  // The fast path of a comparison whose second operand is a literal.
  QuickComparison quick;
  // The compiled pattern of match() or search(), if that pattern is a literal.
  std::unique_ptr<IRegexp> regexp;
  // Whether the result depends on the current value, @.
  bool uses_current = false;
  // The slot in which a run keeps the result, or kNoSlot. Only an expression
  // that does not depend on @ can have one.
  size_t memo = kNoSlot;

  bool is_logical() const { return type < Type::kLiteral; }
};

// A compiled Query or Filter. It is constant once compiled, so threads share
// it.
struct JsonPathPlan {
  QueryBudget budget;
  Route route;           // What a Query selects.
  Expression condition;  // What a Filter tests.

  std::vector<std::string> layout_keys;
  size_t memos = 0;
  // Whether Program::finders, applied in order, lead to a Query's only match,
  // or to the value that a Filter compares with a literal. If so, a fast path
  // can skip the evaluator.
  bool is_one_lookup = false;
};

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_SRC_QUERY_JSONPATH_PLAN_H_
