// SQLite is stricter about JSONB than validate() is.

#ifndef DOCPEEK_SRC_WRITE_STRICT_JSONB_H_
#define DOCPEEK_SRC_WRITE_STRICT_JSONB_H_

#include "docpeek/internal/node.h"

namespace docpeek::internal {

// Whether SQLite's strict check accepts this valid JSONB.
bool is_strict_jsonb(const Node& value);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_WRITE_STRICT_JSONB_H_
