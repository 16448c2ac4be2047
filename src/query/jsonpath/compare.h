// Compares scalars for the operators of a filter, such as == and <.

#ifndef DOCPEEK_SRC_QUERY_JSONPATH_COMPARE_H_
#define DOCPEEK_SRC_QUERY_JSONPATH_COMPARE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "src/query/jsonpath/budget_meter.h"
#include "src/query/jsonpath/plan.h"

namespace docpeek::internal::query {

Literal make_literal(Kind kind, std::string_view bytes, uint8_t detail);

// Whether `value` is an array or an object, and not a wrapper.
bool is_real_container(const Node& value, BudgetMeter& meter);

// Compares any two nodes, each as the value that it stands for if it is a
// wrapper. Returns nullopt for two arrays or two objects, which need Equality.
// A node that is not ok() stands for JSONPath's Nothing, which equals only
// itself. Values that have no order give kEqual or kUnordered.
std::optional<Outcomes> compare_scalars(const Node& stored_a,
                                        const Node& stored_b,
                                        BudgetMeter& meter);

// Returns the fast path of compare_scalars() with `literal` second, for a
// comparison that holds for the Outcomes `true_if`.
QuickComparison quick_comparison(const Literal& literal, uint8_t true_if);

// Returns the decoded text of a string or a symbol. Returns nullopt for any
// other value, for text with a lone surrogate, and when the budget runs out.
// Damaged text gives nullopt too, and its error is recorded in `meter`.
std::optional<std::string_view> text_of(const Node& value, std::string& scratch,
                                        BudgetMeter& meter);

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_SRC_QUERY_JSONPATH_COMPARE_H_
