// The framing of BSON: where its keys and values begin and end. wire.h has the
// byte layout.

#ifndef DOCPEEK_INTERNAL_FORMATS_BSON_POLICY_H_
#define DOCPEEK_INTERNAL_FORMATS_BSON_POLICY_H_

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "docpeek/format.h"
#include "docpeek/header.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/formats/bson/wire.h"
#include "docpeek/internal/wire/wire_format.h"
#include "docpeek/result.h"

namespace docpeek {
namespace internal::bson {

// What a type byte says about a value: its kind, and how many of its bytes come
// before (`head`) and after (`tail`) its contents.
struct TypeInfo {
  Kind kind = Kind::kError;
  uint8_t head = 0;
  uint8_t tail = 0;
  int8_t fixed_size = -1;  // -1 unless the type alone decides the size.
};

// The TypeInfo of each type byte. An unknown type has Kind::kError.
inline constexpr std::array<TypeInfo, 256> kShapes = [] {
  const auto fixed = [](Kind kind, int8_t size) {
    return TypeInfo{kind, 0, 0, size};
  };
  std::array<TypeInfo, 256> shapes;
  shapes[kDouble] = fixed(Kind::kFloat64, 8);
  shapes[kString] = {Kind::kText, kLengthSize, 1};
  shapes[kDocument] = {Kind::kObject, kLengthSize, 1};
  shapes[kArray] = {Kind::kArray, kLengthSize, 1};
  shapes[kBinary] = {Kind::kBinary, kLengthSize + 1};
  shapes[kUndefined] = fixed(Kind::kUndefined, 0);
  shapes[kObjectId] = fixed(Kind::kObjectId, kObjectIdSize);
  shapes[kBool] = fixed(Kind::kFalse, 1);
  shapes[kDateTime] = fixed(Kind::kDateTime, 8);
  shapes[kNull] = fixed(Kind::kNull, 0);
  shapes[kRegex] = {Kind::kRegex};
  shapes[kDbPointer] = {Kind::kDbPointer};
  shapes[kCode] = {Kind::kCode, kLengthSize, 1};
  shapes[kSymbol] = {Kind::kSymbol, kLengthSize, 1};
  shapes[kCodeWithScope] = {Kind::kCodeWithScope, kLengthSize};
  shapes[kInt32] = fixed(Kind::kInt32, 4);
  shapes[kTimestamp] = fixed(Kind::kTimestamp, 8);
  shapes[kInt64] = fixed(Kind::kInt64, 8);
  shapes[kDecimal128] = fixed(Kind::kDecimal128, 16);
  shapes[kMaxKey] = fixed(Kind::kMaxKey, 0);
  shapes[kMinKey] = fixed(Kind::kMinKey, 0);
  return shapes;
}();

// Returns the type byte whose entry in kShapes has this kind.
constexpr uint8_t type_for(Kind kind) {
  uint8_t type = 0;
  while (type < UINT8_MAX && kShapes[type].kind != kind) ++type;
  return type;
}

// Converts a signed length for a bounds check. A negative one becomes longer
// than any document, so it needs no test of its own.
DOCPEEK_INLINE uint64_t widen(int32_t length) {
  return static_cast<uint32_t>(length);
}

DOCPEEK_INLINE Fault skip_fixed(Reader& in, size_t size) {
  if (in.skip(size)) [[likely]] {
    return {};
  }
  return {&kOverrun, in.pos()};
}

DOCPEEK_INLINE Fault skip_string(Reader& in) {
  const char* const start = in.pos();
  int32_t length = 0;
  if (in.read(length) && in.skip_terminated(widen(length))) [[likely]] {
    return {};
  }
  return {&kBadString, start};
}

DOCPEEK_INLINE Fault skip_document(Reader& in) {
  int32_t size = 0;
  if (in.peek(size) && size >= kEmptyDocumentSize &&
      in.skip_terminated(widen(size))) [[likely]] {
    return {};
  }
  return {&kBadDocument, in.pos()};
}

// Skips a value of a type that skip_value() has no case for. `child` is where
// its type byte is.
Skipped skip_rare(Reader in, uint8_t type, const char* child);

// Why there is no whole document at the start of `in`.
Fault diagnose_root(Reader in);

// Completes a binary node: stores its subtype as the detail, and in subtype 2
// checks the inner length and leaves it out of the contents.
Node finish_binary(Node binary);

// The string that a DBPointer or code with a scope begins with.
Node leading_string(Node value);

// Returns `text` as BSON stores a string: its length, its bytes and a NUL.
std::string string_bytes(std::string_view text);

// Encodes the contents of a DBPointer: the collection as a string, then the id.
std::string db_pointer_bytes(std::string_view collection, std::string_view id);
// Returns the document of variables in code with a scope.
Node scope_of(Node code_with_scope);

// Returns a binary value of subtype 9 as a packed array, or an error node if it
// is no sound vector.
Node as_vector(Node binary);

class Encoder;

// BSON's framing. WireFormat in wire_format.h says what each member does.
struct Policy {
  using Encoder = bson::Encoder;

  static constexpr Format kFormat = Format::kBson;
  static constexpr std::string_view kName = "bson";
  static constexpr bool kCounted = false;
  static constexpr bool kElementsHaveKeys = true;
  static constexpr bool kTagComesFirst = true;
  static constexpr uint8_t kTextTag = kString;
  static constexpr bool kHasTerminators = true;
  static constexpr bool kHasScopes = true;
  static constexpr bool kHasWrappers = false;
  static constexpr bool kHasScalarRoots = false;

  static void skip_separators(Reader& /*in*/) {}

  DOCPEEK_INLINE static Node read_root(Cursor& cursor) {
    const char* const start = cursor.in.pos();
    if (skip_document(cursor.in)) [[unlikely]] {
      return cursor.fail(diagnose_root(cursor.in.copy()));
    }
    return cursor.node(Kind::kObject, kDocument, start, start + kLengthSize,
                       cursor.in.pos() - 1);
  }

  static Result<Header> peek(Cursor cursor);

  DOCPEEK_INLINE static Cursor enter(const Node& container) {
    return Cursor::inside(container, kFormat);
  }

  DOCPEEK_INLINE static bool advance(Cursor& cursor) {
    cursor.child = cursor.in.pos();
    return cursor.in.read(cursor.tag);
  }

  DOCPEEK_INLINE static Node read_key(Cursor& cursor) {
    const char* const start = cursor.in.pos();
    if (const Fault fault = skip_index(cursor)) return cursor.fail(fault);
    return cursor.node(Kind::kText, kString, start, start, cursor.in.pos() - 1);
  }

  // `text` must hold no NUL, or it could match past the end of the key.
  DOCPEEK_INLINE static bool skip_key_if(Cursor& cursor,
                                         std::string_view text) {
    return cursor.in.skip_if_c_string(text);
  }

  DOCPEEK_INLINE static Fault skip_index(Cursor& cursor) {
    if (cursor.in.skip_c_string()) [[likely]] {
      return {};
    }
    return {&kBadKey, cursor.in.pos()};
  }

  // Strings and documents get their own calls, so that the compiler knows their
  // shapes as constants.
  DOCPEEK_INLINE static Node read_value(Cursor& cursor) {
    if (cursor.tag == kString) return read_as(kString, cursor);
    if (cursor.tag == kDocument) return read_as(kDocument, cursor);
    return read_as(cursor.tag, cursor);
  }

  static constexpr std::array kCommonKinds = {
      Kind::kText,   Kind::kInt32, Kind::kNull,    Kind::kFloat64,
      Kind::kObject, Kind::kInt64, Kind::kObjectId};

  template <Kind K>
  DOCPEEK_INLINE static bool read_if(Cursor& cursor, Node& value) {
    constexpr uint8_t kType = type_for(K);
    constexpr TypeInfo kShape = kShapes[kType];
    if (cursor.tag != kType) return false;
    Reader in = cursor.in;
    if (K == Kind::kText ? skip_string(in)
        : K == Kind::kObject
            ? skip_document(in)
            : skip_fixed(in, static_cast<size_t>(kShape.fixed_size)))
        [[unlikely]] {
      return false;
    }
    const char* const start = cursor.in.pos();
    value = cursor.node(K, kType, start, start + kShape.head,
                        in.pos() - kShape.tail);
    cursor.in = in;
    return true;
  }

  DOCPEEK_INLINE static Fault skip_value(Cursor& cursor) {
    if (ABSL_PREDICT_TRUE(cursor.tag == kString)) return skip_string(cursor.in);
    // With a table in place of a switch, one branch serves all the fixed sizes.
    // So a field whose type varies between int, double and null is never
    // mispredicted.
    const int8_t size = kShapes[cursor.tag].fixed_size;
    if (ABSL_PREDICT_TRUE(size >= 0)) {
      return skip_fixed(cursor.in, static_cast<uint8_t>(size));
    }
    if (ABSL_PREDICT_TRUE(cursor.tag == kDocument || cursor.tag == kArray)) {
      return skip_document(cursor.in);
    }
    return cursor.resume(skip_rare(cursor.in.copy(), cursor.tag, cursor.child));
  }

  static Skipped end_of(const Node& node) {
    return Skipped::to(node.end + kShapes[node.tag()].tail);
  }

  static Result<Raw> raw(Node node);

  DOCPEEK_INLINE static Node scope_of(const Node& code) {
    return bson::scope_of(code.copy());
  }

  // Reads a value of `type` at the cursor. It also serves for the parts of a
  // DBPointer and of code with a scope, which have no type bytes.
  DOCPEEK_INLINE static Node read_as(uint8_t type, Cursor& cursor) {
    cursor.tag = type;
    const char* const start = cursor.in.pos();
    if (const Fault fault = skip_value(cursor)) return cursor.fail(fault);
    const TypeInfo& shape = kShapes[type];
    Node value = cursor.node(shape.kind, type, start, start + shape.head,
                             cursor.in.pos() - shape.tail);
    if (type == kBool) {
      const auto byte = value.load<uint8_t>();
      if (byte > 1) [[unlikely]] {
        return cursor.fail({&kBadBool, start});
      }
      value.set_kind(byte == 0 ? Kind::kFalse : Kind::kTrue);
    } else if (type == kBinary) [[unlikely]] {
      return finish_binary(value);
    }
    return value;
  }
};

}  // namespace internal::bson

// Chooses BSON as a template argument, as in View<Bson> and Records<Bson>. Its
// members are not API.
struct Bson : internal::bson::Policy {};
static_assert(internal::WireFormat<Bson>);

}  // namespace docpeek

#endif  // DOCPEEK_INTERNAL_FORMATS_BSON_POLICY_H_
