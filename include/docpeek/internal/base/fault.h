// Errors as the readers pass them around. There are three words for them:
//
//   Cause   what can go wrong: a constant, with a code and a reason
//   Fault   a cause at an address: two words, returned in registers
//   Error   a cause at an offset, which is what the API returns

#ifndef DOCPEEK_INTERNAL_BASE_FAULT_H_
#define DOCPEEK_INTERNAL_BASE_FAULT_H_

#include <cstddef>

#include "docpeek/error.h"
#include "docpeek/internal/base/attributes.h"

namespace docpeek::internal {

// A thing that can go wrong, as a constant. Each format lists its own causes in
// its wire.h.
struct Cause {
  ErrorCode code;
  const char* reason;
  OptionId option = OptionId::kNone;  // The option that would help.

  Error at(size_t offset) const { return {code, offset, reason, option}; }
};

constexpr Cause malformed(const char* reason,
                          OptionId option = OptionId::kNone) {
  return {ErrorCode::kMalformed, reason, option};
}

// A cause and the byte to blame. A Fault converts to true if something went
// wrong:
//
//   if (const Fault fault = F::skip_value(cursor)) return fault;
struct [[nodiscard]] Fault {
  const Cause* cause = nullptr;
  const char* at = nullptr;

  // Without the hint, GCC guesses that a pointer is not null, and
  // treats the path with no fault as cold.
  DOCPEEK_INLINE explicit operator bool() const {
    return DOCPEEK_UNLIKELY(cause != nullptr);
  }
};

// The outcome of a skip done out of line: the position after the value, or a
// fault.
struct [[nodiscard]] Skipped {
  const Cause* cause;
  const char* at;

  static Skipped to(const char* next) { return {nullptr, next}; }
  static Skipped failed(Fault fault) { return {fault.cause, fault.at}; }
  Fault fault() const { return {cause, at}; }
};

// clang-format off
inline constexpr Cause kNoSuchKey{ErrorCode::kNotFound, "the object has no such key"};
inline constexpr Cause kNoSuchIndex{ErrorCode::kNotFound, "the array has no such index"};
inline constexpr Cause kEmptyView{ErrorCode::kNotFound, "the view was made from nothing"};
inline constexpr Cause kIsNull{ErrorCode::kNull, "the value is null"};
inline constexpr Cause kNotObject{ErrorCode::kWrongType, "expected an object"};
inline constexpr Cause kNotArray{ErrorCode::kWrongType, "expected an array"};
inline constexpr Cause kNotSized{ErrorCode::kWrongType, "expected a container, text or binary"};
inline constexpr Cause kHasNoBytes{ErrorCode::kNoBytes, "the value is implied by its container"};
inline constexpr Cause kIsNoDocument{ErrorCode::kNoBytes, "the value's bytes are no document by themselves"};
inline constexpr Cause kNoValue{ErrorCode::kTruncated, "the buffer ends where a value should begin"};
inline constexpr Cause kTrailing{ErrorCode::kTrailingBytes, "more follows the document; read a sequence with Records"};
inline constexpr Cause kTooDeep{ErrorCode::kTooDeep, "containers nest deeper than max_depth, which is at most 1024"};
// clang-format on

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_BASE_FAULT_H_
