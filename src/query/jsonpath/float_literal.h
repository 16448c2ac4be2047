// Compares a number with a literal that has a point or an exponent.

#ifndef DOCPEEK_SRC_QUERY_JSONPATH_FLOAT_LITERAL_H_
#define DOCPEEK_SRC_QUERY_JSONPATH_FLOAT_LITERAL_H_

#include <compare>
#include <cstdint>

#include "docpeek/internal/wire/node.h"

namespace docpeek::internal::query {

// Against a binary float, `literal` stands for the nearest float of that width,
// as it would in a program: 0.1 finds the float 0.1f. Against any other valid
// number it means exactly its digits. Adds the cost to `work`.
std::partial_ordering compare_with_float_literal(const Node& number,
                                                 const Node& literal,
                                                 uint64_t& work);

}  // namespace docpeek::internal::query

#endif  // DOCPEEK_SRC_QUERY_JSONPATH_FLOAT_LITERAL_H_
