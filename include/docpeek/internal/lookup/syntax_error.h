// Makes the status for a syntax error in the text of a path or a query.

#ifndef DOCPEEK_INTERNAL_LOOKUP_SYNTAX_ERROR_H_
#define DOCPEEK_INTERNAL_LOOKUP_SYNTAX_ERROR_H_

#include <string_view>

#include "absl/status/status.h"

namespace docpeek::internal {

// Returns an InvalidArgument status that reads "bad NOUN at column N: WHAT".
// `before` is the text up to that column; syntax_error_offset() gives its size
// back.
absl::Status syntax_error(std::string_view noun, std::string_view before,
                          std::string_view what);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_SYNTAX_ERROR_H_
