// Holds JSON text to the rule of Extended JSON: below the top level, an object
// that has a wrapper's key must be that wrapper, and well-formed.

#ifndef DOCPEEK_SRC_JSON_PARSE_WRAPPER_CHECK_H_
#define DOCPEEK_SRC_JSON_PARSE_WRAPPER_CHECK_H_

#include "docpeek/error.h"
#include "docpeek/internal/wire/node.h"

namespace docpeek::internal {

struct CheckedWrappers {
  Error error;  // The first malformed wrapper.
  bool has_old_spelling = false;
};

// Checks `root`, which is JSON text that was parsed into JSONB.
CheckedWrappers check_wrappers(const Node& root, bool lenient);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_WRAPPER_CHECK_H_
