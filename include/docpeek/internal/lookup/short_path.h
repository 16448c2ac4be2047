// Spells a path at a length that suits an error message.

#ifndef DOCPEEK_INTERNAL_LOOKUP_SHORT_PATH_H_
#define DOCPEEK_INTERNAL_LOOKUP_SHORT_PATH_H_

#include <string>

#include "docpeek/path.h"

namespace docpeek::internal {

// Returns the text of a path, with " ... " in place of the middle if it is
// longer than 300 bytes.
std::string shortened(std::string path);

inline std::string short_path(const Path& whole) {
  return shortened(whole.to_string());
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_SHORT_PATH_H_
