// SQLite is stricter about JSONB than validate() is.

#ifndef DOCPEEK_SRC_FORMATS_JSONB_STRICT_H_
#define DOCPEEK_SRC_FORMATS_JSONB_STRICT_H_

#include "docpeek/internal/wire/node.h"

namespace docpeek::internal {

// Whether SQLite's strict check accepts this valid JSONB.
bool is_strict_jsonb(const Node& value);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_FORMATS_JSONB_STRICT_H_
