#include "src/io/json_extent.h"

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "docpeek/internal/reader.h"
#include "src/from_json/rewrite.h"

namespace docpeek::internal::io {
namespace {

enum class Ending : uint8_t { kQuote, kLineBreak, kNone };

// The reader is past the opening quote.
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
  const char last = before[before.find_last_not_of(" \t\r\n")];
  return last != '[' && last != ',' && last != ':';
}

std::optional<size_t> word_extent(std::string_view text) {
  const size_t end = text.find_first_of(" \t\r\n,[]{}\"", 1);
  return end == std::string_view::npos ? std::nullopt : std::optional(end);
}

}  // namespace

std::optional<size_t> json_extent(std::string_view text,
                                  bool has_single_quotes) {
  const auto is_quote = [&](char c) {
    return c == '"' || (c == '\'' && has_single_quotes);
  };
  if (text[0] != '{' && text[0] != '[' && !is_quote(text[0])) {
    return word_extent(text);
  }
  Reader in(text);
  size_t depth = 0;
  do {
    char c = 0;
    if (!in.read(c)) return std::nullopt;
    if (is_quote(c)) {
      const Ending ending = skip_string(in, c);
      if (ending == Ending::kNone) return std::nullopt;
      if (ending == Ending::kLineBreak) break;
    } else if (c == '{' || c == '[') {
      const std::string_view before(text.data(), in.pos() - 1);
      if (starts_a_record(before)) {
        return before.find_last_not_of(" \t\r\n") + 1;
      }
      ++depth;
    } else if (c == '}' || c == ']') {
      --depth;
    }
  } while (depth > 0);
  return text.size() - in.remaining();
}

}  // namespace docpeek::internal::io
