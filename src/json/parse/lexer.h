// The tokens of JSON, and of the looser text that MongoDB's shells print.

#ifndef DOCPEEK_SRC_JSON_PARSE_LEXER_H_
#define DOCPEEK_SRC_JSON_PARSE_LEXER_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/base/reader.h"
#include "docpeek/json_mode.h"

namespace docpeek::internal {

constexpr bool is_json_space(char c) {
  return c == ' ' || c == '\n' || c == '\r' || c == '\t';
}

// Whether the character begins a string in lenient text.
constexpr bool is_lenient_quote(char c) {
  return c == '"' || c == '\'' || c == '`';
}

// What an attempt to skip a comment has found.
enum class Comment : uint8_t { kNone, kWhole, kOpen };

// Skips a comment of either sort. One that is kOpen takes all that is left.
Comment skip_comment(Reader& in);
// Skips the backticks that open or close a block of code in Markdown, with the
// name of its language. Returns whether they were there.
bool skip_fence(Reader& in);
// Skips a regex's pattern and its closing slash, from past the opening one.
// Returns false, and stops, at the end of the line or of the text.
bool skip_pattern(Reader& in);

// The cause that names a comment or a fence at the start of strict text, or
// null if there is neither.
const Cause* name_comment_or_fence(std::string_view text);

// Set for lenient text that is a query, to the milliseconds that new Date()
// stands for. Such text may have arithmetic on literals, and any escape of
// JavaScript. Data may not, since nothing in it is made up.
using QueryTime = std::optional<int64_t>;

// Reads tokens from one text. A copy serves to look ahead.
class Lexer {
 public:
  Lexer(std::string_view text, bool lenient, InvalidUtf8 invalid_utf8,
        QueryTime now = std::nullopt)
      : in_(text), lenient_(lenient), invalid_utf8_(invalid_utf8), now_(now) {}

  bool is_lenient() const { return lenient_; }
  const QueryTime& now() const { return now_; }
  Reader& reader() { return in_; }

  // Skips spaces, and comments too if the text is lenient. Returns where the
  // next token begins.
  const char* skip_space();
  // Skips space, and then `c` if it is next.
  bool skip_if(char c);
  // Takes a name or a number, which may be empty.
  std::string_view word();

  bool at_string() const;
  // Appends the string that is next to `out`, as strict JSON.
  Fault string(std::string& out);

  // The fault for a token that is not as expected. Where the text has ended, or
  // has something that needs the lenient option, it says so instead.
  Fault unexpected(const Cause& cause) const;

 private:
  Fault piece_of_string(std::string& out);
  bool copy_shell_escape(std::string& out);
  Fault character(std::string& out);

  Reader in_;
  bool lenient_;
  InvalidUtf8 invalid_utf8_;
  QueryTime now_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_LEXER_H_
