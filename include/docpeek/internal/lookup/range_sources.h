// The sources behind View::elements(), View::members() and Records. Range, in
// range.h, describes what a source must offer.

#ifndef DOCPEEK_INTERNAL_LOOKUP_RANGE_SOURCES_H_
#define DOCPEEK_INTERNAL_LOOKUP_RANGE_SOURCES_H_

#include <ranges>

#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/lookup/navigator.h"
#include "docpeek/internal/lookup/range.h"
#include "docpeek/key.h"

namespace docpeek {

template <class F>
class View;
template <class F>
struct Member;

namespace internal {

// The state that all sources share: a cursor, and the last value that it read.
struct Position {
  Cursor cursor;
  Node value;

  // Returns a position before the cursor's first item. Its value is a
  // placeholder that is ok() and has no bytes to move past.
  DOCPEEK_INLINE static Position before(const Cursor& cursor) {
    const char* const here = cursor.in.pos();
    return {cursor, cursor.node(Kind::kNull, 0, here, here, here)};
  }

  // Returns a position before the first child of `node`. If `as_expected` is
  // false, the position holds the error of node.mismatch(expected) instead.
  template <class F>
  DOCPEEK_INLINE static Position in(const Node& node, bool as_expected,
                                    const Cause& expected) {
    if (as_expected) return before(Navigator<F>::begin(node));
    return {Cursor{}, node.fail(node.mismatch(expected))};
  }

  // Does what in() does, but a null or a missing value has no children.
  template <class F>
  DOCPEEK_INLINE static Position in_or_empty(const Node& node, bool as_expected,
                                             const Cause& expected) {
    if (node.ok() ? node.kind() == Kind::kNull : node.error().is_absent()) {
      const Reader nothing(node.begin, node.begin);
      return before(Cursor::over(nothing, node.origin, node.format()));
    }
    return in<F>(node, as_expected, expected);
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
struct KeySource : MemberSource<F> {
  // A damaged value ends the range, so its key must report that.
  Key get() const {
    return NodeAccess::wrap<Key>(this->ok() ? this->key : this->value);
  }
};

template <class F>
struct ValueSource : MemberSource<F> {
  View<F> get() const { return NodeAccess::wrap<View<F>>(this->value); }
};

// The standard's views::keys and views::values take only pairs and tuples, and
// a Member is neither. These stand in for them.
template <class F>
auto operator|(const Range<MemberSource<F>>& members,
               decltype(std::views::keys) /*keys*/) {
  return Range(KeySource<F>{members.source()});
}
template <class F>
auto operator|(const Range<MemberSource<F>>& members,
               decltype(std::views::values) /*values*/) {
  return Range(ValueSource<F>{members.source()});
}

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
