// StepFinder: one step of a path, with the Layout that speeds it up.

#ifndef DOCPEEK_INTERNAL_LOOKUP_STEP_FINDER_H_
#define DOCPEEK_INTERNAL_LOOKUP_STEP_FINDER_H_

#include <cstdint>
#include <string_view>
#include <utility>

#include "docpeek/internal/lookup/layout.h"
#include "docpeek/path.h"

namespace docpeek::internal {

// Takes the same step of a path in one value after another. It remembers the
// layout of the objects that it sees, so one thread at a time may use it.
class StepFinder {
 public:
  explicit StepFinder(Path::Step wanted) : wanted_(std::move(wanted)) {}

  // Returns the child of `node` that the step selects, or an error. The result
  // is always the one that follow() would give for this step.
  template <WireFormat F>
  DOCPEEK_INLINE Node find(const Node& node) {
    Layout::Stop stop;
    if (ABSL_PREDICT_TRUE(node.kind() == Kind::kObject)) {
      Cursor cursor = F::enter(node);
      cursor.in.prefetch();
      stop = layout_.replay<F>(cursor, Identify{wanted_},
                               [](uint32_t /*number*/) { return false; });
      if (ABSL_PREDICT_TRUE(stop.passed == Layout::kAtWantedValue)) {
        return F::read_value(cursor);
      }
    }
    return after_miss(node.copy(), stop).copy();
  }

 private:
  struct Identify {
    DOCPEEK_INLINE uint32_t operator()(std::string_view key) const {
      return key.size() == wanted.key.size() &&
                     equal_bytes(key.data(), wanted.key.data(), key.size())
                 ? 1
                 : 0;
    }

    const Path::Step& wanted;
  };

  Node after_miss(const Node& node, Layout::Stop stop);

  Path::Step wanted_;
  Layout layout_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_STEP_FINDER_H_
