// StepFinder: one step of a path, with the Layout that speeds it up.

#ifndef DOCPEEK_INTERNAL_STEP_FINDER_H_
#define DOCPEEK_INTERNAL_STEP_FINDER_H_

#include <cstdint>
#include <string_view>
#include <utility>

#include "docpeek/internal/follow.h"
#include "docpeek/internal/layout.h"
#include "docpeek/path.h"

namespace docpeek::internal {

class StepFinder {
 public:
  explicit StepFinder(Path::Step wanted) : wanted_(std::move(wanted)) {}

  // As follow<F>(node, wanted).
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
    return after_miss<F>(node, stop);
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

  template <WireFormat F>
  DOCPEEK_OUTLINE Node after_miss(Node node, Layout::Stop stop) {
    if (node.kind() != Kind::kObject || wanted_.index_only) {
      return follow<F>(node, wanted_);
    }
    Cursor cursor = layout_.resume<F>(node, stop, Identify{wanted_}, 1);
    return scan_members<F>(cursor, node.start(), TextMatcher{wanted_.key});
  }

  Path::Step wanted_;
  Layout layout_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_STEP_FINDER_H_
