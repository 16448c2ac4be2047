// Comparisons of scalars, as filters make them.

#ifndef DOCPEEK_SRC_QUERY_JSONPATH_COMPARE_H_
#define DOCPEEK_SRC_QUERY_JSONPATH_COMPARE_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "docpeek/internal/extjson/wrapper_reader.h"
#include "docpeek/internal/value/number.h"
#include "src/query/jsonpath/budget_meter.h"
#include "src/query/jsonpath/plan.h"

namespace docpeek::internal::query {

Literal make_literal(Kind kind, std::string_view bytes);

template <class T>
DOCPEEK_INLINE Outcomes outcome_of(const T& a, const T& b) {
  // Arithmetic and no branches, because the data decides.
  const int bits =
      int{a < b} * kLess + int{a == b} * kEqual + int{a > b} * kGreater;
  return bits == 0 ? kUnordered : static_cast<Outcomes>(bits);
}

// Any two nodes but two containers of the same type. One that is not ok()
// stands for nothing. Values with no order are kEqual or kUnordered.
Outcomes compare_scalars(Node a, Node b, BudgetMeter& meter);

// The same for the commonest pairs, inline. Where `wanted` makes no difference
// between less and greater, it may not either.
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
  return std::nullopt;
}

// The decoded text of a string or a symbol. It is empty for any other value,
// and for a lone surrogate; damage fails the meter too.
std::optional<std::string_view> text_of(const Node& value, std::string& scratch,
                                        BudgetMeter& meter);

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_SRC_QUERY_JSONPATH_COMPARE_H_
