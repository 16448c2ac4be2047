// Builds a status from parts, and keeps them as data beside its message: the
// hints, the byte to blame, and whether memory ran out. Making a new status
// from message() would lose these and any Stop; the functions here keep them.

#ifndef DOCPEEK_INTERNAL_BASE_COMPOSE_STATUS_H_
#define DOCPEEK_INTERNAL_BASE_COMPOSE_STATUS_H_

#include <cstdint>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/error.h"
#include "docpeek/hint.h"

namespace docpeek::internal {

// Attaches the hint, and appends its default wording to the message. A hint
// with no option changes nothing.
absl::Status with_hint(absl::Status status, const Hint& hint);

// Puts "prefix: " in front of the message, unless the prefix is empty or the
// status is no error.
absl::Status with_prefix(std::string_view prefix, const absl::Status& status);

// Appends to the message of an error.
absl::Status with_suffix(const absl::Status& error, std::string_view suffix);

// Returns a status with the message "first; second", the code of `first`, the
// hints of both, and the offset of the first that has one.
absl::Status join(const absl::Status& first, const absl::Status& second);

// Attaches the offset that error_offset() returns. The message should name that
// byte already.
absl::Status with_offset(absl::Status error, uint64_t offset);

// Returns Error::status() with the error's offset attached.
absl::Status status_with_offset(const Error& error);

// Returns kDataLoss with the message `before`, " at byte N", `after`, and
// with the offset attached.
absl::Status data_loss_at(std::string_view before, uint64_t offset,
                          std::string_view after = "");

// Returns kResourceExhausted, marked for is_out_of_memory().
absl::Status out_of_memory_error(std::string_view message);

// Like absl::ErrnoToStatus(), but serves errno_of() and is_out_of_memory().
absl::Status errno_error(int number, std::string_view what);

// The status of an error in data that the caller has supplied, which is a bad
// argument and not a loss. Its message is the reason alone, with no offset.
absl::Status argument_error(const Error& error);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_BASE_COMPOSE_STATUS_H_
