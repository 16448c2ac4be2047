// The framing of BEVE: where its keys and values begin and end. wire.h has the
// byte layout.

#ifndef DOCPEEK_INTERNAL_FORMATS_BEVE_POLICY_H_
#define DOCPEEK_INTERNAL_FORMATS_BEVE_POLICY_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "docpeek/format.h"
#include "docpeek/header.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/formats/beve/wire.h"
#include "docpeek/internal/wire/wire_format.h"
#include "docpeek/result.h"

namespace docpeek {
namespace internal::beve {

// The number that the upper five bits of a header describe, or kError.
constexpr Kind number_kind(uint8_t header) {
  using enum Kind;
  constexpr std::array<std::array<Kind, 8>, 4> kByClassAndWidth = {{
      {kBfloat16, kFloat16, kFloat32, kFloat64, kFloat128},
      {kInt8, kInt16, kInt32, kInt64, kInt128},
      {kUint8, kUint16, kUint32, kUint64, kUint128},
  }};
  return kByClassAndWidth[header >> kClassShift & 3U][header >> kWidthShift];
}

// What a header byte says by itself.
struct HeaderInfo {
  Kind kind = Kind::kError;
  // The kind of number that the value, its elements or its keys are.
  Kind number = Kind::kError;
  // The size of one such number, in bytes.
  uint8_t width = 0;
  // Whether `width` bytes are all that follows the header.
  bool fixed = false;
};

// Returns how many bytes follow the header of a null, a bool, or any number but
// a bfloat16. The address of the next value depends on the result, and
// arithmetic is quicker than a load from a table.
constexpr size_t quick_width(uint8_t header) {
  return size_t{header & 1U} << (header >> kWidthShift);
}

// The HeaderInfo of each header byte. A byte that begins no value has
// Kind::kError.
inline constexpr std::array<HeaderInfo, 256> kShapes = [] {
  std::array<HeaderInfo, 256> shapes;
  for (unsigned bits = 0; bits < shapes.size(); bits += kTypeMask + 1U) {
    const Kind number = number_kind(static_cast<uint8_t>(bits));
    if (number == Kind::kError) continue;
    const auto bytes = static_cast<uint8_t>(width(number));
    shapes[bits | kNumberType] = {number, number, bytes, true};
    shapes[bits | kTypedArrayType] = {Kind::kNumberArray, number, bytes};
    if (is_integer(number)) {
      shapes[bits | kObjectType] = {Kind::kIntegerKeyedObject, number, bytes};
    }
  }
  shapes[kNull] = {.kind = Kind::kNull, .fixed = true};
  shapes[kFalse] = {.kind = Kind::kFalse, .fixed = true};
  shapes[kTrue] = {.kind = Kind::kTrue, .fixed = true};
  shapes[kString] = {Kind::kText};
  shapes[kObject] = {Kind::kObject};
  shapes[kGenericArray] = {Kind::kArray};
  shapes[kBoolArray] = {Kind::kBitsLowFirst};
  shapes[kStringArray] = {Kind::kStringArray};
  shapes[kAlignedArray] = {Kind::kNumberArray};
  shapes[kVariant] = {Kind::kVariant};
  shapes[kMatrix] = {Kind::kMatrix};
  shapes[kComplex] = {Kind::kComplex};
  return shapes;
}();

// For each header byte, whether quick_width() gives the size of what follows.
inline constexpr std::array<bool, 256> kIsQuick = [] {
  std::array<bool, 256> table{};
  for (size_t header = 0; header < table.size(); ++header) {
    table[header] =
        kShapes[header].fixed &&
        kShapes[header].width == quick_width(static_cast<uint8_t>(header));
  }
  return table;
}();

// Returns the header of `type` whose upper five bits describe `number`. It is
// the reverse of number_kind().
constexpr uint8_t header_of(Kind number, uint8_t type) {
  unsigned bits = (is_integer(number) ? 1U : 0U) +
                  (is_between(number, Kind::kUint8, Kind::kUint128) ? 1U : 0U);
  bits = bits << kClassShift |
         (number == Kind::kBfloat16 ? 0 : log2_width(number)) << kWidthShift;
  return static_cast<uint8_t>(bits | type);
}

// Whether the header of this kind is followed by a SIZE that counts children.
constexpr bool is_counted(Kind kind) {
  return kind == Kind::kObject || kind == Kind::kIntegerKeyedObject ||
         kind == Kind::kArray || kind == Kind::kStringArray;
}

template <class Word>
[[nodiscard]] DOCPEEK_INLINE bool read_size_as(Reader& in, uint64_t& size) {
  Word word = 0;
  if (!in.read(word)) [[unlikely]] {
    return false;
  }
  size = uint64_t{word} >> kSizeShift;
  return true;
}

// Reads a SIZE, whose low two bits give its width. Returns false if it is cut
// short.
[[nodiscard]] DOCPEEK_INLINE bool read_size(Reader& in, uint64_t& size) {
  uint8_t first = 0;
  if (!in.peek(first)) [[unlikely]] {
    return false;
  }
  const unsigned log2_bytes = first & kSizeWidthMask;
  if (log2_bytes == 0) [[likely]] {
    return read_size_as<uint8_t>(in, size);
  }
  if (log2_bytes == 1) return read_size_as<uint16_t>(in, size);
  if (log2_bytes == 2) return read_size_as<uint32_t>(in, size);
  return read_size_as<uint64_t>(in, size);
}

// Reads a container's SIZE. Each child takes at least a byte, so a count above
// the bytes that remain is a fault.
DOCPEEK_INLINE Fault read_count(Reader& in, const char* start,
                                uint64_t& count) {
  if (!read_size(in, count)) [[unlikely]] {
    return {&kCutShort, start};
  }
  if (count > in.remaining()) [[unlikely]] {
    return {&kCountTooLarge, start};
  }
  return {};
}

// Skips a SIZE and that many bytes.
[[nodiscard]] DOCPEEK_INLINE bool skip_text(Reader& in) {
  uint64_t size = 0;
  return read_size(in, size) && in.skip(size);
}

// Reads a SIZE and that many bytes, of a value that began at `start`.
DOCPEEK_INLINE Node read_text(Cursor& cursor, const char* start,
                              Framing framing) {
  uint64_t size = 0;
  if (read_size(cursor.in, size)) [[likely]] {
    const char* const begin = cursor.in.pos();
    if (cursor.in.skip(size)) [[likely]] {
      return cursor.node(Kind::kText, kString, start, begin, cursor.in.pos(),
                         framing);
    }
  }
  return cursor.fail({&kCutShort, start});
}

// Reads the SIZE of a container whose header the cursor has just passed.
DOCPEEK_INLINE Node read_counted(Cursor& cursor, Kind kind, uint8_t header) {
  const char* const begin = cursor.in.pos();
  const char* const start = begin - 1;
  uint64_t count = 0;
  if (const Fault fault = read_count(cursor.in, start, count)) {
    return cursor.fail(fault);
  }
  return cursor.node(kind, header, start, begin, cursor.in.end(),
                     Framing::kOpenEnded);
}

// Whether the header is that of a simple value: a string, a null, a bool, or
// any number but a bfloat16.
DOCPEEK_INLINE bool is_simple(uint8_t header) {
  return header == kString || kIsQuick[header];
}

// Skips what follows the header of a simple value. If that is cut short, or the
// value is not simple, it returns false and may have moved.
[[nodiscard]] DOCPEEK_INLINE bool skip_simple_payload(uint8_t header,
                                                      Reader& in) {
  if (header == kString) return ABSL_PREDICT_TRUE(skip_text(in));
  // Branches, unlike a computed width, let the CPU start the next load before
  // the header has come. int64 and float64 share one branch, since a field is
  // often whole in one record and not in the next.
  if (header == header_of(Kind::kInt64, kNumberType) ||
      header == header_of(Kind::kFloat64, kNumberType)) {
    return in.skip(sizeof(int64_t));
  }
  if (header == kNull || header == kFalse || header == kTrue) return true;
  return ABSL_PREDICT_TRUE(kIsQuick[header] && in.skip(quick_width(header)));
}

// Skips a sound simple value, header included. Otherwise it returns false, and
// may have moved.
[[nodiscard]] DOCPEEK_INLINE bool skip_simple(Reader& in) {
  uint8_t header = 0;
  if (ABSL_PREDICT_FALSE(!in.read(header))) return false;
  return skip_simple_payload(header, in);
}

// Skips any value, without recursion.
Skipped skip_any(Reader in);
// Skips any value as skip_any() does, but is quicker for an object that has
// only simple values.
Skipped skip_flat_or_any(Reader in);

// Reads a packed array or an extension, or says why the header is neither.
// The cursor is at the header.
Node read_compound(Cursor cursor);

// Whether a value is an aligned array of real or complex numbers.
inline bool is_aligned_array(const Node& value) {
  return value.format() == Format::kBeve &&
         (value.tag() == kAlignedArray ||
          (value.kind() == Kind::kComplexArray &&
           (load<uint8_t>(value.start() + 1) & kTypeMask) == kAlignedComplex));
}

// A matrix or a variant is seen as an object whose keys are not in the buffer.
// Returns the key that has `members_left` members after it, placed at `offset`.
Node implied_key(Kind container, uint64_t members_left, size_t offset);
// Reads the first member's value, which has no header, of a matrix or a
// variant: the layout or the index.
Node read_implied_value(Cursor& cursor);
// How many members a matrix and a variant have when they are seen as objects.
inline constexpr uint64_t kMatrixMembers = 3;
inline constexpr uint64_t kVariantMembers = 2;

class Encoder;

// BEVE's framing. WireFormat in wire_format.h says what each member does.
struct Policy {
  using Encoder = beve::Encoder;

  static constexpr Format kFormat = Format::kBeve;
  static constexpr std::string_view kName = "beve";
  static constexpr bool kCounted = true;
  static constexpr bool kElementsHaveKeys = false;
  static constexpr bool kTagComesFirst = false;
  static constexpr uint8_t kTextTag = kString;
  static constexpr bool kHasTerminators = false;
  static constexpr bool kHasScopes = false;
  static constexpr bool kHasWrappers = true;
  static constexpr bool kHasScalarRoots = true;

  DOCPEEK_INLINE static void skip_separators(Reader& in) {
    while (in.skip_if(static_cast<char>(kDelimiter))) {
    }
  }

  DOCPEEK_INLINE static Node read_root(Cursor& cursor) {
    return read_tagged(cursor);
  }

  static Result<Header> peek(Cursor cursor);

  // Reads the SIZE that a counted container's contents begin with. A matrix and
  // a variant have a fixed number of members instead.
  DOCPEEK_INLINE static Cursor enter(const Node& container) {
    Cursor cursor = Cursor::inside(container, kFormat);
    if (container.kind() == Kind::kMatrix) {
      cursor.left = kMatrixMembers;
    } else if (container.kind() == Kind::kVariant) {
      cursor.left = kVariantMembers;
    } else if (!read_size(cursor.in, cursor.left)) [[unlikely]] {
      // The SIZE was readable when the node was made, so the buffer has changed
      // since. Claim one child, whose reading will report the damage.
      cursor.left = 1;
    }
    return cursor;
  }

  DOCPEEK_INLINE static bool advance(Cursor& cursor) {
    if (cursor.left == 0) return false;
    --cursor.left;
    return true;
  }

  DOCPEEK_INLINE static Node read_key(Cursor& cursor) {
    const char* const start = cursor.in.pos();
    if (cursor.kind == Kind::kObject) [[likely]] {
      return read_text(cursor, start, Framing::kUntagged);
    }
    if (cursor.kind != Kind::kIntegerKeyedObject) {
      return implied_key(cursor.kind, cursor.left,
                         cursor.origin.offset_of(start));
    }
    const HeaderInfo shape = kShapes[cursor.tag];
    if (!cursor.in.skip(shape.width)) return cursor.fail({&kCutShort, start});
    return cursor.node(shape.number, 0, start, start, cursor.in.pos(),
                       Framing::kUntagged);
  }

  DOCPEEK_INLINE static bool skip_key_if(Cursor& cursor,
                                         std::string_view text) {
    return text.size() <= UINT8_MAX >> kSizeShift &&
           cursor.in.skip_if(static_cast<uint8_t>(text.size() << kSizeShift),
                             text);
  }

  static Fault skip_index(Cursor& /*cursor*/) { return {}; }

  DOCPEEK_INLINE static Node read_value(Cursor& cursor) {
    if (has_header(cursor)) [[likely]] {
      return read_tagged(cursor);
    }
    if (cursor.kind == Kind::kStringArray) {
      return read_text(cursor, cursor.in.pos(), Framing::kUntagged);
    }
    Cursor copy = Cursor::over(cursor.in.copy(), cursor.origin, kFormat);
    copy.kind = cursor.kind;
    const Node value = read_implied_value(copy);
    cursor.in = copy.in.copy();
    return value;
  }

  static constexpr std::array kCommonKinds = {Kind::kText,   Kind::kInt64,
                                              Kind::kNull,   Kind::kFloat64,
                                              Kind::kObject, Kind::kInt32};

  template <Kind K>
  DOCPEEK_INLINE static bool read_if(Cursor& cursor, Node& value) {
    constexpr uint8_t kHeader = K == Kind::kText   ? kString
                                : K == Kind::kNull ? kNull
                                : K == Kind::kObject
                                    ? kObject
                                    : header_of(K, kNumberType);
    const char* const start = cursor.in.pos();
    Reader in = cursor.in;
    if (!has_header(cursor) || !in.skip_if(static_cast<char>(kHeader))) {
      return false;
    }
    if constexpr (K == Kind::kObject) {
      const char* const begin = in.pos();
      if (uint64_t count = 0; read_count(in, start, count)) [[unlikely]] {
        return false;
      }
      value =
          cursor.node(K, kHeader, start, begin, in.end(), Framing::kOpenEnded);
    } else {
      uint64_t size = kShapes[kHeader].width;
      const bool has_size = K != Kind::kText || read_size(in, size);
      const char* const begin = in.pos();
      if (!has_size || !in.skip(size)) [[unlikely]] {
        return false;
      }
      value = cursor.node(K, kHeader, start, begin, in.pos());
    }
    cursor.in = in;
    return true;
  }

  DOCPEEK_INLINE static Fault skip_value(Cursor& cursor) {
    if (!has_header(cursor)) [[unlikely]] {
      const Node value = read_value(cursor);
      return value.ok() ? Fault() : value.fault();
    }
    const char* const start = cursor.in.pos();
    if (ABSL_PREDICT_TRUE(skip_simple(cursor.in))) return {};
    return cursor.resume(skip_flat_or_any(Reader(start, cursor.in.end())));
  }

  DOCPEEK_INLINE static Skipped end_of(const Node& node) {
    if (node.open_ended()) return skip_any(Reader(node.start(), node.end));
    return Skipped::to(node.end);
  }

  static Result<Raw> raw(Node node);

 private:
  // Whether the value at the cursor has a header byte.
  DOCPEEK_INLINE static bool has_header(const Cursor& cursor) {
    if (ABSL_PREDICT_TRUE(cursor.kind == Kind::kObject)) return true;
    switch (cursor.kind) {
      case Kind::kStringArray:
        return false;
      case Kind::kMatrix:
        return cursor.left != kMatrixMembers - 1;
      case Kind::kVariant:
        return cursor.left != kVariantMembers - 1;
      default:
        return true;
    }
  }

  // Reads a value that begins with a header byte.
  DOCPEEK_INLINE static Node read_tagged(Cursor& cursor) {
    const Reader at_header = cursor.in;
    const char* const start = at_header.pos();
    uint8_t header = 0;
    if (!cursor.in.read(header)) return cursor.fail({&kNoValue, start});
    if (header == kString) return read_text(cursor, start, Framing::kWhole);
    if (header == kObject) return read_counted(cursor, Kind::kObject, kObject);

    const HeaderInfo shape = kShapes[header];
    const char* const begin = cursor.in.pos();
    if (shape.fixed) {
      if (!cursor.in.skip(shape.width)) return cursor.fail({&kCutShort, start});
      return cursor.node(shape.kind, header, start, begin, cursor.in.pos());
    }
    if (is_counted(shape.kind)) return read_counted(cursor, shape.kind, header);
    const Node value =
        read_compound(Cursor::over(at_header.copy(), cursor.origin, kFormat));
    if (value.ok() && !value.open_ended()) cursor.in.resume_at(value.end);
    return value;
  }
};

}  // namespace internal::beve

// Chooses BEVE as a template argument, as in View<Beve> and Records<Beve>. Its
// members are not API.
struct Beve : internal::beve::Policy {};
static_assert(internal::WireFormat<Beve>);

}  // namespace docpeek

#endif  // DOCPEEK_INTERNAL_FORMATS_BEVE_POLICY_H_
