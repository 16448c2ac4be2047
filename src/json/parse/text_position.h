// Lines and columns, for errors in JSON text.

#ifndef DOCPEEK_SRC_JSON_PARSE_TEXT_POSITION_H_
#define DOCPEEK_SRC_JSON_PARSE_TEXT_POSITION_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/error.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/value/utf8.h"

namespace docpeek::internal {

inline constexpr std::string_view kUtf8Mark = "\xEF\xBB\xBF";

struct TextPosition {
  uint64_t line = 1;
  uint64_t column = 1;  // In characters.

  TextPosition after(std::string_view text) const {
    TextPosition next = *this;
    for (size_t end = 0; (end = text.find('\n')) != std::string_view::npos;) {
      next = {next.line + 1, 1};
      text.remove_prefix(end + 1);
    }
    next.column += count_characters(text);
    return next;
  }

  std::string to_string() const {
    return absl::StrCat("line ", line, ", column ", column);
  }
};

// Returns the status for an error in JSON text, with a message such as "line 2,
// column 7: a.b: the reason".
inline absl::Status json_error(const absl::Status& why, TextPosition at,
                               std::string_view path) {
  return with_prefix(at.to_string(), with_prefix(path, why));
}
inline absl::Status json_error(const Error& error, TextPosition at,
                               std::string_view path = "") {
  return json_error(argument_error(error), at, path);
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_TEXT_POSITION_H_
