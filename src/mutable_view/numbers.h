// Replaces a number with another, which must convert to its type exactly.

#ifndef DOCPEEK_SRC_MUTABLE_VIEW_NUMBERS_H_
#define DOCPEEK_SRC_MUTABLE_VIEW_NUMBERS_H_

#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/wire/node.h"

namespace docpeek::internal {

// Writes `value`, a binary number or a decimal128, over the number `stored`.
// Returns why it cannot, or null.
const Cause* set_number(const Node& stored, const Node& value);

// Writes `value` over the string `digits`, which is in a wrapper of a number of
// this kind. Returns why it cannot, or null.
const Cause* set_wrapped_number(const Node& digits, Kind kind,
                                const Node& value);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_MUTABLE_VIEW_NUMBERS_H_
