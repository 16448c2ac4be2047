// The framing of SQLite's JSONB: where its keys and values begin and end.
// wire.h has the byte layout.

#ifndef DOCPEEK_INTERNAL_FORMATS_JSONB_POLICY_H_
#define DOCPEEK_INTERNAL_FORMATS_JSONB_POLICY_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "docpeek/format.h"
#include "docpeek/header.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/formats/jsonb/wire.h"
#include "docpeek/internal/wire/wire_format.h"
#include "docpeek/result.h"

namespace docpeek {
namespace internal::jsonb {

// The Kind of each JSONB type. A reserved type has Kind::kError.
inline constexpr std::array<Kind, kTypeMask + 1> kKinds = [] {
  std::array<Kind, kTypeMask + 1> kinds{};
  kinds[kNull] = Kind::kNull;
  kinds[kTrue] = Kind::kTrue;
  kinds[kFalse] = Kind::kFalse;
  kinds[kInt] = Kind::kIntegerText;
  kinds[kInt5] = Kind::kHexText;
  kinds[kFloat] = Kind::kFloatText;
  kinds[kFloat5] = Kind::kFloat5Text;
  kinds[kText] = Kind::kBareText;
  kinds[kTextJ] = Kind::kJsonText;
  kinds[kText5] = Kind::kJson5Text;
  kinds[kTextRaw] = Kind::kText;
  kinds[kArray] = Kind::kArray;
  kinds[kObject] = Kind::kObject;
  return kinds;
}();

// Returns the lowest type that has this kind.
consteval uint8_t first_type_of(Kind kind) {
  uint8_t type = 0;
  while (kKinds[type] != kind) ++type;
  return type;
}

// Reads a value's type and the size of its payload. Returns false if the header
// is cut short.
[[nodiscard]] DOCPEEK_INLINE bool read_header(Reader& in, uint8_t& type,
                                              uint64_t& size) {
  uint8_t first = 0;
  if (!in.read(first)) [[unlikely]] {
    return false;
  }
  type = first & kTypeMask;
  size = first >> kSizeShift;
  if (size < kOneSizeByte) [[likely]] {
    return true;
  }
  if (size == kOneSizeByte) [[likely]] {
    return in.read_big_endian(1, size);
  }
  return in.read_big_endian(size_t{1} << (size - kOneSizeByte), size);
}

// Moves past a value, and tells its type and where its payload began. `overrun`
// is the cause to report if the value does not fit what is left.
DOCPEEK_INLINE Fault frame(Reader& in, const Cause& overrun, uint8_t& type,
                           const char*& payload) {
  const char* const start = in.pos();
  uint64_t size = 0;
  const bool has_header = read_header(in, type, size);
  if (type > kObject) [[unlikely]] {
    return {&kReservedType, start};
  }
  payload = in.pos();
  if (!has_header || !in.skip(size)) [[unlikely]] {
    return {&overrun, start};
  }
  return {};
}

DOCPEEK_INLINE Node read(Cursor& cursor, const Cause& overrun) {
  const char* const start = cursor.in.pos();
  uint8_t type = 0;
  const char* payload = nullptr;
  if (const Fault fault = frame(cursor.in, overrun, type, payload)) {
    return cursor.fail(fault);
  }
  return cursor.node(kKinds[type], type, start, payload, cursor.in.pos());
}

class Encoder;

// JSONB's framing. WireFormat in wire_format.h says what each member does.
struct Policy {
  using Encoder = jsonb::Encoder;

  static constexpr Format kFormat = Format::kJsonb;
  static constexpr std::string_view kName = "jsonb";
  static constexpr bool kCounted = false;
  static constexpr bool kElementsHaveKeys = false;
  static constexpr bool kTagComesFirst = false;
  static constexpr uint8_t kTextTag = kText;
  static constexpr bool kHasTerminators = false;
  static constexpr bool kHasScopes = false;
  static constexpr bool kHasWrappers = true;
  static constexpr bool kHasScalarRoots = true;

  static void skip_separators(Reader& /*in*/) {}

  DOCPEEK_INLINE static Node read_root(Cursor& cursor) {
    return read(cursor, kCutShort);
  }

  static Result<Header> peek(Cursor cursor);

  DOCPEEK_INLINE static Cursor enter(const Node& container) {
    return Cursor::inside(container, kFormat);
  }

  DOCPEEK_INLINE static bool advance(Cursor& cursor) {
    return !cursor.in.empty();
  }

  DOCPEEK_INLINE static Node read_key(Cursor& cursor) {
    Node key = read(cursor, kOverrun);
    if (key.tag() == kText) [[likely]] {
      // The key has this kind already. Setting it again makes it a constant, so
      // the compiler can drop the caller's tests of it.
      key.set_kind(Kind::kBareText);
      return key;
    }
    if (!key.ok() || is_string(key.kind())) return key;
    return cursor.fail({&kKeyNotText, key.start()});
  }

  DOCPEEK_INLINE static bool skip_key_if(Cursor& cursor,
                                         std::string_view text) {
    if (text.size() < kOneSizeByte) {
      return cursor.in.skip_if(
          static_cast<uint8_t>(text.size() << kSizeShift | kText), text);
    }
    Reader ahead = cursor.in;
    if (text.size() > UINT8_MAX ||
        !ahead.skip_if(static_cast<char>(kOneSizeByte << kSizeShift | kText)) ||
        !ahead.skip_if(static_cast<uint8_t>(text.size()), text)) {
      return false;
    }
    cursor.in = ahead;
    return true;
  }

  static Fault skip_index(Cursor& /*cursor*/) { return {}; }

  DOCPEEK_INLINE static Node read_value(Cursor& cursor) {
    return read(cursor, kOverrun);
  }

  static constexpr std::array kCommonKinds = {Kind::kBareText,
                                              Kind::kIntegerText, Kind::kNull,
                                              Kind::kFloatText, Kind::kObject};

  template <Kind K>
  DOCPEEK_INLINE static bool read_if(Cursor& cursor, Node& value) {
    constexpr uint8_t kType = first_type_of(K);
    Reader in = cursor.in;
    uint8_t type = 0;
    uint64_t size = 0;
    if (!in.peek(type) || (type & kTypeMask) != kType) return false;
    const bool has_header = read_header(in, type, size);
    const char* const payload = in.pos();
    if (!has_header || !in.skip(size)) [[unlikely]] {
      return false;
    }
    value = cursor.node(K, kType, cursor.in.pos(), payload, in.pos());
    cursor.in = in;
    return true;
  }

  DOCPEEK_INLINE static Fault skip_value(Cursor& cursor) {
    uint8_t type = 0;
    const char* payload = nullptr;
    return frame(cursor.in, kOverrun, type, payload);
  }

  static Skipped end_of(const Node& node) { return Skipped::to(node.end); }

  static Result<Raw> raw(const Node& node) {
    return Raw{node.tag(), node.bytes()};
  }
};

}  // namespace internal::jsonb

// Chooses SQLite's JSONB as a template argument, as in View<Jsonb> and
// Records<Jsonb>. Its members are not API.
struct Jsonb : internal::jsonb::Policy {};
static_assert(internal::WireFormat<Jsonb>);

}  // namespace docpeek

#endif  // DOCPEEK_INTERNAL_FORMATS_JSONB_POLICY_H_
