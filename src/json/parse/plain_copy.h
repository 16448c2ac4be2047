// Writes parsed JSON text in another format, with every object as an object.
// Builder::embed() would take some for Extended JSON wrappers.

#ifndef DOCPEEK_SRC_JSON_PARSE_PLAIN_COPY_H_
#define DOCPEEK_SRC_JSON_PARSE_PLAIN_COPY_H_

#include "docpeek/error.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/internal/write/builder.h"

namespace docpeek::internal {

// Gives `root`, which is JSON text that was parsed into JSONB, to `out`. An
// error blames the key or value that `out` has refused. If its cause is
// kRefusedByBuilder, only the builder's status has the reason.
Error copy_as_plain(const Node& root, Builder& out);

inline constexpr Cause kRefusedByBuilder{ErrorCode::kOutOfRange,
                                         "the format cannot hold this"};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_PLAIN_COPY_H_
