// The concept that a format satisfies, and the cursor that it moves.
//
// A format knows framing and nothing else. A container is read like this:
//
//   Cursor cursor = F::enter(object);
//   while (F::advance(cursor)) {
//     Node key = F::read_key(cursor);      // In an array: F::skip_index().
//     Node value = F::read_value(cursor);  // Or F::skip_value().
//   }
//
// After an error the position of the cursor is unspecified, but in bounds.

#ifndef DOCPEEK_INTERNAL_WIRE_WIRE_FORMAT_H_
#define DOCPEEK_INTERNAL_WIRE_WIRE_FORMAT_H_

#include <concepts>
#include <cstdint>
#include <string_view>

#include "docpeek/format.h"
#include "docpeek/header.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/base/reader.h"
#include "docpeek/internal/wire/kind.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/result.h"

namespace docpeek::internal {

// A position among the children of one container, or among records.
struct Cursor {
  Reader in;
  Origin origin;
  // In a format that counts children: how many advance() has yet to reach.
  uint64_t left;
  // In a format whose tag comes before the key: where the current child's tag
  // is.
  const char* child;
  Kind kind;  // The container's kind.
  Format format;
  // The container's tag, or the current child's where advance() reads that.
  uint8_t tag;
  // The container's NodeTraits::detail().
  uint8_t detail;

  // Returns a cursor at the start of `in`, outside any container.
  DOCPEEK_INLINE static Cursor over(Reader in, Origin origin, Format format) {
    return {in, origin, 0, in.pos(), Kind::kArray, format, 0, 0};
  }

  // Returns a cursor at the start of the contents of `node`, with `left` not
  // yet set.
  DOCPEEK_INLINE static Cursor inside(const Node& node, Format format) {
    return {node.reader(), node.origin, 0,          node.begin,
            node.kind(),   format,      node.tag(), node.detail()};
  }

  // Returns a copy to pass to a function that is not inlined, so that this
  // cursor can stay in registers.
  DOCPEEK_INLINE Cursor copy() const {
    return {in.copy(), origin, left, child, kind, format, tag, detail};
  }

  // A value that begins at `start` and has the contents [begin, end).
  DOCPEEK_INLINE Node node(Kind of, uint8_t wire_tag, const char* start,
                           const char* begin, const char* end,
                           Framing framing = Framing::kWhole) const {
    const auto head = static_cast<size_t>(begin - start);
    return {{of, format, framing, wire_tag, head}, begin, end, origin};
  }

  DOCPEEK_INLINE Node fail(Fault fault) const {
    return Node::of_fault(origin, format, fault);
  }

  // Moves to where a skip that was done out of line has ended, or returns the
  // fault of that skip.
  DOCPEEK_INLINE Fault resume(Skipped skipped) {
    if (skipped.cause == nullptr) in.resume_at(skipped.at);
    return skipped.fault();
  }
};

// What a format's policy must provide: its traits, and the functions that find
// where its keys and values begin and end.
template <class F>
concept WireFormat =
    requires(Cursor& cursor, Reader& in, const Node& node, Node& result) {
      { F::kFormat } -> std::convertible_to<Format>;
      { F::kName } -> std::convertible_to<std::string_view>;
      // Whether containers store a count and no byte length. If so, enter()
      // puts the count in `left`, and read_value() gives open-ended nodes.
      { F::kCounted } -> std::convertible_to<bool>;
      // Whether an array stores a key with each element, which read_key()
      // reads.
      { F::kElementsHaveKeys } -> std::convertible_to<bool>;
      // Whether a member begins with a byte that is its value's tag, which
      // advance() reads.
      { F::kTagComesFirst } -> std::convertible_to<bool>;
      // The tag of a string that needs no decoding.
      { F::kTextTag } -> std::convertible_to<uint8_t>;
      // Whether a zero byte may follow a value's contents, as part of the
      // value.
      { F::kHasTerminators } -> std::convertible_to<bool>;
      // Whether the format has Kind::kCodeWithScope. If so, F::scope_of(node)
      // gives the object of variables in such a value.
      { F::kHasScopes } -> std::convertible_to<bool>;
      // Whether an object may be a wrapper, which stands for a value of a type
      // that the format lacks; see wrapper_reader.h.
      { F::kHasWrappers } -> std::convertible_to<bool>;
      // Whether a root may be any value, and not only what is laid out as an
      // object.
      { F::kHasScalarRoots } -> std::convertible_to<bool>;
      // The class that writes the format. Only //:write has its definition.
      typename F::Encoder;

      // Passes whatever may stand between records.
      { F::skip_separators(in) };
      // Reads a value that is in no container. The cursor is not at its end.
      { F::read_root(cursor) } -> std::same_as<Node>;
      // Describes a value that is in no container from its header alone.
      { F::peek(cursor) } -> std::same_as<Result<Header>>;

      // Goes before the first child of a container that is not packed.
      { F::enter(node) } -> std::same_as<Cursor>;
      // Begins the next child, or returns false after the last.
      { F::advance(cursor) } -> std::same_as<bool>;
      // Reads a member's key. Finder remembers bytes in place of calling
      // advance() and this, so in a Kind::kObject the bytes that the two pass
      // must decide the key, and reading a value must need no state but the
      // cursor's `tag` and `child`. The bytes before a value's contents must
      // decide its size, unless it is open-ended.
      { F::read_key(cursor) } -> std::same_as<Node>;
      // Passes the key of a Kind::kObject's member if it is this text in its
      // usual encoding. Otherwise it returns false, and has not moved.
      { F::skip_key_if(cursor, std::string_view()) } -> std::same_as<bool>;
      // Passes what an element has in place of a key.
      { F::skip_index(cursor) } -> std::same_as<Fault>;
      // Reads a value and moves past it, unless it is open-ended.
      { F::read_value(cursor) } -> std::same_as<Node>;
      // The quick twin of read_value(), for a sound value of one of
      // F::kCommonKinds in its usual encoding. Otherwise it returns false, and
      // has not moved. As the kind is a constant, the caller's tests of it cost
      // nothing.
      {
        F::template read_if<F::kCommonKinds[0]>(cursor, result)
      } -> std::same_as<bool>;
      // Moves past a value, checking only its framing.
      { F::skip_value(cursor) } -> std::same_as<Fault>;

      // Finds the end of an ok node's encoding, by a walk if it is open-ended.
      { F::end_of(node) } -> std::same_as<Skipped>;
      // Gives an ok node's tag and payload, for View::raw().
      { F::raw(node) } -> std::same_as<Result<Raw>>;
    };

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_WIRE_WIRE_FORMAT_H_
