#include "src/query/mongo/expressions/statistics.h"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <memory>
#include <optional>
#include <span>
#include <utility>

#include "absl/base/macros.h"
#include "absl/functional/function_ref.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {

Node Deviation::result(bool is_sample, Evaluation& run) const {
  const double degrees = is_sample ? count_ - 1 : count_;
  return degrees <= 0 ? null_value()
                      : run.make(Kind::kFloat64, std::sqrt(squares_ / degrees));
}

std::optional<double> number_to_rank(const Node& value, Evaluation& run) {
  const std::optional<Number> number = run.term_of_sum(value);
  if (!number || number->is_nan()) return std::nullopt;
  return number->to_double();
}

size_t Percentiles::rank_of(double fraction, size_t count) {
  ABSL_ASSERT(count > 0);
  const auto above =
      static_cast<size_t>(std::ceil(static_cast<double>(count) * fraction));
  return std::clamp<size_t>(above, 1, count) - 1;
}

Node Percentiles::of(std::span<double> numbers, Evaluation& run) const {
  // Both zeros have their own place, so that no result depends on the order.
  const auto is_below = [](double a, double b) {
    return a < b || (a == b && std::signbit(a) && !std::signbit(b));
  };
  constexpr size_t kMostSelected = 4;
  const bool is_sorted = fractions.size() > kMostSelected;
  if (is_sorted) std::ranges::sort(numbers, is_below);
  return result(
      [&](size_t i) -> std::optional<double> {
        if (numbers.empty()) return std::nullopt;
        const auto place =
            numbers.begin() +
            static_cast<std::ptrdiff_t>(rank_of(fractions[i], numbers.size()));
        if (!is_sorted) std::ranges::nth_element(numbers, place, is_below);
        return *place;
      },
      run);
}

Node Percentiles::result(
    absl::FunctionRef<std::optional<double>(size_t i)> number_for,
    Evaluation& run) const {
  const auto value_for = [&](size_t i) {
    const std::optional<double> number = number_for(i);
    return number ? run.make(Kind::kFloat64, *number) : null_value();
  };
  if (!is_array) return value_for(0);
  const size_t start = run.composer.begin();
  for (size_t i = 0; i < fractions.size(); ++i) run.composer.add(value_for(i));
  return run.composer.make_array(start);
}

void parse_percentiles(const Term& member, Compiler& compiler,
                       Expression& call) {
  const Operator::Form& form = call.op->form;
  const auto parts = named_arguments(member, form.names, form.required,
                                     call.op->usage, compiler);
  if (!compiler.ok()) return;
  compiler.expect(parts[1]->text() == "approximate", *parts[1],
                  "'approximate'");
  call.arguments.push_back(parse_expression(*parts[0], compiler));
  Percentiles wanted{{}, parts.size() > 2};
  if (!wanted.is_array) {
    wanted.fractions = {0.5};
  } else if (const Node list = parse_constant(*parts[2], compiler);
             is_array(list.kind())) {
    Context context({});
    for (const Node& element : elements_of(list, context)) {
      wanted.fractions.push_back(
          Number::of(element).value_or(Number::whole(-1)).to_double());
    }
  }
  const auto is_fraction = [](double p) { return p >= 0 && p <= 1; };
  compiler.expect(!wanted.fractions.empty() &&
                      std::ranges::all_of(wanted.fractions, is_fraction),
                  *parts.back(), "an array of one or more numbers from 0 to 1");
  call.state = std::make_shared<Percentiles>(std::move(wanted));
}

}  // namespace docpeek::internal::mongo
