// Arrays of elements of one width, which need no format to be read: BEVE's
// typed arrays and complex numbers, and BSON's vectors.

#ifndef DOCPEEK_INTERNAL_WIRE_PACKED_H_
#define DOCPEEK_INTERNAL_WIRE_PACKED_H_

#include <cstdint>

#include "absl/base/macros.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/wire/wire_format.h"

namespace docpeek::internal {

// A cursor in a packed array keeps `in` on the whole contents, and moves only
// by counting `left` down.

// Returns log2 of the bytes in one element of an array of numbers or complex
// numbers.
DOCPEEK_INLINE unsigned log2_stride(const Cursor& array) {
  return log2_width(static_cast<Kind>(array.detail)) +
         (array.kind == Kind::kComplexArray ? 1 : 0);
}

// Returns how many elements the whole array has, wherever the cursor is.
DOCPEEK_INLINE uint64_t packed_size(const Cursor& array) {
  const uint64_t bytes = array.in.remaining();
  return is_bits(array.kind) ? bytes * 8 - array.detail
                             : bytes >> log2_stride(array);
}

DOCPEEK_INLINE Cursor enter_packed(const Node& array) {
  ABSL_ASSERT(is_packed(array.kind()));
  Cursor cursor = Cursor::inside(array, array.format());
  cursor.left = packed_size(cursor);
  return cursor;
}

// Returns the element at `index`, which must be below packed_size().
DOCPEEK_INLINE Node packed_element(const Cursor& array, uint64_t index) {
  ABSL_ASSERT(index < packed_size(array));
  if (is_bits(array.kind)) {
    const char* const byte = array.in.pos() + index / 8;
    Node bit =
        array.node(Kind::kFalse, 0, byte, byte, byte + 1, Framing::kImplied);
    const uint64_t shift =
        array.kind == Kind::kBitsLowFirst ? index % 8 : 7 - index % 8;
    if ((bit.load<uint8_t>() >> shift & 1) != 0) bit.set_kind(Kind::kTrue);
    return bit;
  }
  const unsigned shift = log2_stride(array);
  const char* const begin = array.in.pos() + (index << shift);
  const char* const end = begin + (uint64_t{1} << shift);
  if (array.kind != Kind::kComplexArray) {
    return array.node(static_cast<Kind>(array.detail), 0, begin, begin, end,
                      Framing::kUntagged);
  }
  Node pair =
      array.node(Kind::kComplex, 0, begin, begin, end, Framing::kImplied);
  pair.set_detail(array.detail);
  return pair;
}

// Reads the next element, or returns false after the last.
DOCPEEK_INLINE bool next_packed(Cursor& array, Node& element) {
  if (array.left == 0) return false;
  element = packed_element(array, packed_size(array) - array.left--);
  return true;
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_WIRE_PACKED_H_
