// The accumulators of deviations and percentiles.

#include <array>
#include <cstring>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/expressions/statistics.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/stages/accumulators.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/number.h"

namespace docpeek::internal::mongo {
namespace {

// The order of the numbers changes a deviation's last digits. So a state that
// begins with the group's first document has the mark and a Deviation, and any
// other lists its doubles. The mark makes the size odd.
constexpr char kMarkOfDeviation = 'd';

Deviation deviation_in(std::string_view state) {
  Deviation deviation;
  if (state.size() % 2 == 1) {
    std::memcpy(&deviation, state.data() + 1, sizeof(deviation));
  }
  return deviation;
}

void merge_deviation(AccumulatorState& state, const AccumulatorStateView& later,
                     bool is_first, Evaluation& /*run*/) {
  if (!is_first || later.values.size() % 2 == 1) {
    ABSL_ASSERT(!is_first || state.values.empty());
    state.values += later.values;
    return;
  }
  Deviation deviation = deviation_in(state.values);
  Reader in(later.values);
  for (double number = 0; in.read(number);) deviation.add(number);
  state.values.assign(1, kMarkOfDeviation)
      .append(reinterpret_cast<const char*>(&deviation), sizeof(deviation));
}

void add_to_deviation(AccumulatorState& state, const Node& value, bool is_first,
                      Evaluation& run) {
  if (const std::optional<Number> term = run.term_of_sum(value)) {
    const auto bytes = to_bytes(term->to_double());
    merge_deviation(state, {state.sum, {bytes.data(), bytes.size()}}, is_first,
                    run);
  }
}

template <bool IsSample>
Node deviation_of_state(AccumulatorState& state,
                        const AccumulatorCall& /*call*/, Evaluation& run) {
  return deviation_in(state.values).result(IsSample, run);
}

void merge_numbers(AccumulatorState& state, const AccumulatorStateView& later,
                   bool /*is_first*/, Evaluation& run) {
  run.may_hold(state.values.append(later.values).size());
}

void collect_number(AccumulatorState& state, const Node& value,
                    bool /*is_first*/, Evaluation& run) {
  if (const std::optional<double> number = number_to_rank(value, run)) {
    run.may_hold(
        state.values.append(to_bytes(*number).data(), sizeof(double)).size());
  }
}

Node percentiles_of_state(AccumulatorState& state, const AccumulatorCall& call,
                          Evaluation& run) {
  std::vector<double> numbers;
  numbers.reserve(state.values.size() / sizeof(double));
  Reader in(state.values);
  for (double number = 0; in.read(number);) numbers.push_back(number);
  return call.percentiles->of(numbers, run);
}

// The operator of the same name takes the same.
void parse_wanted_percentiles(const Term& member, const Expression* /*id*/,
                              Compiler& compiler, AccumulatorCall& call) {
  Expression parsed =
      parse_call_of(*find_operator(member.key), member, compiler);
  if (!compiler.ok()) return;
  call.argument = std::move(parsed.arguments[0]);
  call.percentiles = std::static_pointer_cast<const Percentiles>(parsed.state);
}

// clang-format off
constexpr auto kStatisticalAccumulators = std::to_array<Accumulator>({
    {"$stdDevPop", add_to_deviation, merge_deviation, deviation_of_state<false>},
    {"$stdDevSamp", add_to_deviation, merge_deviation, deviation_of_state<true>},
    {"$median", collect_number, merge_numbers, percentiles_of_state, /*collects=*/true, /*sums=*/false, parse_wanted_percentiles},
    {"$percentile", collect_number, merge_numbers, percentiles_of_state, /*collects=*/true, /*sums=*/false, parse_wanted_percentiles},
});
// clang-format on

}  // namespace

std::span<const Accumulator> statistical_accumulators() {
  return kStatisticalAccumulators;
}

}  // namespace docpeek::internal::mongo
