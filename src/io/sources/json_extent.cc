#include "src/io/sources/json_extent.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "docpeek/internal/base/reader.h"
#include "docpeek/internal/value/decimal_text.h"
#include "src/json/parse/lexer.h"

namespace docpeek::internal::io {
namespace {

constexpr std::string_view kSpace = " \t\r\n";

enum class Ending : uint8_t { kQuote, kLineBreak, kNone };

// Skips the rest of a string, and returns what ended it: kNone if the text ran
// out. `in` starts past the opening quote.
DOCPEEK_INLINE Ending skip_string(Reader& in, char quote) {
  for (char c = 0;;) {
    if (quote == '"') in.take_plain_ascii();
    if (!in.read(c)) return Ending::kNone;
    if (c == quote) return Ending::kQuote;
    if (c == '\n') return Ending::kLineBreak;
    if (c == '\\' && !in.rest().starts_with('\n') && !in.skip(1)) {
      return Ending::kNone;
    }
  }
}

// Passes the comments and regexes of lenient text, which may hold any bracket
// or quote, and remembers what came before the latest comments.
class Slashes {
 public:
  // Skips what begins with the slash that `in` has just read. Returns false if
  // that is a regex that its line does not close.
  bool skip(std::string_view text, Reader& in) {
    const std::string_view before(text.data(), in.pos() - 1);
    Reader comment(text.substr(before.size()));
    if (skip_comment(comment) == Comment::kNone) {
      return skip_pattern(in) || in.empty();
    }
    before_comments_ = last_of(before);
    comments_end_ = text.size() - comment.remaining();
    in = comment;
    return true;
  }

  // The last character of `text` that is neither a space nor in a comment.
  char last_of(std::string_view text) const {
    const size_t last = text.substr(comments_end_).find_last_not_of(kSpace);
    return last == std::string_view::npos ? before_comments_
                                          : text[comments_end_ + last];
  }

 private:
  size_t comments_end_ = 0;
  char before_comments_ = 0;
};

// Whether the bracket after `before` opens a line, and follows a whole value.
bool starts_a_record(std::string_view before, const Slashes& slashes) {
  if (!before.ends_with('\n')) return false;
  const char last = slashes.last_of(before);
  return last != '[' && last != ',' && last != ':' && last != '(';
}

bool is_quote(char c, JsonContext context) {
  return c == '"' || (context.is_lenient && is_lenient_quote(c));
}

size_t without_final_space(std::string_view text) {
  return text.find_last_not_of(kSpace) + 1;
}

bool is_json_word(std::string_view word) {
  return word == "true" || word == "false" || word == "null" ||
         classify_json_number(word) != Kind::kError;
}

// The size of the scalar that `text` begins with, or npos if the text ends
// first. Outside an array, what is no value extends to the end of its line.
size_t scalar_extent(std::string_view text, JsonContext context) {
  const bool is_string = is_quote(text[0], context);
  size_t end = std::string_view::npos;
  if (Reader in(text.substr(1)); !is_string) {
    end = text.find_first_of(" \t\r\n,[]{}\"", 1);
  } else if (const Ending ending = skip_string(in, text[0]);
             ending != Ending::kNone) {
    end = text.size() - in.remaining();
    if (ending == Ending::kLineBreak) return end;
  }
  if (context.is_in_array) return end;
  if (end >= text.size()) return std::string_view::npos;
  const std::string_view may_follow = is_string ? " \t\r\n[{\"" : " \t\r\n[{";
  const bool is_value = may_follow.find(text[end]) != std::string_view::npos &&
                        (is_string || is_json_word(text.substr(0, end)));
  return is_value ? end : text.find('\n', end);
}

// The size of an array's element that is no container, in lenient text, where
// it may be a call with any arguments. Returns npos if the text ends first.
size_t lenient_element_extent(std::string_view text) {
  Slashes slashes;
  Reader in(text);
  size_t depth = 0;
  for (char c = 0; in.read(c);) {
    const size_t size = text.size() - in.remaining();
    if (depth == 0 && (c == ',' || c == ']')) {
      return std::max<size_t>(size - 1, 1);
    }
    if (c == '(' || c == '[' || c == '{') {
      ++depth;
    } else if (c == ')' || c == ']' || c == '}') {
      depth -= depth > 0 ? 1 : 0;
    } else if (c == '/' ? !slashes.skip(text, in)
                        : is_lenient_quote(c) &&
                              skip_string(in, c) == Ending::kLineBreak) {
      return text.size() - in.remaining();
    }
  }
  return std::string_view::npos;
}

// Tracks the last line that opened with the same bracket as the text. If the
// text proves bad just as that line's value ends, the line is the next record,
// and the record before it was cut at a point where a value may follow.
struct LastLine {
  size_t end_of_bad(std::string_view bad) const {
    const size_t size = without_final_space(bad);
    return size == end ? without_final_space(bad.substr(0, begin)) : size;
  }

  void close(size_t depth_now, size_t size) {
    if (depth_now == depth && end == 0) end = size;
  }

  size_t begin = 0;
  size_t depth = 0;
  size_t end = 0;
};

// The size of the object or array that `text` begins with, or npos if it may go
// on past the end of the text.
size_t container_extent(std::string_view text, JsonContext context) {
  LastLine line;
  Slashes slashes;
  Reader in(text);
  size_t depth = 0;
  for (char c = 0; in.read(c);) {
    const size_t size = text.size() - in.remaining();
    if (c == '{' || c == '[') {
      const std::string_view before = text.substr(0, size - 1);
      if (starts_a_record(before, slashes)) return line.end_of_bad(before);
      if (c == text[0] && before.ends_with('\n')) line = {before.size(), depth};
      ++depth;
    } else if (c == '}' || c == ']') {
      if (--depth == 0) return size;
      line.close(depth, size);
    } else if (is_quote(c, context) ? skip_string(in, c) == Ending::kLineBreak
                                    : context.is_lenient && c == '/' &&
                                          !slashes.skip(text, in)) {
      return text.size() - in.remaining();
    }
  }
  return context.is_all ? line.end_of_bad(text) : std::string_view::npos;
}

}  // namespace

std::optional<size_t> json_extent(std::string_view text, JsonContext context) {
  size_t end = 0;
  if (text[0] == '{' || text[0] == '[') {
    end = container_extent(text, context);
  } else if (context.is_lenient && context.is_in_array) {
    end = lenient_element_extent(text);
  } else {
    end = scalar_extent(text, context);
  }
  if (end != std::string_view::npos) return end;
  return context.is_all ? std::optional(text.size()) : std::nullopt;
}

}  // namespace docpeek::internal::io
