#include "docpeek/internal/lookup/step_finder.h"

#include "docpeek/internal/lookup/any_format.h"
#include "docpeek/internal/lookup/follow.h"
#include "docpeek/internal/wire/children.h"

namespace docpeek::internal {

Node StepFinder::after_miss(const Node& node, Layout::Stop stop) {
  if (node.kind() != Kind::kObject || wanted_.index_only) {
    return follow(node, {&wanted_, 1});
  }
  return dispatch(node.format(), [&]<class F>(F) {
    Cursor cursor = layout_.resume<F>(node, stop, Identify{wanted_}, 1);
    return scan_members<F>(cursor, node.start(), TextMatcher{wanted_.key});
  });
}

}  // namespace docpeek::internal
