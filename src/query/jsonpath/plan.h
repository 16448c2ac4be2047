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

namespace docpeek::internal::query {

inline constexpr size_t kNoSlot = SIZE_MAX;

struct Expression;

struct Selector {
  enum class Type : uint8_t { kName, kIndex, kSlice, kWildcard, kFilter };

  Type type = Type::kWildcard;
  std::string name;
  size_t layout = kNoSlot;       // In Program::layouts, for a name.
  std::optional<int64_t> start;  // Also the index.
  std::optional<int64_t> end;
  int64_t step = 1;
  std::unique_ptr<Expression> filter;
};

struct Segment {
  bool descends = false;
  std::vector<Selector> selectors;

  // Whether it selects at most one value.
  bool is_singular() const {
    return !descends && selectors.size() == 1 &&
           selectors[0].type <= Selector::Type::kIndex;
  }
};

// $ or @, and its segments.
struct Route {
  bool from_root = true;
  std::vector<Segment> segments;

  bool is_singular() const {
    return std::ranges::all_of(segments, &Segment::is_singular);
  }
};

// A set of outcomes of a comparison.
enum Outcomes : uint8_t { kLess = 1, kEqual = 2, kGreater = 4, kUnordered = 8 };

// A constant, with the forms that are quickest to compare.
struct Literal {
  Node node{};
  std::unique_ptr<std::string> bytes;  // What `node` points to.
  std::optional<int64_t> as_integer;
  std::optional<double> as_double;  // What it is when it meets a double.
};

struct Expression {
  enum class Type : uint8_t {
    // These are true or false.
    kOr,
    kAnd,
    kNot,
    kExists,
    kCompare,
    kMatch,
    kSearch,
    // These are a value, or nothing.
    kLiteral,
    kSingular,
    kLength,
    kCount,
    kValue,
  };

  Type type = Type::kLiteral;
  std::vector<Expression>
      operands;  // Of a comparison, any literal is the second.
  Route route;
  Literal literal;
  uint8_t true_if = 0;              // Outcomes.
  std::unique_ptr<IRegexp> regexp;  // If the pattern is a literal.
  bool uses_current = false;        // Whether it depends on @.
  size_t memo = kNoSlot;            // Otherwise, where a run keeps its result.

  bool is_logical() const { return type < Type::kLiteral; }
};

struct Plan {
  QueryBudget budget;
  Route route;           // Of a Query.
  Expression condition;  // Of a Filter.

  std::vector<std::string> layout_keys;
  size_t memos = 0;
  // Whether the layouts, in order, lead to a Query's only match, or to the
  // value that a Filter compares with a literal.
  bool is_one_lookup = false;
};

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_SRC_QUERY_JSONPATH_PLAN_H_
