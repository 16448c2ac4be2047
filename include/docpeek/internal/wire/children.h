// Steps through the children of any container, in any format.

#ifndef DOCPEEK_INTERNAL_WIRE_CHILDREN_H_
#define DOCPEEK_INTERNAL_WIRE_CHILDREN_H_

#include <cstddef>
#include <string_view>

#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/load.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/wire/packed.h"
#include "docpeek/internal/wire/wire_format.h"

namespace docpeek::internal {

// Returns a cursor before the first child of any container, packed or not.
template <WireFormat F>
DOCPEEK_INLINE Cursor enter(const Node& container) {
  return is_packed(container.kind()) ? enter_packed(container)
                                     : F::enter(container);
}

// Reads the next element, or its error. Returns false after the last.
template <WireFormat F>
DOCPEEK_INLINE bool read_element(Cursor& cursor, Node& value) {
  if (is_packed(cursor.kind)) return next_packed(cursor, value);
  if (!F::advance(cursor)) return false;
  const Fault fault = F::skip_index(cursor);
  value = fault ? cursor.fail(fault) : F::read_value(cursor);
  return true;
}

// Reads the next member, or its error. Returns false after the last. If the key
// is an error, the value is that error too.
template <WireFormat F>
DOCPEEK_INLINE bool read_member(Cursor& cursor, Node& key, Node& value) {
  if (!F::advance(cursor)) return false;
  key = F::read_key(cursor);
  value = key.ok() ? F::read_value(cursor) : key;
  return true;
}

// Returns `use(value)` if the next value is of one of the format's common kinds
// for which `Wanted::has(kind)`, and otherwise `otherwise()`. Each kind gets
// its own copy of `use`.
template <WireFormat F, class Wanted, size_t I = 0, class Use, class Otherwise>
// NOLINTNEXTLINE(misc-no-recursion): only if `use` recurses.
DOCPEEK_INLINE auto with_common_value(Cursor& cursor, const Use& use,
                                      const Otherwise& otherwise) {
  if constexpr (I == F::kCommonKinds.size()) {
    return otherwise();
  } else {
    if constexpr (Wanted::has(F::kCommonKinds[I])) {
      if (Node value; F::template read_if<F::kCommonKinds[I]>(cursor, value)) {
        return use(value);
      }
    }
    return with_common_value<F, Wanted, I + 1>(cursor, use, otherwise);
  }
}

// Moves past `value`, which the cursor has just read. Only an open-ended value
// needs this, because reading any other has already passed it.
template <WireFormat F>
DOCPEEK_INLINE Fault move_past(Cursor& cursor, const Node& value) {
  if (!F::kCounted || !value.open_ended()) return {};
  return cursor.resume(F::end_of(value));
}

// Moves past the child that advance() has begun.
template <WireFormat F>
DOCPEEK_INLINE Fault skip_child(Cursor& cursor) {
  if (is_object(cursor.kind)) {
    const Node key = F::read_key(cursor);
    if (!key.ok()) return key.fault();
  } else if (const Fault fault = F::skip_index(cursor)) {
    return fault;
  }
  return F::skip_value(cursor);
}

// Returns the value of the first member from the cursor on for which
// `matches(key)` gives an equal Comparison. `object` is where the object
// starts, which is the byte to blame if no key matches.
template <WireFormat F, class Matcher>
DOCPEEK_INLINE Node scan_members(Cursor& cursor, const char* object,
                                 const Matcher& matches) {
  while (F::advance(cursor)) {
    const Node key = F::read_key(cursor);
    if (!key.ok()) [[unlikely]] {
      return key;
    }
    const Comparison comparison = matches(key);
    if (comparison.equal) return F::read_value(cursor);
    if (comparison.fault) [[unlikely]] {
      return cursor.fail(comparison.fault);
    }
    if (const Fault fault = F::skip_value(cursor)) [[unlikely]] {
      return cursor.fail(fault);
    }
  }
  return cursor.fail({&kNoSuchKey, object});
}

// Matches string keys by their decoded text.
struct TextMatcher {
  std::string_view text;

  DOCPEEK_INLINE Comparison operator()(const Node& key) const {
    if (!is_literal_text(key.kind())) [[unlikely]] {
      return compare_decoded(key, text);
    }
    return {.equal = key.size() == text.size() &&
                     equal_bytes(key.begin, text.data(), text.size())};
  }
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_WIRE_CHILDREN_H_
