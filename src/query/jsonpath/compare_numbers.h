// Compares numbers of any two kinds by their exact values.

#ifndef DOCPEEK_SRC_QUERY_JSONPATH_COMPARE_NUMBERS_H_
#define DOCPEEK_SRC_QUERY_JSONPATH_COMPARE_NUMBERS_H_

#include <cstdint>

#include "src/query/jsonpath/budget_meter.h"
#include "src/query/jsonpath/plan.h"

namespace docpeek::internal::query {

// The Node::detail() that marks a kFloatText as a literal of the query. When it
// is compared with a binary float, such a literal stands for the nearest float
// of that width, as it would in a program: 0.1 finds the double 0.1.
inline constexpr uint8_t kRoundsToFloats = 1;

// Compares two numbers, and returns kUnordered if either is NaN. Only `b` may
// be a literal that rounds (see kRoundsToFloats). A malformed number gives
// kUnordered, and its error is recorded in `meter`.
Outcomes compare_numbers(const Node& a, const Node& b, BudgetMeter& meter);

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_SRC_QUERY_JSONPATH_COMPARE_NUMBERS_H_
