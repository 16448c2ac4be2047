// The fast path of a filter's comparisons: stored text against text, and a
// stored number against one that a double holds. fuzz/mongo_filter.cc holds it
// equal to a plain evaluator.

#ifndef DOCPEEK_SRC_QUERY_MONGO_FILTER_QUICK_COMPARE_H_
#define DOCPEEK_SRC_QUERY_MONGO_FILTER_QUICK_COMPARE_H_

#include <cstdint>

#include "docpeek/internal/value/number.h"
#include "src/query/mongo/filter/condition.h"

namespace docpeek::internal::mongo {

// Sets `holds` and returns true, or returns false if the plain comparison must
// decide.
DOCPEEK_INLINE bool compare_quickly(const CompareTest& test, const Node& stored,
                                    bool& holds) {
  const auto accepts = [&](auto a, auto b) {
    return (test.accepts & (int{a < b} * kIfLess | int{a == b} * kIfEqual |
                            int{a > b} * kIfGreater)) != 0;
  };
  if (test.quick == CompareTest::Quick::kText) {
    if (!is_literal_text(stored.kind())) return false;
    if (test.accepts == kIfEqual) {
      holds = stored.size() == test.literal.size() &&
              equal_bytes(stored.begin, test.literal.begin, stored.size());
    } else {
      holds = accepts(stored.bytes().compare(test.literal.bytes()), 0);
    }
    return true;
  }
  if (test.quick != CompareTest::Quick::kDouble) return false;
  // The literal is below 2^53, so rounding a larger integer keeps the order.
  double number = 0;
  if (int64_t whole = 0; read_small_integer(stored, whole)) {
    number = static_cast<double>(whole);
  } else if (stored.kind() == Kind::kFloat64) {
    number = stored.load<double>();
  } else if (!read_short_float(stored, number)) {
    return false;
  }
  holds = accepts(number, test.number);
  return true;
}

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_FILTER_QUICK_COMPARE_H_
