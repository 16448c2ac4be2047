// What went wrong, and at which byte.
//
//   docpeek::Error error = doc["user"]["age"].get<uint8_t>().error();
//   if (error.code == docpeek::ErrorCode::kOutOfRange) std::cerr << error;
//   // out of range at byte 21: the number does not fit the type

#ifndef DOCPEEK_ERROR_H_
#define DOCPEEK_ERROR_H_

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <string>
#include <string_view>

#include "absl/status/status.h"

namespace docpeek {

enum class ErrorCode : uint8_t {
  kOk,

  // The bytes may be sound, but do not hold what was asked for.
  kNotFound,       // No such key or index.
  kNull,           // The value is null.
  kWrongType,      // The value is of another type.
  kOutOfRange,     // The number does not fit the type, or is not whole.
  kNeedsDecoding,  // The text holds escapes, so it has no view.
  kMisaligned,     // The array cannot be a span; use UnalignedSpan.
  kNoBytes,        // The value is implied, and has no encoding of its own.

  // The bytes are damaged.
  kTruncated,      // The buffer ends inside a value.
  kMalformed,      // The bytes break a rule of the format.
  kTrailingBytes,  // More follows the document; use Records.
  kInvalidUtf8,

  // A limit is exceeded, and the reason names it.
  kTooDeep,
  kTooLarge,
};

// "not found", "truncated" and so on.
std::string_view to_string(ErrorCode code);
std::ostream& operator<<(std::ostream& out, ErrorCode code);

// Trivially copyable. Only message() and status() allocate.
struct Error {
  ErrorCode code = ErrorCode::kOk;
  // From the start of the buffer that the outermost view was made from.
  size_t offset = 0;
  // The cause in words, for people. It has static storage.
  const char* reason = "";

  bool ok() const { return code == ErrorCode::kOk; }

  // Whether a lookup simply has no answer: a key or index is missing, or the
  // path runs into a null or another value without such children.
  bool is_absent() const {
    return code == ErrorCode::kNotFound || code == ErrorCode::kNull ||
           code == ErrorCode::kWrongType;
  }

  // "malformed at byte 7: a bool must be 0 or 1".
  std::string message() const;

  // The message with the nearest code. Damage is kDataLoss.
  absl::Status status() const;

  friend bool operator==(const Error& a, const Error& b) {
    return a.code == b.code && a.offset == b.offset;
  }
};

std::ostream& operator<<(std::ostream& out, const Error& error);

}  // namespace docpeek

#endif  // DOCPEEK_ERROR_H_
