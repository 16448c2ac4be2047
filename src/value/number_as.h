// Stores a number as another kind of number, where that loses nothing. It is
// how a typed array and an Edit keep the width of what they replace.

#ifndef DOCPEEK_SRC_VALUE_NUMBER_AS_H_
#define DOCPEEK_SRC_VALUE_NUMBER_AS_H_

#include <string>

#include "docpeek/internal/wire/kind.h"
#include "docpeek/value.h"

namespace docpeek::internal {

// Appends the bytes of `number` as a binary number of this kind. Returns false,
// with nothing appended, unless that is exact. Only an integer becomes an
// integer, and a decimal128 stays one.
bool append_as(Kind kind, const Value& number, std::string& bytes);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_VALUE_NUMBER_AS_H_
