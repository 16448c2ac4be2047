// SQLite's JSONB on the wire.
//
//   value    size code << 4 | type, then 0 to 8 size bytes, then the payload
//   array    payload: value...
//   object   payload: key value..., where a key is a value of a text type
//
// Size codes 0 to 11 are the payload's size. 12 to 15 say that it follows in 1,
// 2, 4 or 8 big-endian bytes, which may be more than it needs. Numbers and
// strings are text, as JSON or JSON5 spelled them.

#ifndef DOCPEEK_INTERNAL_FORMATS_JSONB_WIRE_H_
#define DOCPEEK_INTERNAL_FORMATS_JSONB_WIRE_H_

#include <cstdint>

#include "docpeek/error.h"
#include "docpeek/internal/base/fault.h"

namespace docpeek::internal::jsonb {

inline constexpr uint8_t kNull = 0;
inline constexpr uint8_t kTrue = 1;
inline constexpr uint8_t kFalse = 2;
inline constexpr uint8_t kInt = 3;
inline constexpr uint8_t kInt5 = 4;
inline constexpr uint8_t kFloat = 5;
inline constexpr uint8_t kFloat5 = 6;
inline constexpr uint8_t kText = 7;
inline constexpr uint8_t kTextJ = 8;
inline constexpr uint8_t kText5 = 9;
inline constexpr uint8_t kTextRaw = 10;
inline constexpr uint8_t kArray = 11;
inline constexpr uint8_t kObject = 12;

inline constexpr uint8_t kTypeMask = 0x0F;
inline constexpr unsigned kSizeShift = 4;
// The first size code that is not itself a size: one size byte follows.
inline constexpr unsigned kOneSizeByte = 12;

// clang-format off
inline constexpr Cause kCutShort{ErrorCode::kTruncated, "the buffer ends inside this value"};
inline constexpr Cause kOverrun{ErrorCode::kMalformed, "the value runs past the end of its container"};
inline constexpr Cause kReservedType{ErrorCode::kMalformed, "reserved JSONB type"};
inline constexpr Cause kKeyNotText{ErrorCode::kMalformed, "a key must be text"};
inline constexpr Cause kImpossibleSize{ErrorCode::kMalformed, "the value's size exceeds 64 bits"};
// clang-format on

}  // namespace docpeek::internal::jsonb

#endif  // DOCPEEK_INTERNAL_FORMATS_JSONB_WIRE_H_
