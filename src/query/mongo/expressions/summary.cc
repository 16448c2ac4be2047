// The operators that sum up their arguments or an array, as the accumulators of
// the same names do for a group.

#include <algorithm>
#include <array>
#include <compare>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/expressions/statistics.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/ranked.h"
#include "src/query/mongo/values/sum.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

// Calls `use` for each argument, or for each element of the only one.
template <class Use>
void for_each_operand(const Expression& call, Evaluation& run, const Use& use) {
  for (const Expression& operand : call.arguments) {
    const Node value = evaluate(operand, run);
    if (call.arguments.size() > 1 || !is_array(value.kind())) {
      use(value);
      continue;
    }
    for (Children each(value, run); each.next();) use(each.load());
  }
}

// Adds up the operands as MongoDB does outside $group. There an integer that is
// part of an inexact result goes in as two doubles, its low and high halves.
struct OperandSums {
  OperandSums(const Expression& call, Evaluation& run) {
    for_each_operand(call, run, [&](const Node& value) {
      if (const std::optional<Number> term = run.term_of_sum(value)) add(*term);
    });
  }

  void add(const Number& term) {
    exact.add(term);
    if (!term.is_integer()) {
      inexact.add(term);
      return;
    }
    const int64_t low = term.integer % (int64_t{1} << 32);
    inexact.add(Number::of(static_cast<double>(low)));
    if (term.integer != low) {
      inexact.add(Number::of(static_cast<double>(term.integer - low)));
    }
  }

  Sum exact;
  Sum inexact;
};

Node total_of(const Expression& call, Evaluation& run) {
  const OperandSums sums(call, run);
  const Number total = sums.exact.total();
  return run.make(total.is_integer() ? total : sums.inexact.total());
}

Node mean_of(const Expression& call, Evaluation& run) {
  const OperandSums sums(call, run);
  const auto count = static_cast<int64_t>(sums.exact.count());
  return count == 0
             ? null_value()
             : run.make(divide(sums.inexact.total(), Number::whole(count)));
}

template <bool WantsGreatest>
Node extreme_of(const Expression& call, Evaluation& run) {
  Node best = null_value();
  for_each_operand(call, run, [&](const Node& value) {
    if (is_nullish(value)) return;
    if (is_nullish(best) ||
        std::is_lt(WantsGreatest ? run.compare(best, value)
                                 : run.compare(value, best))) {
      best = value;
    }
  });
  return best;
}

template <bool IsSample>
Node deviation_of(const Expression& call, Evaluation& run) {
  Deviation deviation;
  for_each_operand(call, run, [&](const Node& value) {
    if (const std::optional<Number> term = run.term_of_sum(value)) {
      deviation.add(term->to_double());
    }
  });
  return deviation.result(IsSample, run);
}

Node percentiles_of_operand(const Expression& call, Evaluation& run) {
  std::vector<double> numbers;
  for_each_operand(call, run, [&](const Node& value) {
    if (const std::optional<double> number = number_to_rank(value, run);
        number && run.may_hold(numbers.size() * sizeof(double))) {
      numbers.push_back(*number);
    }
  });
  return state_of<Percentiles>(call).of(numbers, run);
}

template <Choice Which, bool ByValue>
Node some_elements(const Expression& call, Evaluation& run) {
  const uint64_t count = count_to_choose(argument(call, 1, run), run);
  const Node array = argument(call, 0, run);
  if (!is_array(array.kind())) return misuse(call, array, run);
  std::vector<Ranked> ranked;
  for (const Node& element : elements_of(array, run)) {
    if (!ByValue) {
      ranked.push_back({{}, element});
    } else if (!is_nullish(element) && run.has_room_for(0)) {
      ranked.push_back({run.arena().copy(run.key_of(element)), element});
    }
  }
  choose(Which, count, ranked);
  if (Which == Choice::kHighest) std::ranges::reverse(ranked);
  return array_of(ranked, run);
}

// clang-format off
constexpr auto kSummaryOperators = std::to_array<Operator>({
    {"$sum", total_of, "$sum takes any values", kAnyArguments},
    {"$avg", mean_of, "$avg takes any values", kAnyArguments},
    {"$min", extreme_of<false>, "$min takes any values", kAnyArguments},
    {"$max", extreme_of<true>, "$max takes any values", kAnyArguments},
    {"$stdDevPop", deviation_of<false>, "$stdDevPop takes any values", kAnyArguments},
    {"$stdDevSamp", deviation_of<true>, "$stdDevSamp takes any values", kAnyArguments},
    {"$median", percentiles_of_operand, "$median takes {input, method: 'approximate'}", by_name("input method", 2, parse_percentiles)},
    {"$percentile", percentiles_of_operand, "$percentile takes {input, method: 'approximate', p: an array of numbers from 0 to 1}", by_name("input method p", 3, parse_percentiles)},
    {"$firstN", some_elements<Choice::kLowest, false>, "$firstN takes {input: an array, n}", by_name("input n", 2)},
    {"$lastN", some_elements<Choice::kLast, false>, "$lastN takes {input: an array, n}", by_name("input n", 2)},
    {"$minN", some_elements<Choice::kLowest, true>, "$minN takes {input: an array, n}", by_name("input n", 2)},
    {"$maxN", some_elements<Choice::kHighest, true>, "$maxN takes {input: an array, n}", by_name("input n", 2)},
});
// clang-format on

}  // namespace

std::span<const Operator> summary_operators() { return kSummaryOperators; }

}  // namespace docpeek::internal::mongo
