// Node: a value located in a buffer, or the error that took its place. A View
// or a Key holds one node and nothing else.

#ifndef DOCPEEK_INTERNAL_WIRE_NODE_H_
#define DOCPEEK_INTERNAL_WIRE_NODE_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/base/macros.h"
#include "absl/base/optimization.h"
#include "docpeek/error.h"
#include "docpeek/format.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/base/load.h"
#include "docpeek/internal/base/reader.h"
#include "docpeek/internal/wire/kind.h"

namespace docpeek::internal {

// The address that counts as offset 0 in a node's errors. It is a number and
// not a pointer, because a buffer may be a window into a longer stream.
class Origin {
 public:
  Origin() = default;
  // Makes `p` the byte at `offset`.
  Origin(const char* p, size_t offset)
      : address_(reinterpret_cast<uintptr_t>(p) - offset) {}

  size_t offset_of(const char* p) const {
    return reinterpret_cast<uintptr_t>(p) - address_;
  }
  Error error(Fault fault) const {
    return fault.cause->at(offset_of(fault.at));
  }

 private:
  uintptr_t address_;
};

// What is known about the bytes around a node's contents.
enum class Framing : uint8_t {
  kWhole,              // The value has a tag, and `end` is its end.
  kUntagged,           // The value has bytes, but shares its container's tag.
  kImplied,            // The value has no encoding of its own.
  kOpenEnded,          // Only a walk finds the end; `end` is the buffer's.
  kOpenEndedDocument,  // Open-ended, and a root that should fill the buffer.
};

// A node's small fields, in one word. As separate bytes they would take six
// registers, and stall each copy that loads them together.
class NodeTraits {
 public:
  NodeTraits() = default;
  DOCPEEK_INLINE NodeTraits(Kind kind, Format format, Framing framing,
                            uint8_t tag, size_t head)
      : bits_(place(kind, kKind) | place(format, kFormat) |
              place(framing, kFraming) | place(tag, kTag) |
              place(head, kHead)) {}

  Kind kind() const { return get<Kind>(kKind); }
  Format format() const { return get<Format>(kFormat); }
  Framing framing() const { return get<Framing>(kFraming); }
  uint8_t tag() const { return get<uint8_t>(kTag); }
  // A byte whose meaning depends on the kind: the elements' Kind for packed
  // numbers, how many bits at the end are unused for packed bits, and the
  // subtype for binary.
  uint8_t detail() const { return get<uint8_t>(kDetail); }
  // How many bytes of the value come before its contents.
  size_t head() const { return static_cast<size_t>(bits_ >> kHead); }

  void set_kind(Kind kind) { set(kind, kKind); }
  void set_framing(Framing framing) { set(framing, kFraming); }
  void set_detail(uint8_t detail) { set(detail, kDetail); }
  void add_to_head(size_t bytes) { bits_ += place(bytes, kHead); }

 private:
  // The lowest bit of each field.
  enum Field : uint8_t {
    kKind = 0,
    kFormat = 8,
    kFraming = 16,
    kTag = 24,
    kDetail = 32,
    kHead = 40
  };

  template <class T>
  static uint64_t place(T value, Field field) {
    return static_cast<uint64_t>(value) << field;
  }
  template <class T>
  T get(Field field) const {
    return static_cast<T>(static_cast<uint8_t>(bits_ >> field));
  }
  template <class T>
  void set(T value, Field field) {
    bits_ = (bits_ & ~place(0xFFU, field)) | place(value, field);
  }

  uint64_t bits_;
};

// A value located in a buffer, or the fault that took its place. A node is four
// words, so that it can stay in registers.
struct Node : NodeTraits {
  // The contents lie in [begin, end), which is always inside the buffer: the
  // text of a string, the bytes of a number, the children of a container. In an
  // error, `begin` is the byte to blame and `end` points to the Cause; a union
  // would keep GCC from holding nodes in registers.
  const char* begin;
  const char* end;
  Origin origin;

  DOCPEEK_INLINE bool ok() const {
    return ABSL_PREDICT_TRUE(kind() != Kind::kError);
  }
  bool open_ended() const { return framing() >= Framing::kOpenEnded; }
  Kind element_kind() const { return static_cast<Kind>(detail()); }

  // The value's first byte, head included. In an error it is the byte to blame.
  const char* start() const { return begin - head(); }
  // size(), bytes() and reader() describe the contents. They need ok(), because
  // in an error `end` points to the Cause.
  size_t size() const { return static_cast<size_t>(end - begin); }
  std::string_view bytes() const { return {begin, size()}; }
  Reader reader() const { return {begin, end}; }

  // Returns the number that the contents begin with, or zero if they are too
  // short for a T.
  template <class T>
  DOCPEEK_INLINE T load() const {
    return size() >= sizeof(T) ? internal::load<T>(begin) : T{};
  }

  // Copies `other` word by word. GCC would copy a whole node through the stack
  // in wider pieces than it was built in, and that stalls.
  DOCPEEK_INLINE void assign(const Node& other) {
    static_cast<NodeTraits&>(*this) = other;
    begin = other.begin;
    end = other.end;
    origin = other.origin;
  }

  // Returns a copy to pass to a function that is not inlined. Passing the node
  // itself would keep it in memory even on the paths that make no call.
  DOCPEEK_INLINE Node copy() const {
    Node other;
    other.assign(*this);
    return other;
  }

  // fault() and error() say what went wrong. The node must not be ok().
  Fault fault() const {
    ABSL_ASSERT(!ok());
    return {reinterpret_cast<const Cause*>(end), begin};
  }
  Error error() const { return origin.error(fault()); }

  // Why this node is not what `expected` asks for: its own error, that it is
  // null, or that it has another type.
  DOCPEEK_INLINE Fault mismatch(const Cause& expected) const {
    if (!ok()) return fault();
    return {kind() == Kind::kNull ? &kIsNull : &expected, start()};
  }
  DOCPEEK_INLINE Error mismatch_error(const Cause& expected) const {
    return origin.error(mismatch(expected));
  }

  // An error that blames this value.
  Error error(const Cause& why) const { return origin.error({&why, start()}); }

  // Returns an error node with this node's origin and format.
  DOCPEEK_INLINE Node fail(Fault why) const {
    return of_fault(origin, format(), why);
  }

  // Makes a node over `bytes` that are in no document, such as a value given to
  // a Writer. Offsets count from their first byte.
  DOCPEEK_INLINE static Node of(Kind kind, std::string_view bytes,
                                uint8_t detail = 0) {
    Node node{{kind, Format::kBson, Framing::kImplied, 0, 0},
              bytes.data(),
              bytes.data() + bytes.size(),
              Origin(bytes.data(), 0)};
    node.set_detail(detail);
    return node;
  }

  DOCPEEK_INLINE static Node of_fault(Origin origin, Format format, Fault why) {
    ABSL_ASSERT(why.cause != nullptr);
    return {{Kind::kError, format, Framing::kWhole, 0, 0},
            why.at,
            reinterpret_cast<const char*>(why.cause),
            origin};
  }
};

// Lets docpeek's own code make a View or a Key from a node, and reach the node
// inside one. Both classes name it as a friend.
struct NodeAccess {
  template <class ViewOrKey>
  DOCPEEK_INLINE static ViewOrKey wrap(const Node& node) {
    return ViewOrKey(NodeAccess(), node);
  }
  template <class ViewOrKey>
  DOCPEEK_INLINE static const Node& node(const ViewOrKey& holder) {
    return holder.node_;
  }

  template <class ViewOrKey>
  DOCPEEK_INLINE static Node& node_to_set(ViewOrKey& holder) {
    return holder.node_;
  }
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_WIRE_NODE_H_
