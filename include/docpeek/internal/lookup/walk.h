// The one walk over a whole value: iterative, and in a single pass. Recursing
// over elements() would skip a BEVE container once for each of its ancestors.

#ifndef DOCPEEK_INTERNAL_LOOKUP_WALK_H_
#define DOCPEEK_INTERNAL_LOOKUP_WALK_H_

#include <algorithm>
#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "docpeek/bytes.h"
#include "docpeek/error.h"
#include "docpeek/internal/lookup/any_format.h"
#include "docpeek/internal/lookup/navigator.h"
#include "docpeek/internal/value/wrapper_reader.h"
#include "docpeek/internal/wire/children.h"
#include "docpeek/internal/wire/wire_format.h"
#include "docpeek/limits.h"

namespace docpeek::internal {

// A visitor is told of each value in document order, and ends the walk by
// returning a fault. Code with a scope is opened like an object, with the
// scope's members. A visitor may also have:
//
//   Fault index(std::string_view)     Takes an element's key, if it is stored.
//   bool skips_elements(const Node&)  Whether to close a packed array at once.
//   void ends_at(const char*)         Takes the children's end, before close().
//   void passes(const char*)          Takes the place before each child and
//                                     after the last, unless they are packed.
//   kIsWorthUnrolling = true          Inlines the visitor for each common kind.
//   WrapperReader& wrapper_reader()   Makes the walk show each wrapper as the
//                                     BSON value that it stands for.
template <class V>
concept Visitor = requires(V& visitor, const Node& node, Kind kind) {
  { visitor.scalar(node) } -> std::same_as<Fault>;
  { visitor.open(node) } -> std::same_as<Fault>;
  { visitor.key(node) } -> std::same_as<Fault>;
  { visitor.close(kind) } -> std::same_as<void>;
};

// NOLINTBEGIN(misc-no-recursion): a query's visitor may begin another walk.

// Walks a value of format F, and tells a visitor of everything in it. A Walker
// takes 32 KiB, whatever the value's depth, and usually lives on the stack.
template <WireFormat F, Visitor V>
class Walker {
 public:
  explicit Walker(V& visitor) : visitor_(visitor) {}

  Error walk(const Node& root) {
    if (!root.ok()) return root.error();
    Fault fault;
    if (is_packed(root.kind())) {
      fault = visit_packed(root, 0);
    } else {
      fault = opens(root) ? visit_tree(root) : visitor_.scalar(root);
    }
    return fault ? root.origin.error(fault) : Error();
  }

 private:
  // The saved cursor of an enclosing container: what the walk needs to go on
  // there once the current container is closed.
  struct Parent {
    const char* pos;
    const char* end;
    uint64_t left;
    Kind kind;
    uint8_t tag;
  };

  static constexpr bool kUnwraps =
      F::kHasWrappers && requires(V& visitor) { visitor.wrapper_reader(); };
  // Marks a cursor that is inside a wrapper. The visitor was shown the value
  // that the wrapper stands for, so the cursor has no child left to read, and
  // close() must not tell the visitor of its end.
  static constexpr Kind kInWrapper = Kind::kError;

  // The outcome of enter_wrapper(): where the walk goes on, and the top of the
  // parents. `top` is null if the object is no wrapper.
  struct InWrapper {
    Fault fault;
    Cursor cursor;
    Parent* top;
  };

  struct Unrolled {
    static constexpr bool has(Kind /*kind*/) {
      return requires { requires V::kIsWorthUnrolling; };
    }
  };

  DOCPEEK_INLINE static bool opens(const Node& value) {
    return is_container(value.kind()) ||
           (F::kHasScopes && value.kind() == Kind::kCodeWithScope);
  }

  // Walks a container that is not packed. The innermost cursor is a local that
  // is never copied whole, so that it stays in registers.
  DOCPEEK_INLINE Fault visit_tree(const Node& root) {
    Parent* top = parents_.data();
    Cursor cursor = Cursor::over(root.reader(), root.origin, F::kFormat);
    const auto visit = [&](const Node& value) DOCPEEK_INLINE_LAMBDA -> Fault {
      if (!opens(value)) {
        return value.ok() ? visitor_.scalar(value) : value.fault();
      }
      if (top == parents_.data() + parents_.size()) {
        return {&kTooDeep, value.start()};
      }
      if (F::kCounted && is_packed(value.kind())) {
        return visit_packed(value.copy(),
                            static_cast<size_t>(top - parents_.data()) + 1);
      }
      save(cursor, *top++);
      return open_or_unwrap(value, cursor, top);
    };
    const auto visit_any = [&]() DOCPEEK_INLINE_LAMBDA {
      return visit(F::read_value(cursor));
    };

    Fault fault = open_or_unwrap(root, cursor, top);
    while (!fault) {
      tell_place(cursor);
      if (ABSL_PREDICT_TRUE(F::advance(cursor))) {
        fault = pass_key_or_index(cursor);
        if (!fault) {
          fault = with_common_value<F, Unrolled>(cursor, visit, visit_any);
        }
        continue;
      }
      close(is_scope(top) ? Kind::kCodeWithScope : cursor.kind,
            cursor.in.pos());
      if (top == parents_.data()) {
        return root.framing() == Framing::kOpenEndedDocument
                   ? Navigator<F>::expect_end(cursor.in)
                   : Fault();
      }
      restore(*--top, cursor);
    }
    return fault;
  }

  DOCPEEK_INLINE void tell_place(const Cursor& cursor) {
    if constexpr (requires { visitor_.passes(cursor.in.pos()); }) {
      if (cursor.kind != kInWrapper) visitor_.passes(cursor.in.pos());
    }
  }

  DOCPEEK_INLINE static void save(const Cursor& cursor, Parent& parent) {
    parent.pos = cursor.in.pos();
    parent.end = cursor.in.end();
    parent.kind = cursor.kind;
    if (F::kCounted) parent.left = cursor.left;
    if (F::kCounted) parent.tag = cursor.tag;
  }

  // Returns the cursor to the parent container. In a counted format the child's
  // end was unknown, so the parent goes on from where the child's cursor
  // stopped.
  DOCPEEK_INLINE static void restore(const Parent& parent, Cursor& cursor) {
    const char* const end_of_child = cursor.in.pos();
    cursor.in = Reader(parent.pos, parent.end);
    cursor.kind = parent.kind;
    if constexpr (F::kCounted) {
      // A wrapper's scope need not be its last member.
      cursor.in.resume_at(kUnwraps ? std::max(end_of_child, parent.pos)
                                   : end_of_child);
      cursor.left = parent.left;
      cursor.tag = parent.tag;
    }
  }

  DOCPEEK_INLINE Fault open_or_unwrap(const Node& container, Cursor& cursor,
                                      Parent*& top) {
    if constexpr (kUnwraps) {
      if (may_be_wrapper<F>(container)) [[unlikely]] {
        const InWrapper inside = enter_wrapper(container.copy(), top);
        if (inside.top != nullptr) {
          move_to(inside.cursor, cursor);
          cursor.kind = inside.cursor.kind;
          top = inside.top;
          return inside.fault;
        }
      }
    }
    return open(container, cursor);
  }

  DOCPEEK_INLINE Fault open(const Node& container, Cursor& cursor) {
    if (F::kHasScopes && container.kind() == Kind::kCodeWithScope)
        [[unlikely]] {
      if constexpr (F::kHasScopes) {
        const Node scope = F::scope_of(container);
        if (!scope.ok()) return scope.fault();
        cursor.in = scope.reader();
      }
    } else {
      move_to(F::enter(container), cursor);
    }
    cursor.kind = container.kind();
    return visitor_.open(container);
  }

  // Whether the innermost container is the scope in a wrapper.
  DOCPEEK_INLINE bool is_scope(const Parent* top) const {
    return kUnwraps && top != parents_.data() && top[-1].kind == kInWrapper;
  }

  DOCPEEK_INLINE static void move_to(const Cursor& inside, Cursor& cursor) {
    cursor.in = inside.in.copy();
    cursor.left = inside.left;
    cursor.tag = inside.tag;
  }

  // If `object` is a wrapper, shows the visitor what it stands for. The walk
  // then goes on at the wrapper's end, or in the scope of code with a scope.
  DOCPEEK_OUTLINE InWrapper enter_wrapper(Node object, Parent* top) {
    InWrapper inside{{}, Cursor::inside(object, F::kFormat), top};
    inside.cursor.kind = kInWrapper;
    if (ObjectId id; const char* const end = read_wrapped_id<F>(object, id)) {
      inside.cursor.in.resume_at(end);
      inside.fault =
          visitor_.scalar(Node::of(Kind::kObjectId, Bytes(id.bytes).chars()));
    } else if (const Node value = visitor_.wrapper_reader().resolve(object);
               value.kind() == Kind::kObject) {
      inside.top = nullptr;
    } else if (value.kind() != Kind::kCodeWithScope) {
      inside.fault = inside.cursor.resume(F::end_of(object));
      if (!inside.fault) inside.fault = visitor_.scalar(value);
    } else if (top == parents_.data() + parents_.size()) {
      inside.fault = {&kTooDeep, nullptr};
    } else {
      inside.cursor.in.resume_at(least_end_of_code<F>(object));
      save(inside.cursor, *inside.top++);
      inside.cursor = F::enter(Navigator<F>::member(object, "$scope"));
      inside.fault = visitor_.open(value);
    }
    inside.fault.at = object.start();
    return inside;
  }

  DOCPEEK_INLINE void close(Kind container, [[maybe_unused]] const char* end) {
    if (kUnwraps && container == kInWrapper) return;
    if constexpr (requires { visitor_.ends_at(end); }) visitor_.ends_at(end);
    visitor_.close(container);
  }

  DOCPEEK_INLINE Fault pass_key_or_index(Cursor& cursor) {
    // A counted format may also have keys that are not text. Giving text keys
    // their own inlined copy of pass_key() keeps them in registers.
    if (F::kCounted && ABSL_PREDICT_TRUE(cursor.kind == Kind::kObject)) {
      return pass_key(cursor);
    }
    return is_array(cursor.kind) ? pass_index(cursor) : pass_key(cursor);
  }

  DOCPEEK_INLINE Fault pass_key(Cursor& cursor) {
    const Node key = F::read_key(cursor);
    return key.ok() ? visitor_.key(key) : key.fault();
  }

  DOCPEEK_INLINE Fault pass_index(Cursor& cursor) {
    if constexpr (F::kElementsHaveKeys &&
                  requires { visitor_.index(std::string_view()); }) {
      const Node key = F::read_key(cursor);
      return key.ok() ? visitor_.index(key.bytes()) : key.fault();
    } else {
      return F::skip_index(cursor);
    }
  }

  // Visits a packed array that lies inside `depth` containers. It recurses at
  // most once, for the pairs of a complex array.
  DOCPEEK_OUTLINE Fault visit_packed(const Node& array, size_t depth) {
    if (depth == kMaxDepth) return {&kTooDeep, array.start()};
    Cursor cursor = enter_packed(array);
    if constexpr (requires { visitor_.skips_elements(array); }) {
      if (visitor_.skips_elements(array)) cursor.left = 0;
    }
    Fault fault = visitor_.open(array);
    for (Node element{}; !fault && next_packed(cursor, element);) {
      fault = is_packed(element.kind()) ? visit_packed(element, depth + 1)
                                        : visitor_.scalar(element);
    }
    if (!fault) close(array.kind(), array.end);
    return fault;
  }

  V& visitor_;
  std::array<Parent, kMaxDepth - 1> parents_;
};

// Walks a value of format F. It is not inlined, so that a caller which
// dispatches on the format has only one Walker on its stack at a time.
template <WireFormat F, Visitor V>
DOCPEEK_OUTLINE Error walk_as(const Node& root, V& visitor) {
  return Walker<F, V>(visitor).walk(root);
}

// Walks a value of any format.
template <Visitor V>
DOCPEEK_INLINE Error walk(const Node& root, V& visitor) {
  return dispatch(root.format(),
                  [&]<class F>(F) { return walk_as<F>(root, visitor); });
}

// NOLINTEND(misc-no-recursion)

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_WALK_H_
