#include "src/json/parse/rewrite.h"

#include <cstddef>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/ascii.h"
#include "docpeek/internal/value/decimal_text.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/limits.h"

namespace docpeek::internal {
namespace {

// clang-format off
constexpr Cause kEnds{ErrorCode::kTruncated, "the JSON ends too soon"};
constexpr Cause kNotValue = malformed("expected a JSON value");
constexpr Cause kNotJsonNumber = malformed("invalid number");
constexpr Cause kNotKey = malformed("expected a key in double quotes");
constexpr Cause kNoColon = malformed("expected ':'");
constexpr Cause kAfterMember = malformed("expected ',' or '}'");
constexpr Cause kAfterRoot = malformed("more follows the JSON value");
constexpr Cause kControl = malformed("a line break or other control character in a string");
constexpr Cause kBareKey = malformed("an unquoted key needs the lenient option", OptionId::kLenient);
constexpr Cause kSingleQuotes = malformed("single quotes need the lenient option", OptionId::kLenient);
// clang-format on

// The parser behind rewrite(). It copies the text to `out` as strict JSON, up
// to the first fault.
class Rewriter {
 public:
  Rewriter(std::string_view text, bool lenient, InvalidUtf8 invalid_utf8,
           size_t stop_at)
      : in_(text),
        lenient_(lenient),
        invalid_utf8_(invalid_utf8),
        tokens_left_(stop_at) {}

  std::string out;

  Fault run() {
    Fault fault = value();
    while (!fault && !closers_.empty()) fault = step();
    if (fault || (skip_space(), in_.empty())) return fault;
    return here(kAfterRoot);
  }

 private:
  Fault here(const Cause& cause) const {
    return {in_.empty() ? &kEnds : &cause, in_.pos()};
  }

  void skip_space() { in_.take_while(is_json_space); }

  bool copy(char c) {
    skip_space();
    if (!in_.skip_if(c)) return false;
    out += c;
    return true;
  }

  // Reads the next child of the innermost container, or closes that.
  Fault step() {
    const char closer = closers_.back();
    const bool is_first = std::exchange(just_opened_, false);
    skip_space();
    const char* const comma = in_.pos();
    const bool has_comma = !is_first && in_.skip_if(',');
    if (copy(closer)) {
      closers_.pop_back();
      return {has_comma && !lenient_ ? &kLastComma : nullptr, comma};
    }
    if (!is_first && !has_comma) {
      return here(closer == '}' ? kAfterMember : kAfterElement);
    }
    if (has_comma) out += ',';
    if (closer == '}') {
      if (const Fault fault = key()) return fault;
      if (!copy(':')) return here(kNoColon);
    }
    return value();
  }

  std::string_view word() {
    return in_.take_while([](char c) {
      const auto byte = static_cast<unsigned char>(c);
      return byte >= 0x80 || absl::ascii_isalnum(byte) ||
             std::string_view("_$.+-").find(c) != std::string_view::npos;
    });
  }

  bool at_string() const {
    return in_.rest().starts_with('"') || in_.rest().starts_with('\'');
  }

  Fault key() {
    if (--tokens_left_ == 0) return here(kNotKey);
    if (at_string()) return string();
    const std::string_view name = word();
    if (name.empty()) return here(kNotKey);
    if (!lenient_) return {&kBareKey, name.data()};
    out += quote(name, '"');
    return check_text(name);
  }

  Fault value() {
    skip_space();
    if (--tokens_left_ == 0) return here(kNotValue);
    if (at_string()) return string();
    const char* const start = in_.pos();
    if (const bool is_object = copy('{'); is_object || copy('[')) {
      closers_ += is_object ? '}' : ']';
      just_opened_ = true;
      return {closers_.size() > kMaxDepth ? &kTooDeep : nullptr, start};
    }
    const std::string_view text = word();
    if (text.empty()) return here(kNotValue);
    out += text;
    if (text == "null" || text == "true" || text == "false" ||
        classify_json_number(text) != Kind::kError) {
      return {};
    }
    return {
        text.find_first_of("0123456789+-.") == 0 ? &kNotJsonNumber : &kNotValue,
        start};
  }

  Fault string() {
    const char mark = in_.rest()[0];
    if (mark == '\'' && !lenient_) return here(kSingleQuotes);
    in_.skip_if(mark);
    out += '"';
    while (!in_.skip_if(mark)) {
      if (const Fault fault = character()) return fault;
    }
    out += '"';
    return {};
  }

  Fault character() {
    const char* const start = in_.pos();
    if (in_.empty()) return here(kEnds);
    if (in_.skip_if('"')) {
      out += "\\\"";
    } else if (lenient_ && in_.skip_if("\\'")) {
      out += '\'';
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

  Reader in_;
  bool lenient_;
  InvalidUtf8 invalid_utf8_;
  size_t tokens_left_;
  std::string closers_;  // The closing bracket of each open container.
  bool just_opened_ = false;
};

}  // namespace

Rewritten rewrite(std::string_view text, bool lenient, InvalidUtf8 invalid_utf8,
                  size_t stop_at) {
  Rewriter rewriter(text, lenient, invalid_utf8, stop_at);
  if (const Fault fault = rewriter.run()) {
    return {"", Origin(text.data(), 0).error(fault)};
  }
  return {std::move(rewriter.out), {}};
}

}  // namespace docpeek::internal
