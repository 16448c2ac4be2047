// Computes the literals that people write into a query: 7 * 24 * 60,
// Date.now(), new Date(), and new Date(Date.now() - 1000). Numbers are doubles,
// as in JavaScript.

#ifndef DOCPEEK_SRC_JSON_PARSE_COMPUTED_LITERAL_H_
#define DOCPEEK_SRC_JSON_PARSE_COMPUTED_LITERAL_H_

#include <string>

#include "src/json/parse/lexer.h"

namespace docpeek::internal {

// If the text is a query and such a literal is next, reads it and sets `json`
// to its value. Otherwise it changes nothing.
Fault read_computed_literal(Lexer& in, std::string& json);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_COMPUTED_LITERAL_H_
