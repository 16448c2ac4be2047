// Follows a Path, with no memory of earlier records.

#ifndef DOCPEEK_INTERNAL_LOOKUP_FOLLOW_H_
#define DOCPEEK_INTERNAL_LOOKUP_FOLLOW_H_

#include <span>

#include "docpeek/internal/wire/node.h"
#include "docpeek/path.h"

namespace docpeek::internal {

// Returns the value that `steps` lead to from `start`, or an error node.
// `start` may be of any format; one dispatch serves all the steps.
Node follow(const Node& start, std::span<const Path::Step> steps);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_FOLLOW_H_
