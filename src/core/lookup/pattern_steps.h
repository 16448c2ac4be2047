// The two steps that only a pattern has. Each is a Path::Step that is spelled
// like an index and has none: its key is "*", or a negative number.

#ifndef DOCPEEK_SRC_CORE_LOOKUP_PATTERN_STEPS_H_
#define DOCPEEK_SRC_CORE_LOOKUP_PATTERN_STEPS_H_

#include <cstdint>
#include <optional>

#include "docpeek/path.h"
#include "docpeek/view.h"

namespace docpeek::internal {

inline Path::Step each_element() {
  return {.key = "*", .index = std::nullopt, .index_only = true};
}

inline bool is_pattern_step(const Path::Step& step) {
  return step.index_only && !step.index;
}
inline bool is_each_element(const Path::Step& step) {
  return is_pattern_step(step) && step.key == "*";
}

// Returns the index that `step` selects in an array of this size, unless it
// selects all elements or none.
std::optional<uint64_t> index_in(const Path::Step& step, uint64_t size);

// Returns the child that any step but [*] selects, or the error.
AnyView child_at(const AnyView& parent, const Path::Step& step);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_LOOKUP_PATTERN_STEPS_H_
