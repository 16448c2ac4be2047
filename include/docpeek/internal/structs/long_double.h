// Reads and writes a long double, which no format has a type of its own for.

#ifndef DOCPEEK_INTERNAL_STRUCTS_LONG_DOUBLE_H_
#define DOCPEEK_INTERNAL_STRUCTS_LONG_DOUBLE_H_

#include "docpeek/internal/wire/node.h"
#include "docpeek/internal/write/builder.h"
#include "docpeek/result.h"

namespace docpeek::internal::structs {

// Converts any number, rounding once to nearest. Overflow is an error.
Result<long double> to_long_double(Node node);

// Writes a double where that is exact. Otherwise it writes a binary128, or in
// BSON a decimal128 with enough digits to read back the same.
void write_long_double(Builder& out, long double number);

}  // namespace docpeek::internal::structs

#endif  // DOCPEEK_INTERNAL_STRUCTS_LONG_DOUBLE_H_
