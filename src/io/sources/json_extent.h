// Finds where a JSON value ends, without parsing it.

#ifndef DOCPEEK_SRC_IO_SOURCES_JSON_EXTENT_H_
#define DOCPEEK_SRC_IO_SOURCES_JSON_EXTENT_H_

#include <cstddef>
#include <optional>
#include <string_view>

namespace docpeek::internal::io {

// What json_extent() needs to know of the text's syntax and surroundings.
struct JsonContext {
  bool is_lenient = false;
  bool is_in_array = false;
  bool is_all = false;  // Nothing follows the text.
};

// The size of the value that `text` begins with, or empty if it may go on past
// the end. `text` is not empty and begins with no space.
//
// Bad JSON ends at the first sure sign that a new line is a new record: a line
// break in a string, or a bracket that opens a line where no value may stand.
// A line that begins with no value is one bad record. So a damaged line of JSON
// Lines neither takes the next with it nor falls into pieces.
std::optional<size_t> json_extent(std::string_view text, JsonContext context);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_JSON_EXTENT_H_
