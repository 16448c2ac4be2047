// StepFinder: one step of a path, with the Layout that speeds it up.

#ifndef DOCPEEK_INTERNAL_LOOKUP_STEP_FINDER_H_
#define DOCPEEK_INTERNAL_LOOKUP_STEP_FINDER_H_

#include <cstdint>
#include <string_view>

#include "docpeek/internal/lookup/follow.h"
#include "docpeek/internal/lookup/layout.h"
#include "docpeek/internal/wire/children.h"
#include "docpeek/path.h"

namespace docpeek::internal {

// Takes the same step of a path in one value after another. It remembers the
// layout of the objects that it sees, so one thread at a time may use it.
class StepFinder {
 public:
  explicit StepFinder(Path::Step wanted);

  // Returns the child of `node` that the step selects, or an error. The result
  // is always the one that follow() would give for this step.
  template <WireFormat F>
  DOCPEEK_INLINE Node find(const Node& node) {
    if (ABSL_PREDICT_FALSE(node.kind() != Kind::kObject)) {
      return follow(node.copy(), {&wanted_, 1}).copy();
    }
    Cursor cursor = F::enter(node);
    if (ABSL_PREDICT_TRUE(layout_.first<F>(node, cursor) != Layout::kStopped)) {
      return F::read_value(cursor);
    }
    return scan_from(node.copy(), cursor.in.pos(), cursor.left).copy();
  }

 private:
  // Searches `object` member by member from `at`, where the layout has stopped
  // with `left` members to go.
  Node scan_from(const Node& object, const char* at, uint64_t left) const;

  Path::Step wanted_;
  Layout layout_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_STEP_FINDER_H_
