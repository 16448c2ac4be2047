#include "docpeek/internal/lookup/follow.h"

#include <span>

#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/lookup/any_format.h"
#include "docpeek/internal/lookup/navigator.h"

namespace docpeek::internal {
namespace {

template <class F>
DOCPEEK_INLINE Node take_step(const Node& node, const Path::Step& step) {
  if (step.index.has_value() && is_array(node.kind())) {
    return Navigator<F>::element(node, *step.index);
  }
  if (step.index_only && node.kind() != Kind::kIntegerKeyedObject) {
    return node.fail(node.mismatch(kNotArray));
  }
  return Navigator<F>::member(node, step.key);
}

}  // namespace

Node follow(const Node& start, std::span<const Path::Step> steps) {
  return dispatch(start.format(), [&]<class F>(F) {
    Node node = start.copy();
    for (const Path::Step& step : steps) node.assign(take_step<F>(node, step));
    return node.copy();
  });
}

}  // namespace docpeek::internal
