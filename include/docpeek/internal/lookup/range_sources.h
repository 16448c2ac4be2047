// What the ranges of a view and of Records yield. See Range for the protocol.

#ifndef DOCPEEK_INTERNAL_LOOKUP_RANGE_SOURCES_H_
#define DOCPEEK_INTERNAL_LOOKUP_RANGE_SOURCES_H_

#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/lookup/navigator.h"
#include "docpeek/key.h"

namespace docpeek {

template <class F>
class View;
template <class F>
struct Member;

namespace internal {

struct Position {
  Cursor cursor;
  Node value;

  // Before the first item.
  DOCPEEK_INLINE static Position before(const Cursor& cursor) {
    const char* const here = cursor.in.pos();
    return {cursor, cursor.node(Kind::kNull, 0, here, here, here)};
  }

  // Before the first child, or on the error if `node` is not as `expected`.
  template <class F>
  DOCPEEK_INLINE static Position in(const Node& node, bool as_expected,
                                    const Cause& expected) {
    if (as_expected) return before(Navigator<F>::begin(node));
    return {Cursor{}, node.fail(node.mismatch(expected))};
  }

  bool ok() const { return value.ok(); }
};

template <class F>
struct ElementSource : Position {
  DOCPEEK_INLINE bool next() {
    return Navigator<F>::next_element(cursor, value);
  }
  View<F> get() const { return NodeAccess::wrap<View<F>>(value); }
};

template <class F>
struct MemberSource : Position {
  Node key;

  DOCPEEK_INLINE bool next() {
    return Navigator<F>::next_member(cursor, key, value);
  }
  Member<F> get() const {
    return {NodeAccess::wrap<Key>(key), NodeAccess::wrap<View<F>>(value)};
  }
};

template <class F>
struct RecordSource : Position {
  DOCPEEK_INLINE bool next() {
    return Navigator<F>::next_record(cursor, value);
  }
  View<F> get() const { return NodeAccess::wrap<View<F>>(value); }
};

}  // namespace internal
}  // namespace docpeek

#endif  // DOCPEEK_INTERNAL_LOOKUP_RANGE_SOURCES_H_
