// Finds JSON values that keep to one line. json_extent() and JsonFramer are the
// plain twins; fuzz/json_quick.cc holds them equal.

#ifndef DOCPEEK_SRC_IO_SOURCES_JSON_LINES_H_
#define DOCPEEK_SRC_IO_SOURCES_JSON_LINES_H_

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "src/json/parse/quick_parser.h"

namespace docpeek::internal::io {

// For strict text that begins with an opening bracket: returns the size up to
// the bracket that closes it, if no control character comes before that, and no
// backslash outside a string. Nothing else is checked. It reads 64 bytes at a
// time.
std::optional<size_t> size_within_line(std::string_view text);

// A line that is one object by its brackets and quotes, with no space around
// it. Between the records of strict text, it is the next record.
struct ObjectLine {
  std::string_view object;
  size_t offset = 0;  // In the file.
  size_t size = 0;    // With the line break, which is "\n" or "\r\n".
  // Whether the next line is known to begin with a brace.
  bool precedes_object = false;
  std::string_view jsonb;  // Empty unless the object has been parsed.
};

// Appends to `lines` those that lie in `text` with the line breaks on both
// sides, and begin before the offset `end`. The text is any piece of a file,
// from the offset `begin` on. Unless `parser` is null, it has been started on
// the text, and only a line that it gives up on is searched for its brackets.
void find_object_lines(std::string_view text, size_t begin, size_t end,
                       LineParser* parser, std::vector<ObjectLine>& lines);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_JSON_LINES_H_
