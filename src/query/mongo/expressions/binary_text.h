// Converts between binary and text, in the formats of $convert.

#ifndef DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_BINARY_TEXT_H_
#define DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_BINARY_TEXT_H_

#include <cstdint>

#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/values/context.h"

namespace docpeek::internal::mongo {

bool is_binary_format(const Node& format);

// Both return missing() for a value that does not suit the format. A format
// that is null is the context's error.
Node text_of_binary(const Node& binary, const Node& format, Context& context);
Node binary_of_text(const Node& text, const Node& format, uint8_t subtype,
                    Context& context);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_BINARY_TEXT_H_
