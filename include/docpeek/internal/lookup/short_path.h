// Spells a path at a length that suits an error message.

#ifndef DOCPEEK_INTERNAL_LOOKUP_SHORT_PATH_H_
#define DOCPEEK_INTERNAL_LOOKUP_SHORT_PATH_H_

#include <string>

#include "docpeek/path.h"

namespace docpeek::internal {

// Returns whole.to_string(), with " ... " in place of the middle if the text is
// longer than 300 bytes.
std::string short_path(const Path& whole);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_SHORT_PATH_H_
