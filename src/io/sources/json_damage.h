// Finds where a damaged JSON record ends, so that it neither takes sound
// records with it nor falls into pieces that pass for records.
//
// Each function returns nullopt if it needs more text, which it never does with
// `is_all`. `text` begins with the record.

#ifndef DOCPEEK_SRC_IO_SOURCES_JSON_DAMAGE_H_
#define DOCPEEK_SRC_IO_SOURCES_JSON_DAMAGE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "src/io/sources/json_extent.h"

namespace docpeek::internal::io {

// Returns the size of the lines that look like one record: the first, which is
// indented by `indent`, and those that continue it. In JSON Lines none does. In
// pretty text, all do that are indented further, and the closing bracket.
std::optional<size_t> extent_by_lines(std::string_view text, size_t indent,
                                      JsonContext context);

// For an array's element with Damage::kInLine `damage_at` bytes in: returns the
// offset of the next object of the array, or npos if that line has none.
std::optional<size_t> next_element_in_line(std::string_view text,
                                           size_t damage_at, bool is_all);

// For a value of `size` bytes that begins a line of strict text: whether what
// follows shows it for a part of something else. So it is in `404 Not Found`,
// and in `{"b":1}],"c":2}`, which has lost its beginning.
std::optional<bool> is_part_of_bad_line(std::string_view text, size_t size,
                                        JsonContext context);

// What a line of strict text is that begins with a square bracket.
enum class Bracketed : uint8_t {
  kArray,            // For all that its start shows.
  kTableWithBadRow,  // As in `[oops, {"a": 1}]`.
  kOtherText,        // As in `[12:00:01] restart`.
};
std::optional<Bracketed> classify_bracketed(std::string_view text, bool is_all);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_JSON_DAMAGE_H_
