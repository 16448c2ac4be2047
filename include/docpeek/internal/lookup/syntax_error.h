// Errors in the text of a path or a query.

#ifndef DOCPEEK_INTERNAL_LOOKUP_SYNTAX_ERROR_H_
#define DOCPEEK_INTERNAL_LOOKUP_SYNTAX_ERROR_H_

#include <cstddef>
#include <optional>
#include <string_view>

#include "absl/status/status.h"

namespace docpeek::internal {

// "bad NOUN at column N: WHAT", where `before` is the text up to that column.
absl::Status syntax_error(std::string_view noun, std::string_view before,
                          std::string_view what);

// The size of `before`, if the status is such an error.
std::optional<size_t> offset_of_syntax_error(const absl::Status& status);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_SYNTAX_ERROR_H_
