// BSON 1.1 on the wire. Numbers are little-endian.
//
//   document   int32 size | element... | 00      size counts all of this
//   element    type | key | 00 | value
//   string     int32 n | n bytes, the last 00
//   binary     int32 n | subtype | n bytes
//   regex      pattern | 00 | options | 00
//   dbpointer  string | 12 bytes
//   code with scope   int32 size | string | document
//
// An array is a document whose keys are ignored.

#ifndef DOCPEEK_INTERNAL_FORMATS_BSON_WIRE_H_
#define DOCPEEK_INTERNAL_FORMATS_BSON_WIRE_H_

#include <cstddef>
#include <cstdint>

#include "docpeek/error.h"
#include "docpeek/internal/base/fault.h"

namespace docpeek::internal::bson {

inline constexpr uint8_t kDouble = 0x01;
inline constexpr uint8_t kString = 0x02;
inline constexpr uint8_t kDocument = 0x03;
inline constexpr uint8_t kArray = 0x04;
inline constexpr uint8_t kBinary = 0x05;
inline constexpr uint8_t kUndefined = 0x06;
inline constexpr uint8_t kObjectId = 0x07;
inline constexpr uint8_t kBool = 0x08;
inline constexpr uint8_t kDateTime = 0x09;
inline constexpr uint8_t kNull = 0x0A;
inline constexpr uint8_t kRegex = 0x0B;
inline constexpr uint8_t kDbPointer = 0x0C;
inline constexpr uint8_t kCode = 0x0D;
inline constexpr uint8_t kSymbol = 0x0E;
inline constexpr uint8_t kCodeWithScope = 0x0F;
inline constexpr uint8_t kInt32 = 0x10;
inline constexpr uint8_t kTimestamp = 0x11;
inline constexpr uint8_t kInt64 = 0x12;
inline constexpr uint8_t kDecimal128 = 0x13;
inline constexpr uint8_t kMaxKey = 0x7F;
inline constexpr uint8_t kMinKey = 0xFF;

// Binary subtypes with a layout of their own.
inline constexpr uint8_t kOldBinary = 0x02;   // int32 n - 4 | bytes
inline constexpr uint8_t kLegacyUuid = 0x03;  // 16 bytes, in a UuidOrder
inline constexpr uint8_t kUuid = 0x04;        // 16 bytes
inline constexpr uint8_t kColumn = 0x07;      // see src/column/column_decoder.h
inline constexpr uint8_t kVector = 0x09;      // dtype | unused bits | data

inline constexpr uint8_t kVectorInt8 = 0x03;
inline constexpr uint8_t kVectorBits = 0x10;
inline constexpr uint8_t kVectorFloat32 = 0x27;

inline constexpr size_t kLengthSize = sizeof(int32_t);
inline constexpr size_t kObjectIdSize = 12;
inline constexpr int32_t kEmptyDocumentSize = 5;

// clang-format off
inline constexpr Cause kCutShort{ErrorCode::kTruncated, "the buffer ends inside this document"};
inline constexpr Cause kUnknownType{ErrorCode::kMalformed, "unknown BSON type"};
inline constexpr Cause kBadKey{ErrorCode::kMalformed, "the key runs past the end of its document"};
inline constexpr Cause kOverrun{ErrorCode::kMalformed, "the value runs past the end of its document"};
inline constexpr Cause kBadString{ErrorCode::kMalformed, "the string's length does not lead to its terminator"};
inline constexpr Cause kBadDocument{ErrorCode::kMalformed, "the document's length does not lead to its terminator"};
inline constexpr Cause kBadBool{ErrorCode::kMalformed, "a bool must be 0 or 1"};
inline constexpr Cause kBadOldBinary{ErrorCode::kMalformed, "the two lengths of binary subtype 2 disagree"};
inline constexpr Cause kBadScope{ErrorCode::kMalformed, "code and scope do not add up to their stated length"};
inline constexpr Cause kBadUuid{ErrorCode::kMalformed, "a UUID must have 16 bytes"};
inline constexpr Cause kBadVector{ErrorCode::kMalformed, "the vector's element type, padding and length disagree"};
// clang-format on

}  // namespace docpeek::internal::bson

#endif  // DOCPEEK_INTERNAL_FORMATS_BSON_WIRE_H_
