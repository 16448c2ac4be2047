// BEVE, versions 1 and 2, on the wire. Numbers are little-endian.
//
//   header   bits 0-2 type | bits 3-4 float, signed, unsigned | bits 5-7 width
//   SIZE     count << 2 | n, in 2^n bytes
//
//   number         header | data
//   string         02 | SIZE | bytes
//   object         header | SIZE | (key value)...     a key has no header
//   generic array  05 | SIZE | value...
//   typed array    header | SIZE | packed numbers
//   bool array     1C | SIZE | bits, lowest first
//   string array   3C | SIZE | (SIZE bytes)...
//   aligned array  5C | typed-array header | SIZE | n | n bytes | numbers
//   variant        0E | SIZE as the index | value
//   matrix         16 | layout | extents | data       both are arrays
//   complex        1E | header | SIZE if an array | pairs of numbers
//   aligned complex array   1E | header | an aligned array of the pairs
//
// A SIZE counts children, so the end of an object, a generic or string array or
// a variant is known only after walking it. Unused header bits must be zero.

#ifndef DOCPEEK_INTERNAL_FORMATS_BEVE_WIRE_H_
#define DOCPEEK_INTERNAL_FORMATS_BEVE_WIRE_H_

#include <cstdint>

#include "docpeek/error.h"
#include "docpeek/internal/base/fault.h"

namespace docpeek::internal::beve {

// Types, in the low bits of a header.
inline constexpr uint8_t kTypeMask = 0x07;
inline constexpr uint8_t kNumberType = 1;
inline constexpr uint8_t kObjectType = 3;
inline constexpr uint8_t kTypedArrayType = 4;
inline constexpr uint8_t kExtensionType = 6;

// Where a header's class (float, signed or unsigned) begins, and also an
// extension's subtype.
inline constexpr unsigned kClassShift = 3;
inline constexpr unsigned kWidthShift = 5;

// Whole headers.
inline constexpr uint8_t kNull = 0x00;
inline constexpr uint8_t kFalse = 0x08;
inline constexpr uint8_t kTrue = 0x18;
inline constexpr uint8_t kString = 0x02;
inline constexpr uint8_t kObject = 0x03;  // With string keys.
inline constexpr uint8_t kGenericArray = 0x05;
inline constexpr uint8_t kBoolArray = 0x1C;
inline constexpr uint8_t kStringArray = 0x3C;
inline constexpr uint8_t kAlignedArray = 0x5C;
inline constexpr uint8_t kDelimiter = 0x06;
inline constexpr uint8_t kVariant = 0x0E;
inline constexpr uint8_t kMatrix = 0x16;
inline constexpr uint8_t kComplex = 0x1E;

// The type bits of a complex value's second header.
inline constexpr uint8_t kOneComplex = 0;
inline constexpr uint8_t kManyComplex = 1;
inline constexpr uint8_t kAlignedComplex = 2;

inline constexpr uint8_t kLayoutRight = 0;
inline constexpr uint8_t kLayoutLeft = 1;

inline constexpr unsigned kSizeShift = 2;
inline constexpr uint8_t kSizeWidthMask = 0x03;

// clang-format off
inline constexpr Cause kCutShort{ErrorCode::kTruncated, "the buffer ends inside this value"};
inline constexpr Cause kCountTooLarge{ErrorCode::kTruncated, "the count exceeds the bytes that remain"};
inline constexpr Cause kImpossibleCount{ErrorCode::kMalformed, "the array's size in bytes exceeds 63 bits"};
inline constexpr Cause kUnknownHeader{ErrorCode::kMalformed, "unknown BEVE header"};
inline constexpr Cause kStrayDelimiter{ErrorCode::kMalformed, "a delimiter inside a value"};
inline constexpr Cause kBadAligned{ErrorCode::kMalformed, "an aligned array must hold numbers"};
inline constexpr Cause kBadComplex{ErrorCode::kMalformed, "unknown kind of complex value"};
inline constexpr Cause kBadAlignedComplex{ErrorCode::kMalformed, "an aligned complex array must hold an aligned array of pairs of its type"};
inline constexpr Cause kBadLayout{ErrorCode::kMalformed, "a matrix's layout must be 0 or 1"};
inline constexpr Cause kBadExtents{ErrorCode::kMalformed, "a matrix's extents must be a typed array of integers, none negative"};
inline constexpr Cause kBadMatrixData{ErrorCode::kMalformed, "a matrix's data must be a typed array of numbers"};
inline constexpr Cause kBadMatrixSize{ErrorCode::kMalformed, "the matrix's extents do not match its data"};
// clang-format on

}  // namespace docpeek::internal::beve

#endif  // DOCPEEK_INTERNAL_FORMATS_BEVE_WIRE_H_
