// $bucket: a group for each of the given ranges.

#include <algorithm>
#include <compare>
#include <iterator>
#include <memory>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/core/value/rank.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/stages/stage.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

struct Boundaries {
  std::vector<Node> values;  // They ascend.
  Node otherwise = missing();
};

Node bucket_of_value(const Expression& call, Evaluation& run) {
  const auto& [values, otherwise] = state_of<Boundaries>(call);
  const Node value = argument(call, 0, run);
  const auto above =
      std::ranges::partition_point(values, [&](const Node& bound) {
        return std::is_lteq(run.compare(bound, value));
      });
  if (above != values.begin() && above != values.end()) {
    return *std::prev(above);
  }
  return otherwise.ok() ? otherwise
                        : run.refuse_type(
                              "a value lies outside the boundaries, and there "
                              "is no default",
                              value);
}

}  // namespace

StagePlan plan_bucket(const Term& spec, Compiler& compiler) {
  const auto parts = named_arguments(
      spec, "groupBy boundaries default output", 2,
      "$bucket takes {groupBy, boundaries, default, output}", compiler);
  if (!compiler.ok()) return {};
  const Term& by = *parts[0];
  compiler.expect(by.text().starts_with('$') || by.begins_with_operator(), by,
                  "a path such as '$price', or an operator");
  constexpr std::string_view kAscending =
      "an array of two or more constants of one type, which ascend";
  const Term& list = *parts[1];
  compiler.expect(list.is_array() && list.children.size() >= 2, list,
                  kAscending);
  Boundaries bounds;
  Context context({});
  for (const Term& term : list.children) {
    const Node value = parse_constant(term, compiler);
    compiler.expect(
        bounds.values.empty() ||
            (rank_of(bounds.values.back()) == rank_of(value) &&
             std::is_lt(context.compare(bounds.values.back(), value))),
        list, kAscending);
    bounds.values.push_back(value);
  }
  if (!compiler.ok()) return {};
  if (parts[2] != nullptr) {
    const Node otherwise = bounds.otherwise =
        parse_constant(*parts[2], compiler);
    compiler.expect(
        std::is_lt(context.compare(otherwise, bounds.values.front())) ||
            std::is_gteq(context.compare(otherwise, bounds.values.back())),
        *parts[2], "a value outside the boundaries");
  }
  Expression id{.evaluate = bucket_of_value,
                .state = std::make_shared<Boundaries>(std::move(bounds))};
  id.arguments.push_back(parse_expression(by, compiler));
  return plan_group_by(std::move(id), parts[3], compiler);
}

}  // namespace docpeek::internal::mongo
