#include "src/io/sources/json_extent.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/internal/base/reader.h"
#include "docpeek/internal/value/decimal_text.h"
#include "src/json/parse/lexer.h"

namespace docpeek::internal::io {
namespace {

using Damage = JsonExtent::Damage;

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
    const size_t last = text.substr(comments_end_).find_last_not_of(kJsonSpace);
    return last == std::string_view::npos ? before_comments_
                                          : text[comments_end_ + last];
  }

 private:
  size_t comments_end_ = 0;
  char before_comments_ = 0;
};

bool is_quote(char c, JsonContext context) {
  return c == '"' || (context.is_lenient && is_lenient_quote(c));
}

// These return a size of npos if the text ends first.

// Outside an array, what is no value extends to the end of its line.
JsonExtent scalar_extent(std::string_view text, JsonContext context) {
  const bool is_string = is_quote(text[0], context);
  size_t end = std::string_view::npos;
  if (Reader in(text.substr(1)); !is_string) {
    end = text.find_first_of(" \t\r\n,[]{}\"", 1);
  } else if (const Ending ending = skip_string(in, text[0]);
             ending != Ending::kNone) {
    end = text.size() - in.remaining();
    if (ending == Ending::kLineBreak) {
      return {end, context.is_in_array ? Damage::kAtLineEnd : Damage::kNone};
    }
  }
  if (end >= text.size()) return {std::string_view::npos};
  if (context.is_in_array) {
    // Either of these is the start of an object that has lost its brace.
    return {end, text[end] == (is_string ? ':' : '"') ? Damage::kInLine
                                                      : Damage::kNone};
  }
  if (is_string && text[end] == ':') return {end, Damage::kAtLineEnd};
  const std::string_view may_follow = is_string ? " \t\r\n[{\"" : " \t\r\n[{";
  const bool is_value = may_follow.find(text[end]) != std::string_view::npos &&
                        (is_string || is_json_word(text.substr(0, end)));
  return {is_value ? end : text.find('\n', end)};
}

// For an array's element that is no container, in lenient text, where it may be
// a call with any arguments.
JsonExtent lenient_element_extent(std::string_view text) {
  Slashes slashes;
  Reader in(text);
  size_t depth = 0;
  for (char c = 0; in.read(c);) {
    const size_t size = text.size() - in.remaining();
    if (depth == 0 && (c == ',' || c == ']')) {
      return {std::max<size_t>(size - 1, 1)};
    }
    if (c == '(' || c == '[' || c == '{') {
      ++depth;
    } else if (c == ')' || c == ']' || c == '}') {
      depth -= depth > 0 ? 1 : 0;
    } else if (c == '/' ? !slashes.skip(text, in)
                        : is_lenient_quote(c) &&
                              skip_string(in, c) == Ending::kLineBreak) {
      return {text.size() - in.remaining(), Damage::kAtLineEnd};
    }
  }
  return {std::string_view::npos};
}

// Follows the brackets and strings of an object or an array. `ChecksInLine`
// says whether it looks for Damage::kInLine.
template <bool ChecksInLine>
class ContainerScanner {
 public:
  ContainerScanner(std::string_view text, JsonContext context)
      : text_(text), context_(context), in_(text) {}

  JsonExtent scan() {
    for (char c = 0; in_.read(c);) {
      Damage damage = Damage::kNone;
      if (is_quote(c, context_)) {
        damage = pass_string(c);
      } else if (c == '{' || c == '[') {
        damage = open(c);
        if (damage != Damage::kNone) {
          return {size_without_final_space(text_.substr(0, size() - 1)),
                  damage};
        }
      } else if (c == '}' || c == ']') {
        damage = close(c);
        if (depth_ == 0) return {size(), damage};
      } else if (context_.is_lenient && c == '/' &&
                 !slashes_.skip(text_, in_)) {
        damage = Damage::kAtLineEnd;
      }
      if (damage != Damage::kNone) return {size(), damage};
    }
    if (!context_.is_all) return {std::string_view::npos};
    return {size_without_final_space(text_), Damage::kAtLineEnd};
  }

 private:
  // Deeper than this, the sorts of the brackets are not checked.
  static constexpr size_t kMaxKnown = 64;

  size_t size() const { return text_.size() - in_.remaining(); }
  bool is_known() const { return depth_ - 1 < kMaxKnown; }
  bool is_in_object() const { return (objects_ >> (depth_ - 1) & 1) != 0; }

  DOCPEEK_INLINE Damage pass_string(char quote) {
    if (skip_string(in_, quote) == Ending::kLineBreak) {
      return Damage::kAtLineEnd;
    }
    if (!ChecksInLine || in_.empty()) return Damage::kNone;
    const char next = *in_.pos();
    return next == ':' || next == ',' || next == '}' || next == ']' ||
                   is_json_space(next)
               ? Damage::kNone
               : Damage::kInLine;
  }

  DOCPEEK_INLINE Damage open(char bracket) {
    const std::string_view before = text_.substr(0, size() - 1);
    const Damage damage = depth_ == 0 || before.back() == ':'
                              ? Damage::kNone
                              : check_place_of_value(before);
    ++depth_;
    if (ChecksInLine && is_known()) {
      const uint64_t bit = uint64_t{1} << (depth_ - 1);
      objects_ = bracket == '{' ? objects_ | bit : objects_ & ~bit;
    }
    return damage;
  }

  Damage check_place_of_value(std::string_view before) const {
    const bool begins_line = before[before.find_last_not_of(" \t")] == '\n';
    if (!begins_line && !ChecksInLine) return Damage::kNone;
    const char last = slashes_.last_of(before);
    if (ChecksInLine && is_known() && is_in_object() && last != ':') {
      return begins_line ? Damage::kAtLineEnd : Damage::kInLine;
    }
    return !begins_line || last == '[' || last == ',' || last == ':' ||
                   last == '('
               ? Damage::kNone
               : Damage::kAtLineEnd;
  }

  DOCPEEK_INLINE Damage close(char bracket) {
    const bool matches =
        !ChecksInLine || !is_known() || is_in_object() == (bracket == '}');
    --depth_;
    if (!matches) return Damage::kInLine;
    const std::string_view rest = in_.rest();
    if (depth_ == 0 || !(rest.starts_with('\n') || rest.starts_with('\r'))) {
      return Damage::kNone;
    }
    const size_t next = rest.find_first_not_of(kJsonSpace);
    const std::string_view may_follow = context_.is_lenient ? ",]})/" : ",]}";
    return next == std::string_view::npos ||
                   may_follow.find(rest[next]) != std::string_view::npos
               ? Damage::kNone
               : Damage::kAtLineEnd;
  }

  std::string_view text_;
  JsonContext context_;
  Reader in_;
  Slashes slashes_;
  size_t depth_ = 0;
  uint64_t objects_ = 0;  // A bit for each open bracket, set for a brace.
};

}  // namespace

bool is_json_word(std::string_view word) {
  return word == "true" || word == "false" || word == "null" ||
         classify_json_number(word) != Kind::kError;
}

std::optional<JsonExtent> json_extent(std::string_view text,
                                      JsonContext context) {
  ABSL_ASSERT(!text.empty() &&
              kJsonSpace.find(text[0]) == std::string_view::npos);
  JsonExtent extent;
  if (text[0] == '{' || text[0] == '[') {
    extent = context.is_in_array && !context.is_lenient
                 ? ContainerScanner<true>(text, context).scan()
                 : ContainerScanner<false>(text, context).scan();
  } else if (context.is_lenient && context.is_in_array) {
    extent = lenient_element_extent(text);
  } else {
    extent = scalar_extent(text, context);
  }
  if (extent.size != std::string_view::npos) return extent;
  if (!context.is_all) return std::nullopt;
  return JsonExtent{text.size()};
}

}  // namespace docpeek::internal::io
