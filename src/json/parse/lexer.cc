#include "src/json/parse/lexer.h"

#include <cstddef>
#include <string>
#include <string_view>

#include "absl/strings/ascii.h"
#include "docpeek/internal/value/text.h"

namespace docpeek::internal {
namespace {

// clang-format off
constexpr Cause kEnds{ErrorCode::kTruncated, "the JSON ends too soon"};
constexpr Cause kOpenComment{ErrorCode::kTruncated, "the comment does not end"};
constexpr Cause kControl = malformed("a line break or other control character in a string");
constexpr Cause kTemplate = malformed("a ${...} in backticks is not computed");
constexpr Cause kSingleQuotes = malformed("single quotes need the lenient option", OptionId::kLenient);
constexpr Cause kBackticks = malformed("backticks need the lenient option", OptionId::kLenient);
constexpr Cause kHasComment = malformed("a comment needs the lenient option", OptionId::kLenient);
constexpr Cause kHasFence = malformed("a Markdown fence needs the lenient option", OptionId::kLenient);
// clang-format on

constexpr std::string_view kFence = "```";

bool is_letter_or_digit(char c) {
  return absl::ascii_isalnum(static_cast<unsigned char>(c));
}

// Whether a backslash before this character does more than stand for it.
bool is_special_escape(char c) {
  return std::string_view("\"\\/bfnrtux0123456789\r\n").find(c) !=
         std::string_view::npos;
}

}  // namespace

Comment skip_comment(Reader& in) {
  if (in.skip_if("//")) {
    in.take_while([](char c) { return c != '\n'; });
    return Comment::kWhole;
  }
  if (!in.skip_if("/*")) return Comment::kNone;
  const size_t end = in.rest().find("*/");
  in.resume_at(end == std::string_view::npos ? in.end() : in.pos() + end);
  return in.skip_if("*/") ? Comment::kWhole : Comment::kOpen;
}

bool skip_fence(Reader& in) {
  if (!in.skip_if(kFence)) return false;
  in.take_while([](char c) { return c == '`'; });
  Reader after_name = in;
  after_name.take_while(is_letter_or_digit);
  if (after_name.empty() || is_json_space(after_name.rest()[0])) {
    in = after_name;
  }
  return true;
}

bool skip_pattern(Reader& in) {
  bool is_in_class = false;
  bool is_escaped = false;
  for (char c = 0; !in.rest().starts_with('\n') && in.read(c);) {
    if (!is_escaped) {
      if (c == '/' && !is_in_class) return true;
      is_in_class = c == '[' || (is_in_class && c != ']');
    }
    is_escaped = !is_escaped && c == '\\';
  }
  return false;
}

const Cause* name_comment_or_fence(std::string_view text) {
  if (text.starts_with("//") || text.starts_with("/*")) return &kHasComment;
  return text.starts_with(kFence) ? &kHasFence : nullptr;
}

const char* Lexer::skip_space() {
  while (true) {
    in_.take_while(is_json_space);
    Reader ahead = in_;
    if (!lenient_ || skip_comment(ahead) != Comment::kWhole) return in_.pos();
    in_ = ahead;
  }
}

bool Lexer::skip_if(char c) {
  skip_space();
  return in_.skip_if(c);
}

std::string_view Lexer::word() {
  return in_.take_while([](char c) {
    return (c & 0x80) != 0 || is_letter_or_digit(c) ||
           std::string_view("_$.+-").find(c) != std::string_view::npos;
  });
}

bool Lexer::at_string() const {
  return !in_.empty() && is_lenient_quote(in_.rest()[0]) &&
         !in_.rest().starts_with(kFence);
}

Fault Lexer::unexpected(const Cause& cause) const {
  const Cause* other = in_.empty() ? &kEnds : name_comment_or_fence(in_.rest());
  if (lenient_ && other == &kHasComment) other = &kOpenComment;
  if (lenient_ && other == &kHasFence) other = nullptr;
  return {other != nullptr ? other : &cause, in_.pos()};
}

Fault Lexer::string(std::string& out) {
  out += '"';
  // mongosh prints a string of several lines as a sum of pieces.
  while (true) {
    if (const Fault fault = piece_of_string(out)) return fault;
    Lexer ahead = *this;
    if (!lenient_ || !ahead.skip_if('+')) break;
    ahead.skip_space();
    if (!ahead.at_string()) break;
    in_ = ahead.in_;
  }
  out += '"';
  return {};
}

Fault Lexer::piece_of_string(std::string& out) {
  const char mark = in_.rest()[0];
  if (mark != '"' && !lenient_) {
    return {mark == '`' ? &kBackticks : &kSingleQuotes, in_.pos()};
  }
  in_.skip_if(mark);
  while (!in_.skip_if(mark)) {
    if (mark == '`' && in_.rest().starts_with("${")) {
      return {&kTemplate, in_.pos()};
    }
    if (lenient_ && copy_shell_escape(out)) continue;
    if (const Fault fault = character(out)) return fault;
  }
  return {};
}

// Respells an escape that JavaScript has and JSON lacks, if one is next.
bool Lexer::copy_shell_escape(std::string& out) {
  const std::string_view next = in_.rest().substr(0, 4);
  if (!next.starts_with('\\')) return false;
  if (next.size() == 4 && next[1] == 'x' && hex_digit(next[2]) &&
      hex_digit(next[3])) {
    out.append("\\u00").append(next.substr(2));
    return in_.skip(next.size());
  }
  if (in_.skip_if("\\v")) {
    out += "\\u000b";
  } else if (in_.skip_if("\\'") || in_.skip_if("\\`")) {
    out += next[1];
  } else if (now_ && next.size() > 1 && !is_special_escape(next[1])) {
    in_.skip_if('\\');  // As in JavaScript, "\." is ".".
  } else {
    return false;
  }
  return true;
}

Fault Lexer::character(std::string& out) {
  const char* const start = in_.pos();
  if (in_.empty()) return {&kEnds, start};
  if (in_.skip_if('"')) {
    out += "\\\"";
  } else if (char32_t c = 0;
             const Cause* cause = read_character(in_, Kind::kJsonText, c)) {
    if (cause != &kBadUtf8 || invalid_utf8_ == InvalidUtf8::kError) {
      return {cause == &kUnescaped ? &kControl : cause, start};
    }
    out += Utf8Character(kReplacementCharacter).text();
  } else {
    out.append(start, in_.pos());
  }
  return {};
}

}  // namespace docpeek::internal
