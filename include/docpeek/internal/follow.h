// Follows a Path, with no memory of earlier records.

#ifndef DOCPEEK_INTERNAL_FOLLOW_H_
#define DOCPEEK_INTERNAL_FOLLOW_H_

#include "docpeek/internal/attributes.h"
#include "docpeek/internal/navigator.h"
#include "docpeek/path.h"

namespace docpeek::internal {

template <class F>
DOCPEEK_OUTLINE Node follow(Node node, const Path::Step& step) {
  if (step.index.has_value() && is_array(node.kind())) {
    return Navigator<F>::child(node, Integer::of(*step.index));
  }
  if (step.index_only && node.kind() != Kind::kIntegerKeyedObject) {
    return node.fail(node.mismatch(kNotArray));
  }
  return Navigator<F>::member(node, step.key);
}

template <class F>
Node follow(Node node, const Path& path) {
  for (const Path::Step& step : path.steps()) node = follow<F>(node, step);
  return node;
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_FOLLOW_H_
