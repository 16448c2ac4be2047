// The one walk over a whole value: iterative, and in a single pass. Recursing
// over elements() would skip a BEVE container once for each of its ancestors.

#ifndef DOCPEEK_INTERNAL_WALK_H_
#define DOCPEEK_INTERNAL_WALK_H_

#include <array>
#include <concepts>
#include <cstddef>
#include <string_view>

#include "docpeek/bson/format.h"
#include "docpeek/error.h"
#include "docpeek/internal/any_format.h"
#include "docpeek/internal/children.h"
#include "docpeek/internal/navigator.h"
#include "docpeek/internal/wire_format.h"
#include "docpeek/limits.h"

namespace docpeek::internal {

// Is told of each value in document order, and ends the walk by returning a
// fault. Code with a scope is opened like an object, with the scope's members.
// A visitor may also have:
//
//   Fault index(std::string_view)     What a BSON element has for a key.
//   bool skips_elements(const Node&)  Whether to close a packed array at once.
//   void ends_at(const char*)         Where the children end, before close().
template <class V>
concept Visitor = requires(V& visitor, const Node& node, Kind kind) {
  { visitor.scalar(node) } -> std::same_as<Fault>;
  { visitor.open(node) } -> std::same_as<Fault>;
  { visitor.key(node) } -> std::same_as<Fault>;
  { visitor.close(kind) } -> std::same_as<void>;
};

// Takes about 48 KiB of stack, whatever the depth.
template <WireFormat F, Visitor V>
class Walker {
 public:
  explicit Walker(V& visitor) : visitor_(visitor) {}

  // The innermost cursor is a local, so that it stays in registers.
  Error walk(const Node& root) {
    if (!root.ok()) return root.error();
    const Origin origin = root.origin;
    if (!opens(root)) return blame(origin, visitor_.scalar(root));
    size_t depth = 0;
    Cursor cursor;
    Fault fault = open(root, cursor);
    while (!fault) {
      if (Node value; next(cursor, value, fault)) {
        if (fault) break;
        if (!opens(value)) {
          fault = visitor_.scalar(value);
        } else if (depth + 1 == kMaxDepth) {
          fault = {&kTooDeep, value.start()};
        } else {
          parents_[depth++] = cursor;
          fault = open(value, cursor);
        }
        continue;
      }
      const char* const end = cursor.in.pos();
      if constexpr (requires { visitor_.ends_at(end); }) visitor_.ends_at(end);
      visitor_.close(cursor.kind);
      if (depth == 0) {
        if (root.framing() != Framing::kOpenEndedDocument) return {};
        return blame(origin, Navigator<F>::expect_end(cursor.in));
      }
      // An open-ended container ends where its last child did.
      const bool moves_parent = F::kCounted && !is_packed(cursor.kind);
      cursor = parents_[--depth];
      if (moves_parent) cursor.in.resume_at(end);
    }
    return origin.error(fault);
  }

 private:
  DOCPEEK_INLINE static Error blame(Origin origin, Fault fault) {
    return fault ? origin.error(fault) : Error();
  }

  DOCPEEK_INLINE static bool opens(const Node& value) {
    return is_container(value.kind()) ||
           (std::same_as<F, Bson> && value.kind() == Kind::kCodeWithScope);
  }

  // Visits the next child's key and reads its value, or sets `fault`. Returns
  // false after the last.
  DOCPEEK_INLINE bool next(Cursor& cursor, Node& value, Fault& fault) {
    if (is_packed(cursor.kind)) [[unlikely]] {
      return next_packed(cursor, value);
    }
    if (!F::advance(cursor)) return false;
    fault = is_array(cursor.kind) ? pass_index(cursor) : pass_key(cursor);
    if (fault) [[unlikely]] {
      return true;
    }
    value = F::read_value(cursor);
    if (!value.ok()) [[unlikely]] {
      fault = value.fault();
    }
    return true;
  }

  DOCPEEK_INLINE Fault pass_key(Cursor& cursor) {
    const Node key = F::read_key(cursor);
    return ABSL_PREDICT_TRUE(key.ok()) ? visitor_.key(key) : key.fault();
  }

  DOCPEEK_INLINE Fault pass_index(Cursor& cursor) {
    if constexpr (std::same_as<F, Bson> &&
                  requires { visitor_.index(std::string_view()); }) {
      const Node key = F::read_key(cursor);
      return ABSL_PREDICT_TRUE(key.ok()) ? visitor_.index(key.bytes())
                                         : key.fault();
    } else {
      return F::skip_index(cursor);
    }
  }

  DOCPEEK_INLINE Fault open(const Node& value, Cursor& cursor) {
    if (std::same_as<F, Bson> && value.kind() == Kind::kCodeWithScope)
        [[unlikely]] {
      const Node scope = bson::scope_of(value);
      if (!scope.ok()) return scope.fault();
      cursor = F::enter(scope);
      cursor.kind = value.kind();
    } else {
      cursor = enter<F>(value);
    }
    if constexpr (requires { visitor_.skips_elements(value); }) {
      if (is_packed(value.kind()) && visitor_.skips_elements(value))
        cursor.left = 0;
    }
    return visitor_.open(value);
  }

  V& visitor_;
  std::array<Cursor, kMaxDepth - 1> parents_;
};

// Out of line, so that only one walker's stack is in use at a time.
template <WireFormat F, Visitor V>
DOCPEEK_OUTLINE Error walk_as(const Node& root, V& visitor) {
  return Walker<F, V>(visitor).walk(root);
}

// Walks a value of any format.
template <Visitor V>
Error walk(const Node& root, V& visitor) {
  return dispatch(root.format(),
                  [&]<class F>(F) { return walk_as<F>(root, visitor); });
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_WALK_H_
