// The accumulators of $group.

#ifndef DOCPEEK_SRC_QUERY_MONGO_STAGES_ACCUMULATORS_H_
#define DOCPEEK_SRC_QUERY_MONGO_STAGES_ACCUMULATORS_H_

#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/expressions/statistics.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/sum.h"

namespace docpeek::internal::mongo {

// What an accumulator has seen of one group, or of some consecutive documents
// of it.
//
// The order of doubles and decimals changes their sum. So only a state that
// begins with the group's first document adds them up; any other lists them,
// until it is merged into that one. The result is then the same however the
// input was cut.
struct AccumulatorState {
  Sum sum;
  // The values that are kept, as save() writes them, or the listed terms.
  std::string values;
  size_t distinct_size = 0;  // How many bytes of `values` have no duplicates.
};

// An AccumulatorState whose values lie elsewhere.
struct AccumulatorStateView {
  const Sum& sum;
  std::string_view values;
};

struct AccumulatorCall;

// An accumulator such as $sum. `is_first` says whether the state begins with
// the group's first document.
struct Accumulator {
  std::string_view name;
  // Takes the loaded value of the next document.
  void (*add)(AccumulatorState&, const Node& value, bool is_first, Evaluation&);
  // Takes the state of the documents that come next.
  void (*merge)(AccumulatorState&, const AccumulatorStateView& later,
                bool is_first, Evaluation&);
  // Returns the final value, and may empty the state.
  Node (*result)(AccumulatorState&, const AccumulatorCall&, Evaluation&);
  // Whether the result has all of the state's `values`.
  bool collects = false;
  // Whether it adds each number to the state's `sum`, and ignores the rest.
  bool sums = false;
  // If set, this compiles the argument and any parameters. `id` is as for
  // parse_accumulator().
  void (*parse)(const Term& member, const Expression* id, Compiler&,
                AccumulatorCall&) = nullptr;
};

// An accumulator with its argument and its parameters.
struct AccumulatorCall {
  Node result(AccumulatorState& state, Evaluation& run) const {
    return accumulator->result(state, *this, run);
  }

  const Accumulator* accumulator = nullptr;
  Expression argument = {};
  std::shared_ptr<const Percentiles> percentiles = nullptr;
};

// Compiles a member such as $sum: '$total'. `id` is that of the group, on which
// a parameter may depend. Without one, parameters must be constants.
AccumulatorCall parse_accumulator(const Term& member, const Expression* id,
                                  Compiler& compiler);
// The call {$sum: 1}, which $count stands for.
AccumulatorCall counting_call();

inline constexpr const char* kTakesArrays =
    "as accumulators, $concatArrays and $setUnion take arrays";

// The rows of the files of these names.
std::span<const Accumulator> choosing_accumulators();
std::span<const Accumulator> statistical_accumulators();

// The name of each row, for the fuzzers' grammar.
std::vector<std::string_view> accumulator_names();

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_STAGES_ACCUMULATORS_H_
