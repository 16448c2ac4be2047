// Kind: how a value's bytes are laid out, whatever format framed them.
//
// A format translates its tags into kinds. Everything after that (loading a
// number, decoding text, indexing a packed array) is written once, by kind.

#ifndef DOCPEEK_INTERNAL_WIRE_KIND_H_
#define DOCPEEK_INTERNAL_WIRE_KIND_H_

#include <cstddef>
#include <cstdint>

#include "docpeek/type.h"

namespace docpeek::internal {

// How a value's bytes are laid out. The predicates in this file test ranges of
// enumerators, so the order matters.
enum class Kind : uint8_t {
  kError,
  kNull,
  kFalse,
  kTrue,

  // Integers. The binary ones are little-endian.
  kInt8,
  kInt16,
  kInt32,
  kInt64,
  kInt128,
  kUint8,
  kUint16,
  kUint32,
  kUint64,
  kUint128,
  kShiftedUint,  // 1 to 8 bytes, of which the low two bits do not count.
  kIntegerText,  // Decimal text, as in RFC 8259.
  kHexText,      // Hexadecimal text, as in JSON5.

  // Floats.
  kBfloat16,
  kFloat16,
  kFloat32,
  kFloat64,
  kFloat128,
  kFloatText,   // Text, as in RFC 8259.
  kFloat5Text,  // Text, as in JSON5.

  kDecimal128,

  // Strings.
  kText,       // Literal bytes.
  kBareText,   // Literal bytes that claim to need no escaping in JSON.
  kJsonText,   // Text with JSON's escapes.
  kJson5Text,  // Text with JSON5's escapes.

  // Objects.
  kObject,
  kIntegerKeyedObject,
  kMatrix,
  kVariant,

  // Arrays whose elements the format frames.
  kArray,
  kStringArray,

  // Packed arrays: elements of one width, back to back.
  kNumberArray,
  kComplex,       // Two numbers.
  kComplexArray,  // Pairs of numbers.
  kBitsLowFirst,
  kBitsHighFirst,

  // Types that only BSON has.
  kBinary,
  kObjectId,
  kDateTime,
  kTimestamp,
  kRegex,
  kCode,
  kCodeWithScope,
  kSymbol,
  kDbPointer,
  kUndefined,
  kMinKey,
  kMaxKey,
};

constexpr bool is_between(Kind kind, Kind first, Kind last) {
  return kind >= first && kind <= last;
}
constexpr bool is_bool(Kind kind) {
  return kind == Kind::kFalse || kind == Kind::kTrue;
}
constexpr bool is_integer(Kind kind) {
  return is_between(kind, Kind::kInt8, Kind::kHexText);
}
constexpr bool is_float(Kind kind) {
  return is_between(kind, Kind::kBfloat16, Kind::kFloat5Text);
}
constexpr bool is_number(Kind kind) {
  return is_between(kind, Kind::kInt8, Kind::kDecimal128);
}
constexpr bool is_string(Kind kind) {
  return is_between(kind, Kind::kText, Kind::kJson5Text);
}
constexpr bool is_literal_text(Kind kind) {
  return kind == Kind::kText || kind == Kind::kBareText;
}
constexpr bool is_escaped_text(Kind kind) {
  return kind == Kind::kJsonText || kind == Kind::kJson5Text;
}
constexpr bool is_object(Kind kind) {
  return is_between(kind, Kind::kObject, Kind::kVariant);
}
constexpr bool is_array(Kind kind) {
  return is_between(kind, Kind::kArray, Kind::kBitsHighFirst);
}
constexpr bool is_packed(Kind kind) {
  return is_between(kind, Kind::kNumberArray, Kind::kBitsHighFirst);
}
constexpr bool is_bits(Kind kind) {
  return kind == Kind::kBitsLowFirst || kind == Kind::kBitsHighFirst;
}
constexpr bool is_container(Kind kind) {
  return is_between(kind, Kind::kObject, Kind::kBitsHighFirst);
}

// Whether the tag or header alone decides the size, and every byte after it is
// payload.
constexpr bool has_fixed_width(Kind kind) {
  return is_between(kind, Kind::kNull, Kind::kUint128) ||
         is_between(kind, Kind::kBfloat16, Kind::kFloat128) ||
         kind == Kind::kDecimal128 ||
         is_between(kind, Kind::kObjectId, Kind::kTimestamp);
}

// Returns log2 of the size in bytes of a binary integer or float.
constexpr unsigned log2_width(Kind kind) {
  switch (kind) {
    case Kind::kInt16:
    case Kind::kUint16:
    case Kind::kBfloat16:
    case Kind::kFloat16:
      return 1;
    case Kind::kInt32:
    case Kind::kUint32:
    case Kind::kFloat32:
      return 2;
    case Kind::kInt64:
    case Kind::kUint64:
    case Kind::kFloat64:
      return 3;
    case Kind::kInt128:
    case Kind::kUint128:
    case Kind::kFloat128:
      return 4;
    default:
      return 0;
  }
}
constexpr size_t width(Kind kind) { return size_t{1} << log2_width(kind); }

constexpr Type type_of(Kind kind) {
  if (is_bool(kind)) return Type::kBool;
  if (is_integer(kind)) return Type::kInteger;
  if (is_float(kind)) return Type::kFloat;
  if (is_string(kind)) return Type::kString;
  if (is_object(kind)) return Type::kObject;
  if (is_array(kind)) return Type::kArray;
  switch (kind) {
      // clang-format off
    case Kind::kNull:          return Type::kNull;
    case Kind::kDecimal128:    return Type::kDecimal128;
    case Kind::kBinary:        return Type::kBinary;
    case Kind::kObjectId:      return Type::kObjectId;
    case Kind::kDateTime:      return Type::kDateTime;
    case Kind::kTimestamp:     return Type::kTimestamp;
    case Kind::kRegex:         return Type::kRegex;
    case Kind::kCode:          return Type::kCode;
    case Kind::kCodeWithScope: return Type::kCodeWithScope;
    case Kind::kSymbol:        return Type::kSymbol;
    case Kind::kDbPointer:     return Type::kDbPointer;
    case Kind::kUndefined:     return Type::kUndefined;
    case Kind::kMinKey:        return Type::kMinKey;
    case Kind::kMaxKey:        return Type::kMaxKey;
    default:                   return Type::kNone;
      // clang-format on
  }
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_WIRE_KIND_H_
