// Errors in the text of a path or a query.

#ifndef DOCPEEK_INTERNAL_LOOKUP_SYNTAX_ERROR_H_
#define DOCPEEK_INTERNAL_LOOKUP_SYNTAX_ERROR_H_

#include <string_view>

#include "absl/status/status.h"

namespace docpeek::internal {

// "bad NOUN at column N: WHAT", where `before` is the text up to that column.
absl::Status syntax_error(std::string_view noun, std::string_view before,
                          std::string_view what);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_SYNTAX_ERROR_H_
