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

  Error walk(const Node& root) {
    depth_ = 0;
    Error error = visit(root);
    while (error.ok() && depth_ > 0) error = step();
    if (error.ok() && root.framing() == Framing::kOpenEndedDocument) {
      if (const Fault fault = Navigator<F>::expect_end(levels_[0].in)) {
        return root.origin.error(fault);
      }
    }
    return error;
  }

 private:
  DOCPEEK_INLINE static Error blame(const Node& node, Fault fault) {
    return fault ? node.origin.error(fault) : Error();
  }

  // Visits the next child of the innermost container, or closes that.
  DOCPEEK_INLINE Error step() {
    Cursor& cursor = levels_[depth_ - 1];
    Node value;
    if (is_array(cursor.kind)) {
      if (read_element<F>(cursor, value)) return visit_element(cursor, value);
    } else if (Node key; read_member<F>(cursor, key, value)) {
      if (!key.ok()) return key.error();
      if (const Fault fault = visitor_.key(key)) return blame(key, fault);
      return visit(value);
    }
    if constexpr (requires { visitor_.ends_at(cursor.in.pos()); }) {
      visitor_.ends_at(cursor.in.pos());
    }
    visitor_.close(cursor.kind);
    // An open-ended container ends where its last child did.
    if (--depth_ > 0 && F::kCounted && !is_packed(cursor.kind)) {
      levels_[depth_ - 1].in.resume_at(cursor.in.pos());
    }
    return {};
  }

  DOCPEEK_INLINE Error visit_element(const Cursor& array, const Node& value) {
    if constexpr (std::same_as<F, Bson> &&
                  requires { visitor_.index(std::string_view()); }) {
      if (value.ok() && !is_packed(array.kind)) {
        const Fault fault =
            visitor_.index({array.child + 1, value.start() - 1});
        if (fault) return blame(value, fault);
      }
    }
    return visit(value);
  }

  DOCPEEK_INLINE Error visit(const Node& value) {
    if (!value.ok()) return value.error();
    if (is_container(value.kind())) return open(value, value);
    if (value.kind() == Kind::kCodeWithScope) [[unlikely]] {
      const Node scope = bson::scope_of(value);
      return scope.ok() ? open(value, scope) : scope.error();
    }
    return blame(value, visitor_.scalar(value));
  }

  Error open(Node value, Node children) {
    if (depth_ == kMaxDepth) return value.error(kTooDeep);
    Cursor& cursor = levels_[depth_++];
    cursor = enter<F>(children);
    cursor.kind = value.kind();
    if constexpr (requires { visitor_.skips_elements(value); }) {
      if (is_packed(value.kind()) && visitor_.skips_elements(value)) {
        cursor.left = 0;
      }
    }
    return blame(value, visitor_.open(value));
  }

  V& visitor_;
  size_t depth_ = 0;
  std::array<Cursor, kMaxDepth> levels_;
};

// Out of line, so that only one walker's stack is in use at a time.
template <WireFormat F, Visitor V>
DOCPEEK_OUTLINE Error walk_as(Node root, V& visitor) {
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
