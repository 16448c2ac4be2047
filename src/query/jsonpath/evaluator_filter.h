// The methods of Evaluator that evaluate filter expressions.

#ifndef DOCPEEK_SRC_QUERY_JSONPATH_EVALUATOR_FILTER_H_
#define DOCPEEK_SRC_QUERY_JSONPATH_EVALUATOR_FILTER_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/internal/value/utf8.h"
#include "src/query/jsonpath/compare.h"
#include "src/query/jsonpath/equality.h"
#include "src/query/jsonpath/evaluator.h"

namespace docpeek::internal::query {

inline Node number_in(std::array<char, sizeof(uint64_t)>& cell,
                      uint64_t number) {
  cell = to_bytes(number);
  return Node::of(Kind::kInt64, {cell.data(), cell.size()});
}

// NOLINTBEGIN(misc-no-recursion): kMaxQueryNesting bounds it.
template <WireFormat F>
bool Evaluator<F>::test(const Expression& expression, const Node& current) {
  ABSL_ASSERT(expression.is_logical());
  if (!meter_.spend(1)) return false;
  if (expression.memo == kNoSlot) return compute_truth(expression, current);
  std::optional<Node>& truth = memos_[expression.memo].value;
  if (!truth) {
    truth = Node::of(
        compute_truth(expression, current) ? Kind::kTrue : Kind::kFalse, "");
  }
  return truth->kind() == Kind::kTrue;
}

template <WireFormat F>
bool Evaluator<F>::compute_truth(const Expression& expression,
                                 const Node& current) {
  const auto holds = [&](const Expression& operand) {
    return test(operand, current);
  };
  switch (expression.type) {
    case Expression::Type::kOr:
      return std::ranges::any_of(expression.operands, holds);
    case Expression::Type::kAnd:
      return std::ranges::all_of(expression.operands, holds);
    case Expression::Type::kNot:
      return !holds(expression.operands[0]);
    case Expression::Type::kExists: {
      Node first{};
      return count(expression.route, current, 1, first) > 0;
    }
    case Expression::Type::kCompare:
      return compare(expression, current);
    default:
      return match(expression, current);
  }
}

template <WireFormat F>
bool Evaluator<F>::compare(const Expression& expression, const Node& current) {
  std::array<Cell, 2> cells;
  const Node a = value(expression.operands[0], current, cells[0]);
  if (bool holds = false; expression.quick.decide(a, holds)) return holds;
  const Node b = value(expression.operands[1], current, cells[1]);
  std::optional<Outcomes> outcome = compare_scalars(a, b, meter_);
  if (!outcome) {
    outcome = Equality<F>(stepper_, meter_).test(a, b) ? kEqual : kUnordered;
  }
  return (*outcome & expression.true_if) != 0;
}

template <WireFormat F>
bool Evaluator<F>::match(const Expression& expression, const Node& current) {
  Cell cell;
  std::string scratch;
  const IRegexp* regexp = expression.regexp.get();
  const Node subject = value(expression.operands[0], current, cell);
  if (regexp == nullptr) {
    const Node source = value(expression.operands[1], current, cell);
    const std::optional<std::string_view> pattern =
        text_of(source, scratch, meter_);
    if (!pattern) return false;
    if (!regexp_ || pattern_ != *pattern) {
      pattern_ = *pattern;
      regexp_.emplace(pattern_);
      meter_.spend(8 * (pattern_.size() + regexp_->size()));
      if (regexp_->is_too_large()) {
        return meter_.fail(source.error(kRegexpTooLarge));
      }
    }
    regexp = &*regexp_;
  }
  const std::optional<std::string_view> text =
      text_of(subject, scratch, meter_);
  // At worst, each byte of text runs every instruction of the pattern. That
  // worst case is charged only if the pattern comes from the document.
  const size_t weight = expression.regexp ? 1 : regexp->size();
  return text && meter_.spend_bytes(text->size() * weight) &&
         regexp->matches(*text, expression.type == Expression::Type::kMatch);
}

template <WireFormat F>
Node Evaluator<F>::value(const Expression& expression, const Node& current,
                         Cell& cell) {
  ABSL_ASSERT(!expression.is_logical());
  if (expression.memo == kNoSlot) {
    return compute_value(expression, current, cell);
  }
  Memo& memo = memos_[expression.memo];
  if (!memo.value) memo.value = compute_value(expression, current, memo.cell);
  return *memo.value;
}

template <WireFormat F>
Node Evaluator<F>::compute_value(const Expression& expression,
                                 const Node& current, Cell& cell) {
  Node found{};
  switch (expression.type) {
    case Expression::Type::kLiteral:
      return expression.literal.node;
    case Expression::Type::kLength:
      return length(value(expression.operands[0], current, cell), cell);
    case Expression::Type::kCount:
      return number_in(cell,
                       count(expression.route, current, UINT64_MAX, found));
    default:
      return count(expression.route, current, 2, found) == 1
                 ? found
                 : stepper_.nothing();
  }
}

template <WireFormat F>
Node Evaluator<F>::length(const Node& of, Cell& cell) {
  if (is_real_container(of, meter_)) return number_in(cell, stepper_.count(of));
  std::string scratch;
  const std::optional<std::string_view> text = text_of(of, scratch, meter_);
  return text ? number_in(cell, count_characters(*text)) : stepper_.nothing();
}

// Counts the matches of `route`, stopping at `most`, and sets `last` to the
// last match counted.
template <WireFormat F>
uint64_t Evaluator<F>::count(const Route& route, const Node& current,
                             uint64_t most, Node& last) {
  uint64_t matches = 0;
  PathTracker off(/*is_on=*/false, meter_);
  const auto note = [&](const Node& match) {
    last = match;
    return ++matches < most;
  };
  select(route.from_root ? root_ : current, {route.segments, off, note});
  return matches;
}
// NOLINTEND(misc-no-recursion)

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_SRC_QUERY_JSONPATH_EVALUATOR_FILTER_H_
