#include "src/query/jsonpath/float_literal.h"

#include <compare>
#include <cstdint>
#include <optional>

#include "absl/base/macros.h"
#include "docpeek/internal/value/binary_float.h"
#include "docpeek/internal/value/number.h"
#include "src/core/value/exact_number.h"

namespace docpeek::internal::query {
namespace {

// Whether `literal` rounds to the float `value`: it lies between the midpoints
// to the float's neighbours, or on one of them if the float is even.
bool rounds_to(const ExactNumber& literal, const BinaryFloat& value,
               uint64_t& work) {
  if (value.significand == 0) return false;
  BinaryFloat inner = value;
  BinaryFloat outer = value;
  inner.exponent = outer.exponent = value.exponent - 2;
  inner.significand = value.significand * 4 - (value.closer_below ? 1 : 2);
  outer.significand = value.significand * 4 + 2;
  const std::partial_ordering to_inner =
      literal.compare(ExactNumber::of(inner, work));
  const std::partial_ordering to_outer =
      literal.compare(ExactNumber::of(outer, work));
  if (std::is_eq(to_inner) || std::is_eq(to_outer)) {
    return (value.significand & 1) == 0;
  }
  return to_inner != to_outer;
}

}  // namespace

std::partial_ordering compare_with_float_literal(const Node& number,
                                                 const Node& literal,
                                                 uint64_t& work) {
  ABSL_ASSERT(is_number(number.kind()) && literal.kind() == Kind::kFloatText);
  work += (number.size() + literal.size()) / 4;
  if (const std::optional<double> real = as_double(number)) {
    if (const Result<double> rounded = to_floating<double>(literal)) {
      return *real <=> *rounded;
    }
  } else if (const Result<float> narrow = to_floating<float>(literal);
             narrow && number.kind() == Kind::kFloat32) {
    return number.load<float>() <=> *narrow;
  } else if (is_binary_float(number.kind()) &&
             rounds_to(ExactNumber::of(literal, work), unpack_float(number),
                       work)) {
    return std::partial_ordering::equivalent;
  }
  return compare_numbers(number, literal, work);
}

}  // namespace docpeek::internal::query
