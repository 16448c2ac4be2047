// The message of a status as a list of parts: pieces of text, and the hints
// between them. A status with hints keeps the list in a payload, so that its
// message can be written again with other words for the hints.

#ifndef DOCPEEK_SRC_CORE_MESSAGE_PARTS_H_
#define DOCPEEK_SRC_CORE_MESSAGE_PARTS_H_

#include <string>
#include <variant>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "docpeek/hint.h"

namespace docpeek::internal {

using MessagePart = std::variant<std::string, Hint>;
using MessageParts = std::vector<MessagePart>;

// Returns the parts in the payload of `status`. Most statuses have none.
MessageParts stored_parts(const absl::Status& status);

// Returns parts that make up the message of `status`. A message without hints
// is one piece of text.
MessageParts parts_of(const absl::Status& status);

// Writes the parts one after another, with `word(hint)` for each hint.
std::string render(const MessageParts& parts,
                   absl::FunctionRef<std::string(const Hint&)> word);

// Returns `error` with the message that `parts` make up in their default
// wording. It keeps its code and its other payloads.
absl::Status with_parts(const absl::Status& error, const MessageParts& parts);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_MESSAGE_PARTS_H_
