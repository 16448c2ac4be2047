// Compares numbers of any two kinds by their exact values.

#ifndef DOCPEEK_SRC_CORE_VALUE_EXACT_NUMBER_H_
#define DOCPEEK_SRC_CORE_VALUE_EXACT_NUMBER_H_

#include <compare>
#include <cstdint>
#include <optional>
#include <string>

#include "docpeek/internal/value/binary_float.h"
#include "docpeek/internal/wire/node.h"

namespace docpeek::internal {

// The exact value of a number of any kind. A finite one is sign * 0.digits *
// 10^exponent. The functions that make one add what they cost to `work`, in the
// steps of a query's budget.
struct ExactNumber {
  // `node` must be a sound number.
  static ExactNumber of(const Node& node, uint64_t& work);
  static ExactNumber of(const BinaryFloat& value, uint64_t& work);

  // The order is unordered if either number is NaN.
  std::partial_ordering compare(const ExactNumber& other) const;

  FloatClass category = FloatClass::kFinite;
  int sign = 0;
  int64_t exponent = 0;
  std::string digits;  // No zero at either end.
};

// Returns the value of a double, or of text that spells one; see
// spelled_double(). Any other node gives nullopt.
std::optional<double> as_double(const Node& node);

// Compares two sound numbers, and gives unordered if either is NaN. It makes
// ExactNumbers only where nothing quicker decides.
std::partial_ordering compare_numbers(const Node& a, const Node& b,
                                      uint64_t& work);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_VALUE_EXACT_NUMBER_H_
