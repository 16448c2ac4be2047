// Deviations and percentiles, for expressions, groups and windows alike.

#ifndef DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_STATISTICS_H_
#define DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_STATISTICS_H_

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

#include "absl/functional/function_ref.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/evaluation.h"

namespace docpeek::internal::mongo {

// A standard deviation by Welford's method. It is trivially copyable.
class Deviation {
 public:
  void add(double number) {
    const double distance = number - mean_;
    ++count_;
    if (distance == 0) return;
    mean_ += distance / count_;
    squares_ += distance * (number - mean_);
  }

  // It is null if there are too few numbers.
  Node result(bool is_sample, Evaluation& run) const;

 private:
  double count_ = 0;
  double mean_ = 0;
  double squares_ = 0;
};

// Returns a loaded value as a percentile counts it, or nullopt if it does not.
std::optional<double> number_to_rank(const Node& value, Evaluation& run);

// What a $percentile or a $median asks for.
struct Percentiles {
  // Returns the place of a percentile among `count` sorted numbers, from 0.
  static size_t rank_of(double fraction, size_t count);

  // Returns the result for these numbers, which it reorders.
  Node of(std::span<double> numbers, Evaluation& run) const;
  // Returns the result, given the number for fractions[i], or else all null.
  Node result(absl::FunctionRef<std::optional<double>(size_t i)> number_for,
              Evaluation& run) const;

  std::vector<double> fractions;
  bool is_array = false;
};

// Compiles {input, method} or {input, method, p}, by the names of the call's
// Form. The input becomes the only argument, and a Percentiles the state.
void parse_percentiles(const Term& member, Compiler& compiler,
                       Expression& call);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_STATISTICS_H_
