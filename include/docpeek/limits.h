// Bounds on what is read.

#ifndef DOCPEEK_LIMITS_H_
#define DOCPEEK_LIMITS_H_

#include <cstddef>

namespace docpeek {

// How deep containers may nest in a value that is walked or skipped, and how
// many steps a Path may have. SQLite writes up to 1000 levels.
inline constexpr size_t kMaxDepth = 1024;

// What a caller is willing to take. A value past a limit gives kTooDeep or
// kTooLarge, and the error's reason names the field.
//
//   docpeek::validate(doc, {.max_depth = 32, .max_record_size = 1 << 20});
struct Limits {
  static constexpr size_t kUnlimited = ~size_t{0};

  // The most levels of containers. More than kMaxDepth counts as kMaxDepth.
  size_t max_depth = kMaxDepth;
  // The most stored bytes in one key, string or binary value.
  size_t max_string_size = kUnlimited;
  // The most members or elements in one container.
  size_t max_container_size = kUnlimited;
  // The most stored bytes in the whole value.
  size_t max_record_size = kUnlimited;
};

}  // namespace docpeek

#endif  // DOCPEEK_LIMITS_H_
