// Bounds on what is read.

#ifndef DOCPEEK_LIMITS_H_
#define DOCPEEK_LIMITS_H_

#include <cstddef>

namespace docpeek {

// How deep containers may nest in a value that is walked or skipped, and how
// many steps a Path may have. SQLite writes up to 1000 levels.
inline constexpr size_t kMaxDepth = 1024;

}  // namespace docpeek

#endif  // DOCPEEK_LIMITS_H_
