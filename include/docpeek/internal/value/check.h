// What makes a scalar sound, beyond the framing that reading it has checked.

#ifndef DOCPEEK_INTERNAL_VALUE_CHECK_H_
#define DOCPEEK_INTERNAL_VALUE_CHECK_H_

#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/wire/node.h"

namespace docpeek::internal {

// clang-format off
inline constexpr Cause kStringTooLarge{ErrorCode::kTooLarge, "the key, string or binary value exceeds max_string_size"};
inline constexpr Cause kContainerTooLarge{ErrorCode::kTooLarge, "the container exceeds max_container_size"};
inline constexpr Cause kRecordTooLarge{ErrorCode::kTooLarge, "the record exceeds max_record_size"};
// clang-format on

// Returns the first fault in a scalar's UTF-8, escapes or number syntax, or in
// the layout of a UUID or a vector. For code with a scope it checks only the
// code, and leaves the scope to the caller.
Fault check_scalar(Node value);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_VALUE_CHECK_H_
