#include "src/io/sources/json_damage.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string_view>

#include "absl/base/macros.h"
#include "src/json/parse/text_position.h"

namespace docpeek::internal::io {
namespace {

constexpr size_t kNowhere = std::string_view::npos;

bool is_one_of(char c, std::string_view characters) {
  return characters.find(c) != kNowhere;
}

std::string_view after_space(std::string_view text) {
  return text.substr(std::min(text.find_first_not_of(kJsonSpace), text.size()));
}

struct Line {
  // Returns the line at `begin`, or nullopt if it may go on.
  static std::optional<Line> at(std::string_view text, size_t begin,
                                bool is_all) {
    const size_t line_break = text.find('\n', begin);
    if (line_break == kNowhere && !is_all) return std::nullopt;
    const size_t end = line_break == kNowhere ? text.size() : line_break + 1;
    const std::string_view rest = after_space(text.substr(begin, end - begin));
    return Line{rest.substr(0, size_without_final_space(rest)),
                end - begin - rest.size(), end};
  }

  bool opens() const { return is_one_of(words.front(), "{["); }
  bool closes() const { return is_one_of(words.front(), "}]"); }
  bool begins_with_key() const {
    const size_t quote = words.starts_with('"') ? words.find('"', 1) : kNowhere;
    return quote != kNowhere &&
           after_space(words.substr(quote + 1)).starts_with(':');
  }

  std::string_view words;  // Without the space around them.
  size_t indent = 0;
  size_t end = 0;  // Past the line break.
};

// Tells for each line after a record's first whether it continues the record.
// It is given no blank lines.
class Continuation {
 public:
  Continuation(const Line& first, size_t indent, bool is_in_array)
      : last_(first),
        indent_(indent),
        is_in_array_(is_in_array),
        opener_(first.words.front()),
        is_pretty_(first.begins_with_key() && !first.words.ends_with('}')) {}

  bool takes(const Line& line) {
    const bool is_deeper = line.indent > indent_;
    // JSON Lines may be indented unevenly, so depth alone proves nothing.
    if (is_second_ && is_deeper && !is_pretty_) {
      is_pretty_ = !line.opens() || (last_.words.ends_with('[') &&
                                     !is_one_of(line.words.back(), "}]"));
    }
    // Some programs write a long array with an element on each line, and no
    // indentation.
    is_in_list_ = is_in_list_ ? last_.words.ends_with(',')
                              : !is_in_array_ && last_.words.ends_with('[') &&
                                    line.opens() && line.words.ends_with("},");
    is_second_ = false;
    last_ = line;
    return (is_pretty_ && is_deeper) || is_in_list_ || line.begins_with_key() ||
           (line.closes() && has_lost_its_brace() && line.indent == indent_) ||
           (!is_in_array_ && (line.closes() || line.words.starts_with(',')));
  }

  // Whether the line begins with the last bracket of a pretty record.
  bool is_closed_by(const Line& line) const {
    return is_pretty_ &&
           (has_lost_its_brace() ? line.indent < indent_
                                 : line.indent == indent_) &&
           line.words.starts_with(opener_ == '[' ? ']' : '}');
  }

  // Whether a pretty record goes on with this line, after some that were not
  // its own.
  bool is_resumed_by(const Line& line) {
    const bool resumes =
        is_closed_by(line) ||
        (line.indent > indent_ && (is_pretty_ || line.begins_with_key()));
    is_pretty_ = is_pretty_ || resumes;
    return resumes;
  }
  bool may_be_resumed() const { return is_pretty_ || is_first_bare_; }

 private:
  bool has_lost_its_brace() const { return is_pretty_ && opener_ == '"'; }

  Line last_;
  size_t indent_;
  bool is_in_array_;
  char opener_;
  bool is_pretty_;
  bool is_first_bare_ = last_.words == "{";
  bool is_second_ = true;
  bool is_in_list_ = false;
};

// A log's lines may have landed inside a pretty record, with `line` the first
// of them. Returns where the record goes on, or npos if it does not.
std::optional<size_t> find_resumption(std::string_view text, Line line,
                                      Continuation& continuation, bool is_all) {
  constexpr int kMaxLines = 16;
  if (!continuation.may_be_resumed()) return kNowhere;
  for (int count = 0; count < kMaxLines; ++count) {
    const size_t begin = line.end;
    // These may begin a sound record, which must not be passed over.
    if (line.words.starts_with('{') || line.words.ends_with('[') ||
        (begin == text.size() && is_all)) {
      break;
    }
    const std::optional<Line> next = Line::at(text, begin, is_all);
    if (!next) return std::nullopt;
    line = *next;
    if (!line.words.empty() && continuation.is_resumed_by(line)) return begin;
  }
  return kNowhere;
}

// Whether the brace at `at` stands after a comma and before a key.
bool may_begin_element(std::string_view text, size_t at) {
  const std::string_view before = text.substr(0, at);
  return before.substr(0, size_without_final_space(before)).ends_with(',') &&
         after_space(text.substr(at + 1)).starts_with('"');
}

// Follows the elements that `text` begins with. In `{"b":1},{"b":2}]},` the
// last brace shows that they are of an array inside a record. Returns the
// offset of such a sign, or npos if they may be of the outermost array.
std::optional<size_t> find_sign_of_nesting(std::string_view text, bool is_all) {
  // No document of MongoDB is longer.
  constexpr size_t kLongestNested = size_t{16} << 20;
  const auto unknown = is_all ? std::optional(kNowhere) : std::nullopt;
  std::string_view rest = text;
  while (text.size() - rest.size() < kLongestNested) {
    const auto extent =
        json_extent(rest, {.is_in_array = true, .is_all = is_all});
    if (!extent) return std::nullopt;
    if (extent->damage != JsonExtent::Damage::kNone) break;
    rest = after_space(rest.substr(extent->size));
    const bool has_ended = rest.starts_with(']');
    if (has_ended) rest = after_space(rest.substr(1));
    if (rest.empty()) return unknown;
    if (is_one_of(rest[0], has_ended ? ",]}" : ":}")) {
      return text.size() - rest.size();
    }
    if (has_ended || rest[0] != ',') break;
    rest = after_space(rest.substr(1));
    if (rest.empty()) return unknown;
  }
  return kNowhere;
}

// Takes the word that `text` begins with, after any space. Returns whether
// there is one, and it is no JSON.
bool take_bad_word(std::string_view& text) {
  text = after_space(text);
  const std::string_view word =
      text.substr(0, text.find_first_of(" \t\r\n,[]{}\""));
  text = after_space(text.substr(word.size()));
  // Files that were joined may each begin with a byte order mark.
  return !word.empty() && !is_json_word(word) && word[0] != kUtf8Mark[0];
}

// How much of a line is looked at to tell what it is.
constexpr size_t kMaxLookedAt = 256;

// Whether the string that `text` begins with has a colon after it.
std::optional<bool> begins_key(std::string_view text, bool is_all) {
  const std::string_view seen = text.substr(0, kMaxLookedAt);
  size_t end = 1;
  while (end < seen.size() && seen[end] != '"' && seen[end] != '\n') {
    end += seen[end] == '\\' ? size_t{2} : size_t{1};
  }
  if (end + 1 < seen.size()) return seen.substr(end).starts_with("\":");
  if (is_all || seen.size() == kMaxLookedAt) return false;
  return std::nullopt;
}

// Whether a line of an array is the rest of an element that has lost its
// beginning. `after` is what follows the line's first value.
bool is_rest_of_element(std::string_view line, std::string_view after) {
  const std::string_view next = after_space(after.substr(1));
  const bool has_key_next =
      next.starts_with('"') && *begins_key(next, /*is_all=*/true);
  // Two sound values with no comma between them are not junk.
  std::string_view first = line;
  const bool has_junk = !is_one_of(after[0], ",]") &&
                        (line[0] == ',' || after[0] == '"' ||
                         take_bad_word(first) || take_bad_word(after));
  return has_key_next || (line[0] != '{' && has_junk) ||
         find_sign_of_nesting(line, /*is_all=*/true) != kNowhere;
}

}  // namespace

std::optional<size_t> extent_by_lines(std::string_view text, size_t indent,
                                      JsonContext context) {
  std::optional<Line> line = Line::at(text, 0, context.is_all);
  if (!line) return std::nullopt;
  Continuation continuation(*line, indent, context.is_in_array);
  for (size_t size = line->end;; size = line->end) {
    if (size == text.size() && context.is_all) return size;
    line = Line::at(text, size, context.is_all);
    if (!line) return std::nullopt;
    if (line->words.empty()) continue;
    if (continuation.is_closed_by(*line)) return size + line->indent + 1;
    if (continuation.takes(*line)) continue;
    const std::optional<size_t> resumption =
        find_resumption(text, *line, continuation, context.is_all);
    if (!resumption) return std::nullopt;
    if (*resumption == kNowhere) return size;
    line->end = *resumption;
  }
}

std::optional<size_t> next_element_in_line(std::string_view text,
                                           size_t damage_at, bool is_all) {
  // A lost quote shows only at the first key of the next element.
  constexpr size_t kLookBack = 8;
  if (text.substr(0, damage_at).find('\n') != kNowhere) return kNowhere;
  for (size_t at = std::max(damage_at, kLookBack + 1) - kLookBack;; ++at) {
    at = text.find_first_of("{\n", at);
    if (at == kNowhere || after_space(text.substr(at + 1)).empty()) {
      return is_all ? std::optional(kNowhere) : std::nullopt;
    }
    if (text[at] == '\n') return kNowhere;
    if (!may_begin_element(text, at)) continue;
    const std::optional<size_t> sign =
        find_sign_of_nesting(text.substr(at), is_all);
    if (!sign) return std::nullopt;
    if (*sign == kNowhere) return at;
    if (text.substr(at, *sign).find('\n') != kNowhere) return kNowhere;
    at += *sign;
  }
}

std::optional<bool> is_part_of_bad_line(std::string_view text, size_t size,
                                        JsonContext context) {
  ABSL_ASSERT(size <= text.size());
  constexpr size_t kLongestLine = size_t{1} << 20;
  const std::string_view after = text.substr(size);
  if (after.starts_with('\n') || after.starts_with(",\n")) return false;
  const std::string_view seen = after.substr(0, kLongestLine);
  const size_t line_break = seen.find('\n');
  std::string_view rest = after_space(seen.substr(0, line_break));
  // A pipe of values with no line breaks must not be held up.
  if (!context.is_in_array && !rest.empty() && is_one_of(rest[0], "{[\"")) {
    return false;
  }
  const bool is_cut = line_break == kNowhere && seen.size() == kLongestLine;
  if (line_break == kNowhere && !is_cut && !context.is_all) return std::nullopt;
  if (rest.empty()) return false;
  if (context.is_in_array) {
    return is_rest_of_element(
        text.substr(0, size + std::min(line_break, seen.size())), rest);
  }
  if (is_one_of(rest[0], ",]")) return !after_space(rest.substr(1)).empty();
  if (is_one_of(rest[0], ":}")) return true;
  // After a whole object or array, other text is a bad record by itself.
  if (is_one_of(text[0], "{[")) return false;
  for (size_t left = 0; left != rest.size();) {
    left = rest.size();
    if (take_bad_word(rest)) return !rest.empty() || !is_cut;
  }
  return false;
}

std::optional<Bracketed> classify_bracketed(std::string_view text,
                                            bool is_all) {
  ABSL_ASSERT(text.starts_with('['));
  std::string_view line = text.substr(1, kMaxLookedAt);
  const size_t end = line.find_first_of("{\"\n");
  if (end == kNowhere && line.size() == kMaxLookedAt) {
    // The last word may be cut.
    line = line.substr(0, line.find_last_of(" ,[]") + 1);
  } else if (end == kNowhere && !is_all) {
    return std::nullopt;
  } else if (end != kNowhere) {
    line = line.substr(0, end + 1);
  }
  std::string_view rest = line;
  const bool has_bad_word = take_bad_word(rest);
  if (rest == "\"" && (has_bad_word || after_space(line) == rest)) {
    // A key here has lost the brace before it.
    const std::optional<bool> is_key = begins_key(text.substr(end + 1), is_all);
    if (!is_key) return std::nullopt;
    if (*is_key) return Bracketed::kTableWithBadRow;
  }
  if (has_bad_word && !rest.starts_with(',')) return Bracketed::kOtherText;
  if (has_bad_word && after_space(rest.substr(1)) == "{") {
    return Bracketed::kTableWithBadRow;
  }
  const size_t bracket = line.find_first_of("[]");
  if (bracket == kNowhere || line[bracket] == '[') return Bracketed::kArray;
  line.remove_prefix(bracket + 1);
  return take_bad_word(line) ? Bracketed::kOtherText : Bracketed::kArray;
}

}  // namespace docpeek::internal::io
