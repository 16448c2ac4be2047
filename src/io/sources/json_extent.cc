#include "src/io/sources/json_extent.h"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "docpeek/internal/base/reader.h"
#include "docpeek/internal/value/decimal_text.h"
#include "src/json/parse/rewrite.h"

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

// Whether the bracket after `before` opens a line, and follows a whole value.
bool starts_a_record(std::string_view before) {
  if (!before.ends_with('\n')) return false;
  const char last = before[before.find_last_not_of(kSpace)];
  return last != '[' && last != ',' && last != ':';
}

bool is_quote(char c, JsonContext context) {
  return c == '"' || (c == '\'' && context.has_single_quotes);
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
  Reader in(text);
  size_t depth = 0;
  for (char c = 0; in.read(c);) {
    const size_t size = text.size() - in.remaining();
    if (c == '{' || c == '[') {
      const std::string_view before = text.substr(0, size - 1);
      if (starts_a_record(before)) return line.end_of_bad(before);
      if (c == text[0] && before.ends_with('\n')) line = {before.size(), depth};
      ++depth;
    } else if (c == '}' || c == ']') {
      if (--depth == 0) return size;
      line.close(depth, size);
    } else if (is_quote(c, context) &&
               skip_string(in, c) == Ending::kLineBreak) {
      return text.size() - in.remaining();
    }
  }
  return context.is_all ? line.end_of_bad(text) : std::string_view::npos;
}

}  // namespace

std::optional<size_t> json_extent(std::string_view text, JsonContext context) {
  const size_t end = text[0] == '{' || text[0] == '['
                         ? container_extent(text, context)
                         : scalar_extent(text, context);
  if (end != std::string_view::npos) return end;
  return context.is_all ? std::optional(text.size()) : std::nullopt;
}

}  // namespace docpeek::internal::io
