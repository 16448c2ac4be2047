// Finds the bounds of a JSONPath filter.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "docpeek/internal/base/load.h"
#include "docpeek/internal/value/number.h"
#include "src/core/value/order_key.h"
#include "src/dataset/indexes/bounds.h"
#include "src/query/jsonpath/plan.h"

namespace docpeek::internal {

struct query::FilterAccess {
  static const Expression& condition(const Filter& filter) {
    return filter.program_.plan->condition;
  }
};

namespace dataset {
namespace {

using query::Expression;

std::optional<Path> path_of(const query::Route& route) {
  std::vector<Path::Step> steps;
  for (const query::Segment& segment : route.segments) {
    const query::Selector& selector = segment.selectors[0];
    if (selector.type == query::Selector::Type::kName) {
      steps.push_back(Path::Step::either(selector.name));
    } else if (selector.start >= 0) {
      steps.push_back(Path::Step::either(std::to_string(*selector.start)));
    } else {
      return std::nullopt;
    }
  }
  return Path(std::move(steps));
}

// Returns what the keys of all the numbers that round to `number` begin with.
std::string prefix_of_nearest(double number) {
  const auto bytes = to_bytes(number);
  OrderKey key;
  key.put_rank(Rank::kNumber);
  key.put_number(Node::of(Kind::kFloat64, {bytes.data(), bytes.size()}));
  return std::string(key.bytes().substr(0, 1 + sizeof(number)));
}

// A literal with a point or an exponent is rounded to the width of a float that
// it meets, and means its digits for any other number.
std::optional<KeyRanges> ranges_of_literal(const Node& literal,
                                           uint8_t true_if) {
  if (literal.kind() != Kind::kFloatText) {
    OrderKey key;
    if (!key.append_exact(literal, SIZE_MAX).ok()) return std::nullopt;
    return ranges_of_comparison(
        {std::string(key.bytes()), key_after(key.bytes())}, /*is_exact=*/true,
        true_if);
  }
  const Result<double> wide = to_floating<double>(literal);
  if (!wide) return std::nullopt;
  const Result<float> rounded = to_floating<float>(literal);
  const double narrow = rounded ? *rounded : *wide;
  return ranges_of_comparison(
      {prefix_of_nearest(std::min(*wide, narrow)),
       key_after(prefix_of_nearest(std::max(*wide, narrow)))},
      /*is_exact=*/false, true_if);
}

Bounds bounds_of_comparison(const Expression& comparison,
                            IsIndexed is_indexed) {
  const std::vector<Expression>& operands = comparison.operands;
  if (operands[0].type != Expression::Type::kSingular ||
      operands[1].type != Expression::Type::kLiteral ||
      (comparison.true_if & kUnordered) != 0) {
    return {};
  }
  std::optional<Path> path = path_of(operands[0].route);
  std::optional<KeyRanges> ranges =
      ranges_of_literal(operands[1].literal.node, comparison.true_if);
  if (!path || !ranges || !is_indexed(*path)) return {};
  return {{*std::move(path), *std::move(ranges)}};
}

// NOLINTNEXTLINE(misc-no-recursion): kMaxQueryNesting bounds it.
Bounds bounds_of_expression(const Expression& condition, IsIndexed is_indexed) {
  using enum Expression::Type;
  if (condition.type == kCompare) {
    return bounds_of_comparison(condition, is_indexed);
  }
  if (condition.type != kAnd && condition.type != kOr) return {};
  std::vector<Bounds> parts;
  parts.reserve(condition.operands.size());
  for (const Expression& operand : condition.operands) {
    parts.push_back(bounds_of_expression(operand, is_indexed));
  }
  if (condition.type == kOr) return any_of(parts);
  Bounds all;
  for (Bounds& part : parts) add_conjunct(std::move(part), all);
  return all;
}

}  // namespace

Bounds bounds_of(const Filter& filter, IsIndexed is_indexed) {
  return bounds_of_expression(query::FilterAccess::condition(filter),
                              is_indexed);
}

}  // namespace dataset
}  // namespace docpeek::internal
