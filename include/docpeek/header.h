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

// The claims of a header. They are not checked against the bytes that follow,
// so bound them before they size an allocation.
struct Header {
  uint8_t tag = 0;  // As in Raw.
  Type type = Type::kNone;
  size_t header_size = 0;  // Bytes before the contents.
  // BEVE: the members, the elements, or the bytes of a string.
  std::optional<uint64_t> count = std::nullopt;
  // The whole value, header included. BEVE does not store it for objects,
  // generic and string arrays, matrices and variants.
  std::optional<uint64_t> byte_size = std::nullopt;
  std::optional<BeveExtension> extension = std::nullopt;
  std::optional<uint64_t> variant_index = std::nullopt;
};

// A value as it is on the wire: enough to write it again.
struct Raw {
  // BSON: the type byte, 0x03 for a root. JSONB: the type, 0 to 12. BEVE: the
  // header byte, or the one that an element of a typed array would have.
  uint8_t tag = 0;
  // BSON: all that follows the key. JSONB: all that follows the size. BEVE: all
  // that follows the header byte. It points into the buffer.
  std::string_view payload;
};

}  // namespace docpeek

#endif  // DOCPEEK_HEADER_H_
