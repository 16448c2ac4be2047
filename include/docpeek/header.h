// What the formats say about a value without decoding it. See peek() and
// View::raw().

#ifndef DOCPEEK_HEADER_H_
#define DOCPEEK_HEADER_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "docpeek/type.h"

namespace docpeek {

// The subtypes of a BEVE extension, with their numbers on the wire.
enum class BeveExtension : uint8_t {
  kDelimiter = 0,
  kVariant = 1,
  kMatrix = 2,
  kComplex = 3,
};

// What a value's header claims, as peek() returns it. The claims are not
// checked against the bytes that follow, so bound them before they size an
// allocation.
struct Header {
  uint8_t tag = 0;  // The type on the wire; see Raw::tag.
  Type type = Type::kNone;
  size_t header_size = 0;  // Bytes before the contents.
  // BEVE only: the number of members, of elements, or of bytes in a string.
  std::optional<uint64_t> count = std::nullopt;
  // The size of the whole value, header included. Empty where BEVE does not
  // store it: for objects, generic and string arrays, matrices and variants.
  std::optional<uint64_t> byte_size = std::nullopt;
  // BEVE only: which extension the value is, if it is one.
  std::optional<BeveExtension> extension = std::nullopt;
  // BEVE only: the index of a variant's alternative.
  std::optional<uint64_t> variant_index = std::nullopt;
};

// A value as it is on the wire, as View::raw() returns it: enough to write the
// value again. A Raw points into the buffer.
struct Raw {
  // The value's type. BSON: the type byte, 0x03 for a root. JSONB: the type, 0
  // to 12. BEVE: the header byte, or the one that an element of a typed array
  // would have.
  uint8_t tag = 0;
  // The value's bytes in the buffer. BSON: all that follows the key. JSONB: all
  // that follows the size. BEVE: all that follows the header byte.
  std::string_view payload;
};

}  // namespace docpeek

#endif  // DOCPEEK_HEADER_H_
