#include "src/json/parse/rewrite.h"

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/internal/value/decimal_text.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/limits.h"
#include "src/json/parse/computed_literal.h"
#include "src/json/parse/shell_values.h"

namespace docpeek::internal {
namespace {

// clang-format off
constexpr Cause kStopped = malformed("the token that was asked for");
constexpr Cause kNotKey = malformed("expected a key in double quotes");
constexpr Cause kNoColon = malformed("expected ':'");
constexpr Cause kAfterMember = malformed("expected ',' or '}'");
constexpr Cause kAfterRoot = malformed("more follows the JSON value");
constexpr Cause kBareKey = malformed("an unquoted key needs the lenient option", OptionId::kLenient);
// clang-format on

// Counts a character of strict JSON where it stands outside strings.
size_t count_outside_strings(std::string_view json, char wanted) {
  size_t count = 0;
  bool is_in_string = false;
  for (size_t i = 0; i < json.size(); ++i) {
    if (json[i] == '"') is_in_string = !is_in_string;
    if (json[i] == wanted && !is_in_string) ++count;
    if (json[i] == '\\') ++i;
  }
  return count;
}

// The parser behind rewrite(). It copies the text to `out` as strict JSON, up
// to the first fault.
class Rewriter {
 public:
  Rewriter(std::string_view text, bool lenient, InvalidUtf8 invalid_utf8,
           size_t stop_at, QueryTime now)
      : in_(text, lenient, invalid_utf8, now), tokens_left_(stop_at) {}

  std::string out;

  Fault run() {
    skip_space_and_fence();
    Fault fault = value();
    while (!fault && !open_.empty()) fault = step();
    if (fault || (skip_space_and_fence(), in_.reader().empty())) return fault;
    return in_.unexpected(kAfterRoot);
  }

 private:
  // A container, or a call that stands for one.
  struct Open {
    char closer;
    OpenCall call = OpenCall::kNone;
  };

  void skip_space_and_fence() {
    in_.skip_space();
    if (in_.is_lenient() && skip_fence(in_.reader())) in_.skip_space();
  }

  bool copy(char c) {
    if (!in_.skip_if(c)) return false;
    out += c;
    return true;
  }

  // Counts keys and values of the output that come from the text at `at`.
  Fault count(size_t tokens, const char* at) {
    if (tokens_left_ != 0 && tokens_left_ <= tokens) return {&kStopped, at};
    tokens_left_ -= tokens;
    return {};
  }

  // Reads the next child of the innermost container, or closes that.
  Fault step() {
    const auto [closer, call] = open_.back();
    const bool is_first = std::exchange(just_opened_, false);
    if (call != OpenCall::kNone) return is_first ? value() : end_call(call);
    const char* const comma = in_.skip_space();
    const bool has_comma = !is_first && in_.skip_if(',');
    if (copy(closer)) {
      open_.pop_back();
      return {has_comma && !in_.is_lenient() ? &kLastComma : nullptr, comma};
    }
    if (!is_first && !has_comma) {
      return in_.unexpected(closer == '}' ? kAfterMember : kAfterElement);
    }
    if (has_comma) out += ',';
    if (closer == '}') {
      if (const Fault fault = key()) return fault;
      if (!copy(':')) return in_.unexpected(kNoColon);
    }
    return value();
  }

  Fault end_call(OpenCall call) {
    open_.pop_back();
    const char* const start = in_.skip_space();
    const size_t size = out.size();
    if (const Fault fault = close_call(in_, call, out)) return fault;
    return count(
        2 * count_outside_strings(std::string_view(out).substr(size), ':'),
        start);
  }

  Fault key() {
    if (const Fault fault = count(1, in_.reader().pos())) return fault;
    if (in_.at_string()) return in_.string(out);
    const std::string_view name = in_.word();
    if (name.empty()) return in_.unexpected(kNotKey);
    if (!in_.is_lenient()) return {&kBareKey, name.data()};
    out += quote(name, '"');
    return check_text(name);
  }

  Fault value() {
    const char* const start = in_.skip_space();
    if (const Fault fault = count(1, start)) return fault;
    if (in_.at_string()) return in_.string(out);
    if (const bool is_object = copy('{'); is_object || copy('[')) {
      return enter({is_object ? '}' : ']'}, start);
    }
    ShellValue respelled;
    if (const Fault fault = read_computed_literal(in_, respelled.json)) {
      return fault;
    }
    if (!respelled.json.empty()) return put(respelled, start);
    Lexer ahead = in_;
    if (const std::string_view word = ahead.word();
        word == "null" || word == "true" || word == "false" ||
        classify_json_number(word) != Kind::kError) {
      in_ = ahead;
      out += word;
      return {};
    }
    if (const Fault fault = read_shell_value(in_, respelled)) return fault;
    return put(respelled, start);
  }

  Fault enter(Open open, const char* start) {
    open_.push_back(open);
    just_opened_ = true;
    return {open_.size() > kMaxDepth ? &kTooDeep : nullptr, start};
  }

  // Appends a wrapper, whose objects lie one inside the other.
  Fault put(const ShellValue& value, const char* start) {
    if (open_.size() + count_outside_strings(value.json, '{') > kMaxDepth) {
      return {&kTooDeep, start};
    }
    out += value.json;
    const bool is_open = value.open != OpenCall::kNone;
    const size_t members = count_outside_strings(value.json, ':');
    const Fault fault = count(2 * members - (is_open ? 1 : 0), start);
    return fault || !is_open ? fault : enter({')', value.open}, start);
  }

  Lexer in_;
  size_t tokens_left_;
  std::vector<Open> open_;
  bool just_opened_ = false;
};

}  // namespace

Rewritten rewrite(std::string_view text, bool lenient, InvalidUtf8 invalid_utf8,
                  size_t stop_at, QueryTime now) {
  Rewriter rewriter(text, lenient, invalid_utf8, stop_at, now);
  if (const Fault fault = rewriter.run()) {
    return {"", Origin(text.data(), 0).error(fault)};
  }
  return {std::move(rewriter.out), {}};
}

}  // namespace docpeek::internal
