// Replaces the value that a wrapper, such as {"$oid": "..."}, stands for. Only
// the one string that holds the value changes, so the wrapper keeps its form.

#ifndef DOCPEEK_SRC_MUTABLE_VIEW_WRAPPERS_H_
#define DOCPEEK_SRC_MUTABLE_VIEW_WRAPPERS_H_

#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/wire/node.h"

namespace docpeek::internal {

// Writes `value` into `wrapper`, which is well-formed and stands for a value of
// this kind. Either both are numbers, or both are ObjectIds, UUIDs or
// datetimes. Returns why it cannot, or null.
const Cause* set_wrapped(const Node& wrapper, Kind kind, const Node& value);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_MUTABLE_VIEW_WRAPPERS_H_
