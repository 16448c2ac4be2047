// Checks a whole value, and tells where any damage lies.
//
//   docpeek::Result<void> valid = docpeek::validate(doc);
//   if (!valid) {
//     std::cerr << docpeek::path_at(doc, valid.error().offset).to_string()
//               << ": " << valid.error();
//   }
//
// Views are safe without validation. Validate to refuse a bad document before
// acting on any part of it, or to rely on its text being UTF-8.

#ifndef DOCPEEK_VALIDATE_H_
#define DOCPEEK_VALIDATE_H_

#include <cstddef>

#include "absl/status/status.h"
#include "docpeek/limits.h"
#include "docpeek/path.h"
#include "docpeek/result.h"
#include "docpeek/view.h"

namespace docpeek {

// Checks all of `value`. Returns the first error in framing, UTF-8, bools, the
// syntax of numbers and escapes, UUIDs, vectors, extensions or trailing bytes,
// or the first value past a limit.
//
// A value that passes gives no accessor and no JSON output an error about its
// bytes, except that a lone surrogate in JSONB cannot be decoded. Validation
// takes one pass and under 64 KiB of stack, and allocates nothing.
Result<void> validate(const AnyView& value, const Limits& limits = {});

// Checks all that validate() does, except that text need not be UTF-8. It suits
// a value that is going to be written with InvalidUtf8::kReplace.
Result<void> validate_except_utf8(const AnyView& value,
                                  const Limits& limits = {});

// Returns the path from `root` to the innermost value that holds the byte at
// `offset`, counted as Error::offset is. A key belongs to its value. If damage
// comes before that byte, the path leads to the damage. The time is linear in
// the bytes before `offset`.
Path path_at(AnyView root, size_t offset);

// Returns error.status() for an error in `root`, with the path to the error in
// front of the message.
absl::Status status_with_path(AnyView root, const Error& error);

}  // namespace docpeek

#endif  // DOCPEEK_VALIDATE_H_
