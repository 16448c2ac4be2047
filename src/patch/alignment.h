// Finds which elements of one array have become which of another.

#ifndef DOCPEEK_SRC_PATCH_ALIGNMENT_H_
#define DOCPEEK_SRC_PATCH_ALIGNMENT_H_

#include <cstddef>
#include <span>
#include <vector>

#include "docpeek/view.h"

namespace docpeek::internal {

// Returns a number that is the same for values that are equivalent().
size_t fingerprint(const AnyView& value);

// `size` elements that two lists have in common, and where they begin in each.
struct CommonRun {
  size_t before;
  size_t after;
  size_t size;
};

// Returns a longest common subsequence, in order. Of lists that differ by more
// than 1,024 insertions and removals it finds only the common start and end. So
// it does after 256 steps for each element, which keeps the time linear.
std::vector<CommonRun> align(std::span<const size_t> before,
                             std::span<const size_t> after);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_PATCH_ALIGNMENT_H_
