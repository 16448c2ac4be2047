// Recursive descent over the grammar of RFC 9535.

#include "src/query/jsonpath/parse.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/bson/values.h"
#include "src/core/value/date_text.h"
#include "src/query/jsonpath/compare.h"
#include "src/query/jsonpath/scanner.h"

namespace docpeek::internal::query {
namespace {

// A comparison operator, and the Outcomes that make it true with its operands
// as written and swapped.
struct Comparator {
  std::string_view token;
  uint8_t true_if;
  uint8_t true_if_swapped;
};

constexpr std::array<Comparator, 6> kComparators = {{
    {"==", kEqual, kEqual},
    {"!=", kLess | kGreater | kUnordered, kLess | kGreater | kUnordered},
    {"<=", kLess | kEqual, kGreater | kEqual},
    {">=", kGreater | kEqual, kLess | kEqual},
    {"<", kLess, kGreater},
    {">", kGreater, kLess},
}};

Expression constant(Kind kind, std::string_view bytes = "",
                    uint8_t detail = 0) {
  Expression expression;
  expression.literal = make_literal(kind, bytes, detail);
  return expression;
}

template <class... Operands>
Expression apply(Expression::Type type, Operands... operands) {
  Expression expression;
  expression.type = type;
  (expression.operands.push_back(std::move(operands)), ...);
  return expression;
}

// NOLINTBEGIN(misc-no-recursion): kMaxQueryNesting bounds it.
class Parser {
 public:
  explicit Parser(std::string_view text) : in_(text) {}

  absl::Status query(Route& out) {
    if (!in_.skip("$")) in_.fail("a query starts with $");
    out = route(/*from_root=*/true);
    if (!in_.at_end()) in_.fail("expected '.', '..' or '['");
    return in_.status();
  }

  absl::Status filter(Expression& out) {
    in_.skip_space();
    out = disjunction();
    in_.skip_space();
    if (!in_.at_end()) in_.fail("expected an operator such as ==, && or ||");
    return in_.status();
  }

 private:
  // Counts one more level of nesting, and fails beyond kMaxQueryNesting. It is
  // called wherever the evaluator will recurse, and so bounds that stack too.
  void nest() {
    if (++depth_ > kMaxQueryNesting) {
      in_.fail(absl::StrCat("nested more than ", kMaxQueryNesting, " deep"));
    }
  }

  Route route(bool from_root) {
    const size_t outer_depth = depth_;
    Route result;
    result.from_root = from_root;
    while (in_.skip_space_before(".[")) {
      result.segments.push_back(segment());
      if (!result.segments.back().is_singular()) nest();
    }
    depth_ = outer_depth;
    return result;
  }

  Segment segment() {
    Segment result;
    result.descends = in_.skip("..");
    if ((result.descends || !in_.skip(".")) && in_.skip("[")) {
      in_.skip_space();
      do {
        result.selectors.push_back(selector());
      } while (in_.skip_operator(","));
      in_.expect("]", "expected ',' or ']'");
      return result;
    }
    Selector& shorthand = result.selectors.emplace_back();
    if (in_.skip("*")) return result;
    shorthand.type = Selector::Type::kName;
    shorthand.name = in_.name();
    if (shorthand.name.empty()) {
      in_.fail("expected * or a name; put any other key in ['...']");
    }
    return result;
  }

  Selector selector() {
    Selector result;
    if (std::optional<std::string> name = in_.string()) {
      result.type = Selector::Type::kName;
      result.name = *std::move(name);
    } else if (in_.skip_operator("?")) {
      result.type = Selector::Type::kFilter;
      result.filter = std::make_unique<Expression>(disjunction());
    } else if (!in_.skip("*")) {
      index_or_slice(result);
    }
    return result;
  }

  void index_or_slice(Selector& out) {
    out.type = Selector::Type::kIndex;
    out.start = in_.integer();
    if (in_.skip_operator(":")) {
      out.type = Selector::Type::kSlice;
      out.end = in_.integer();
      if (in_.skip_operator(":")) out.step = in_.integer().value_or(1);
    } else if (!out.start) {
      in_.fail("expected a quoted key, an index, a slice, * or ?");
    }
  }

  Expression chain(Expression::Type type, std::string_view token,
                   Expression (Parser::*operand)()) {
    Expression result = apply(type, (this->*operand)());
    while (in_.skip_operator(token)) {
      result.operands.push_back((this->*operand)());
    }
    if (result.operands.size() == 1) return std::move(result.operands[0]);
    return result;
  }

  Expression disjunction() {
    nest();
    Expression result =
        chain(Expression::Type::kOr, "||", &Parser::conjunction);
    --depth_;
    return result;
  }

  Expression conjunction() {
    return chain(Expression::Type::kAnd, "&&", &Parser::condition);
  }

  Expression condition() {
    if (in_.skip_operator("!")) {
      return apply(Expression::Type::kNot,
                   group_or_test(/*may_compare=*/false));
    }
    return group_or_test(/*may_compare=*/true);
  }

  Expression group_or_test(bool may_compare) {
    if (in_.skip_operator("(")) {
      Expression inner = disjunction();
      in_.expect(")", "expected ')'");
      return inner;
    }
    const char* const start = in_.pos();
    Expression left = term();
    for (const Comparator& comparator : kComparators) {
      if (may_compare && in_.skip_operator(comparator.token)) {
        return comparison(as_value(std::move(left), start), comparator);
      }
    }
    if (in_.skip_space_before("=")) in_.fail("expected == to compare");
    if (!left.is_logical()) {
      in_.fail("a value must be compared with something", start);
    }
    return left;
  }

  Expression comparison(Expression left, const Comparator& comparator) {
    Expression result =
        apply(Expression::Type::kCompare, std::move(left), value());
    result.true_if = comparator.true_if;
    if (result.operands[0].type == Expression::Type::kLiteral) {
      std::swap(result.operands[0], result.operands[1]);
      result.true_if = comparator.true_if_swapped;
    }
    result.spelling =
        std::ranges::find(kComparators, result.true_if, &Comparator::true_if)
            ->token;
    return result;
  }

  Expression as_value(Expression term, const char* start) {
    if (term.type == Expression::Type::kExists && term.route.is_singular()) {
      term.type = Expression::Type::kSingular;
    }
    if (term.is_logical()) {
      in_.fail(
          "expected one value: a literal, or a query with only names and "
          "indexes; to test each element, use a filter as in @.a[?@.b == 1]",
          start);
    }
    return term;
  }

  Expression value() {
    const char* const start = in_.pos();
    return as_value(term(), start);
  }

  // Parses a literal, a function call or a query. A query comes back as a test
  // of existence, which as_value() changes if it is used as a value.
  Expression term() {
    const char* const start = in_.pos();
    Expression result = bare_term();
    if (result.type == Expression::Type::kLiteral) {
      result.spelling.assign(start, in_.pos());
    }
    return result;
  }

  Expression bare_term() {
    if (const bool from_root = in_.skip("$"); from_root || in_.skip("@")) {
      Expression result = apply(Expression::Type::kExists);
      result.route = route(from_root);
      return result;
    }
    if (const std::optional<std::string> text = in_.string()) {
      return constant(Kind::kText, *text);
    }
    if (const std::string_view text = in_.number(); !text.empty()) {
      const bool is_whole = text.find_first_of(".eE") == std::string_view::npos;
      return constant(is_whole ? Kind::kIntegerText : Kind::kFloatText, text);
    }
    const char* const start = in_.pos();
    const std::string_view word = in_.name();
    if (!word.empty() && in_.skip("(")) return call(word);
    if (word == "true") return constant(Kind::kTrue);
    if (word == "false") return constant(Kind::kFalse);
    if (word.empty()) {
      in_.fail("expected @, $, a quoted string, a number or a function", start);
    } else if (word != "null") {
      in_.fail("a field is written @.name, and text stands in quotes", start);
    }
    return constant(Kind::kNull);
  }

  Expression call(std::string_view name) {
    nest();
    in_.skip_space();
    Expression result;
    if (name == "length") {
      result = apply(Expression::Type::kLength, value());
    } else if (name == "count" || name == "value") {
      result = of_query(name == "count" ? Expression::Type::kCount
                                        : Expression::Type::kValue);
    } else if (name == "match" || name == "search") {
      result = of_text_and_pattern(name == "match" ? Expression::Type::kMatch
                                                   : Expression::Type::kSearch);
    } else if (name == "oid") {
      result = object_id();
    } else if (name == "uuid") {
      result = uuid(std::nullopt);
    } else if (name == "csuuid" || name == "nuuid") {
      result = uuid(UuidOrder::kCsharp);
    } else if (name == "juuid" || name == "pyuuid") {
      result = uuid(name == "juuid" ? UuidOrder::kJava : UuidOrder::kPython);
    } else if (name == "timestamp") {
      result = timestamp();
    } else if (name == "date") {
      result = date();
    } else {
      in_.fail(
          "expected length, count, value, match, search, oid, uuid, date or "
          "timestamp",
          name.data());
    }
    in_.expect(")", "expected ')'");
    --depth_;
    return result;
  }

  Expression of_query(Expression::Type type) {
    if (!in_.at_one_of("@$")) in_.fail("expected a query");
    Expression result = term();
    result.type = type;
    return result;
  }

  Expression of_text_and_pattern(Expression::Type type) {
    Expression result = apply(type, value());
    if (!in_.skip_operator(",")) in_.fail("expected ',' and a pattern");
    const char* const start = in_.pos();
    const Expression& pattern = result.operands.emplace_back(value());
    if (pattern.type == Expression::Type::kLiteral &&
        is_string(pattern.literal.node.kind())) {
      result.regexp = std::make_unique<IRegexp>(pattern.literal.node.bytes());
      regexp_size_ += result.regexp->size();
      if (result.regexp->is_too_large() || regexp_size_ > kMaxRegexpSize) {
        in_.fail(kRegexpTooLarge.reason, start);
      }
    }
    return result;
  }

  template <class Id>
  Id identifier(std::string_view expected) {
    const char* const start = in_.pos();
    const absl::StatusOr<Id> id = Id::parse(in_.string().value_or(""));
    if (!id.ok()) in_.fail(expected, start);
    return id.value_or(Id());
  }

  Expression object_id() {
    const auto id =
        identifier<ObjectId>("expected 24 hexadecimal digits in quotes");
    return constant(Kind::kObjectId, Bytes(id.bytes).chars());
  }

  // With an order, it is a legacy UUID.
  Expression uuid(std::optional<UuidOrder> order) {
    const auto id = identifier<Uuid>(
        "expected hexadecimal digits in groups of 8-4-4-4-12, in quotes");
    return order
               ? constant(Kind::kBinary, id.to_legacy(*order),
                          bson::kLegacyUuid)
               : constant(Kind::kBinary, Bytes(id.bytes).chars(), bson::kUuid);
  }

  Expression timestamp() {
    const uint64_t seconds = timestamp_part();
    if (!in_.skip_operator(",")) {
      in_.fail(
          "expected ',' and the increment, as in timestamp(1700000000, 0)");
    }
    const auto bytes = to_bytes(seconds << 32 | timestamp_part());
    return constant(Kind::kTimestamp, {bytes.data(), bytes.size()});
  }

  uint32_t timestamp_part() {
    const char* const start = in_.pos();
    const int64_t number = in_.integer().value_or(-1);
    if (!std::in_range<uint32_t>(number)) {
      in_.fail("expected a whole number from 0 to 4294967295", start);
    }
    return static_cast<uint32_t>(number);
  }

  Expression date() {
    const char* const start = in_.pos();
    const std::optional<DateTime> time = parse_date(in_.string().value_or(""));
    if (!time) {
      in_.fail("expected '2020-01-31' or '2020-01-31T12:00:00.000Z'", start);
    }
    const auto bytes = to_bytes(time.value_or(DateTime()).milliseconds);
    return constant(Kind::kDateTime, {bytes.data(), bytes.size()});
  }

  // The most RE2 instructions that all of a query's literal patterns may
  // compile to, together.
  static constexpr size_t kMaxRegexpSize = size_t{1} << 20;

  Scanner in_;
  size_t depth_ = 0;
  size_t regexp_size_ = 0;
};
// NOLINTEND(misc-no-recursion)

}  // namespace

absl::Status parse_query(std::string_view text, JsonPathPlan& plan) {
  return Parser(text).query(plan.route);
}

absl::Status parse_filter(std::string_view text, JsonPathPlan& plan) {
  return Parser(text).filter(plan.condition);
}

}  // namespace docpeek::internal::query
