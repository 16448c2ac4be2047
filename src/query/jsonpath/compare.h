// Compares scalars for the operators of a filter, such as == and <.

#ifndef DOCPEEK_SRC_QUERY_JSONPATH_COMPARE_H_
#define DOCPEEK_SRC_QUERY_JSONPATH_COMPARE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "docpeek/internal/value/number.h"
#include "src/query/jsonpath/budget_meter.h"
#include "src/query/jsonpath/plan.h"

namespace docpeek::internal::query {

Literal make_literal(Kind kind, std::string_view bytes, uint8_t detail);

// Whether `value` is an array or an object, and not a wrapper.
bool is_real_container(const Node& value, BudgetMeter& meter);

template <class T>
DOCPEEK_INLINE Outcomes outcome_of(const T& a, const T& b) {
  // Uses arithmetic and no branches, because the outcome depends on the data
  // and the CPU cannot predict it.
  const int bits =
      int{a < b} * kLess + int{a == b} * kEqual + int{a > b} * kGreater;
  return bits == 0 ? kUnordered : static_cast<Outcomes>(bits);
}

// Compares any two nodes, each as the value that it stands for if it is a
// wrapper. Returns nullopt for two arrays or two objects, which need Equality.
// A node that is not ok() stands for JSONPath's Nothing, which equals only
// itself. Values that have no order give kEqual or kUnordered.
std::optional<Outcomes> compare_scalars(const Node& stored_a,
                                        const Node& stored_b,
                                        BudgetMeter& meter);

// The inline fast path of compare_scalars() for the commonest pairs of a value
// and a literal. Returns nullopt for any other pair. `wanted` is the Outcomes
// that the caller tests for; if it treats kLess and kGreater alike, unequal
// strings give kLess whatever their order.
DOCPEEK_INLINE std::optional<Outcomes> compare_quickly(const Node& a,
                                                       const Literal& b,
                                                       uint8_t wanted) {
  if (is_literal_text(a.kind()) && b.node.kind() == Kind::kText) {
    if (((wanted & kLess) != 0) != ((wanted & kGreater) != 0)) {
      return std::nullopt;
    }
    return a.size() == b.node.size() &&
                   equal_bytes(a.begin, b.node.begin, a.size())
               ? kEqual
               : kLess;
  }
  if (int64_t integer = 0; b.as_integer && read_small_integer(a, integer)) {
    return outcome_of(integer, *b.as_integer);
  }
  if (a.kind() == Kind::kFloat64 && b.as_double) {
    return outcome_of(a.load<double>(), *b.as_double);
  }
  if (double real = 0; a.kind() == Kind::kFloatText &&
                       a.detail() != kExactDigits && b.as_double &&
                       read_short_float(a, real)) {
    return outcome_of(real, *b.as_double);
  }
  return std::nullopt;
}

// Returns the decoded text of a string or a symbol. Returns nullopt for any
// other value, for text with a lone surrogate, and when the budget runs out.
// Damaged text gives nullopt too, and its error is recorded in `meter`.
std::optional<std::string_view> text_of(const Node& value, std::string& scratch,
                                        BudgetMeter& meter);

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_SRC_QUERY_JSONPATH_COMPARE_H_
