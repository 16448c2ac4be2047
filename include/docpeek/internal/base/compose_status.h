// Builds the message of a status from pieces. Making a new status from
// message() would lose its hints and its Stop; these functions keep them.

#ifndef DOCPEEK_INTERNAL_BASE_COMPOSE_STATUS_H_
#define DOCPEEK_INTERNAL_BASE_COMPOSE_STATUS_H_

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

// Returns a status with the message "first; second", the code of `first`, and
// the hints of both.
absl::Status join(const absl::Status& first, const absl::Status& second);

// The status of an error in data that the caller has supplied, which is a bad
// argument and not a loss. Its message is the reason alone, with no offset.
absl::Status argument_error(const Error& error);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_BASE_COMPOSE_STATUS_H_
