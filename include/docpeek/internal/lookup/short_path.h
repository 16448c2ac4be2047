// Paths in messages.

#ifndef DOCPEEK_INTERNAL_LOOKUP_SHORT_PATH_H_
#define DOCPEEK_INTERNAL_LOOKUP_SHORT_PATH_H_

#include <string>

#include "docpeek/path.h"

namespace docpeek::internal {

// As Path::to_string(), but a long path loses its middle.
std::string short_path(const Path& whole);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_SHORT_PATH_H_
