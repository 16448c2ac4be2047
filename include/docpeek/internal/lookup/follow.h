// Follows a Path, with no memory of earlier records.

#ifndef DOCPEEK_INTERNAL_LOOKUP_FOLLOW_H_
#define DOCPEEK_INTERNAL_LOOKUP_FOLLOW_H_

#include <span>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/error.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/path.h"

namespace docpeek::internal {

// Returns the value that `steps` lead to from `start`, or an error node.
// `start` may be of any format; one dispatch serves all the steps.
Node follow(const Node& start, std::span<const Path::Step> steps);

// Does what follow() does, for the text of a path. Text that is no path gives
// kBadPath at `start`, whatever the data is, unless `start` is an error.
Node follow_text(const Node& start, std::string_view path);

// Returns the member of `object` that has the name of `key`, which is the node
// of a Key.
Node follow_key(const Node& object, const Node& key);

// Returns the status of `error`, which arose at the path, with the path in
// front of its message.
absl::Status status_at(const Path& path, const Error& error);
absl::Status status_at(std::string_view path, const Error& error);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_LOOKUP_FOLLOW_H_
