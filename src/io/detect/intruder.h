// Names the bytes that stand where a record should: a log line that went to the
// same file, a zeroed sector, or another file that was appended.

#ifndef DOCPEEK_SRC_IO_DETECT_INTRUDER_H_
#define DOCPEEK_SRC_IO_DETECT_INTRUDER_H_

#include <cstddef>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "src/io/bytes/window.h"

namespace docpeek::internal::io {

inline constexpr std::string_view kText = "text";
inline constexpr std::string_view kZeros = "zeros";

// How many bytes intruder_at() looks at.
inline constexpr size_t kIntruderSample = 16;

// Returns what `bytes` begin with, such as kText, kZeros or "gzip data", or
// nothing if they are of no known sort.
std::string_view intruder_at(std::string_view bytes);

// The error for an intruder at the start of the window, or OK if there is none.
// It consumes zeros in order to count them.
absl::Status describe_intruder(Window& window);

// Returns a suffix for an error at the byte `at` of a record, such as "; text
// stands at byte 40", if an intruder lies around that byte. `offset` is where
// `record` begins in the input.
std::string describe_intruder_inside(std::string_view record, size_t at,
                                     size_t offset);

// Whether the bytes hold a whole line of text, of at least `size` bytes.
bool has_line_of(size_t size, std::string_view bytes);

// Returns the size of the lines of text before an archive's magic number, if
// the bytes begin so, and otherwise 0.
size_t text_before_archive(std::string_view bytes);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_DETECT_INTRUDER_H_
