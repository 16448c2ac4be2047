// Tells whether SQLite would accept a JSONB value. Its strict check refuses
// some encodings that validate() allows.

#ifndef DOCPEEK_SRC_FORMATS_JSONB_STRICT_H_
#define DOCPEEK_SRC_FORMATS_JSONB_STRICT_H_

#include "docpeek/internal/wire/node.h"

namespace docpeek::internal {

// Whether SQLite's strict check accepts `value`, which must be JSONB that has
// passed validate().
bool is_strict_jsonb(const Node& value);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_FORMATS_JSONB_STRICT_H_
