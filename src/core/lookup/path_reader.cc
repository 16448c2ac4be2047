#include "src/core/lookup/path_reader.h"

#include <cstdint>
#include <limits>
#include <optional>
#include <string_view>

#include "docpeek/internal/value/decimal_text.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/value/utf8.h"
#include "docpeek/limits.h"

namespace docpeek::internal {
namespace {

constexpr Cause bad_path(const char* reason) {
  return {ErrorCode::kBadPath, reason};
}

static_assert(kMaxDepth == 1024);
// clang-format off
constexpr Cause kTooManySteps = bad_path("more than 1024 steps");
constexpr Cause kNoSlash = bad_path("a JSON Pointer starts with '/'");
constexpr Cause kBadTilde = bad_path("'~' must be followed by 0 or 1");
constexpr Cause kNoBracket = bad_path("expected ']'");
constexpr Cause kNoDot = bad_path("expected '.' or '['");
constexpr Cause kNoKey = bad_path("expected a key");
constexpr Cause kNoIndex = bad_path("expected an index such as 0 or 12, or a quoted key");
constexpr Cause kNoPatternIndex = bad_path("expected an index such as 0 or -1, a * for each element, or a quoted key");
constexpr Cause kNoQuote = bad_path("the quoted key does not end");
constexpr Cause kBadKeyEscape = bad_path("invalid escape sequence");
// clang-format on

}  // namespace

std::optional<uint64_t> spelled_index(std::string_view key) {
  const std::optional<DecimalText> number =
      parse_decimal(key, Kind::kIntegerText);
  if (!number || number->negative) return std::nullopt;
  const std::optional<Integer> index = Integer::parse(key);
  return (index ? index->as<uint64_t>() : std::nullopt)
      .value_or(std::numeric_limits<uint64_t>::max());
}

PathReader::PathReader(std::string_view text, Syntax syntax)
    : start_(text.data()), in_(text), syntax_(syntax) {
  if (syntax == Syntax::kPattern && (text == "." || text.starts_with(".["))) {
    in_.skip_if('.');
  }
}

bool PathReader::next(Step& step) {
  if (fault_ || in_.empty()) return false;
  if (steps_++ == kMaxDepth) {
    fault_ = here(kTooManySteps);
  } else if (syntax_ == Syntax::kPointer) {
    fault_ = read_pointer_step(step);
  } else {
    fault_ = read_dotted_step(step);
  }
  return !fault_;
}

Fault PathReader::read_pointer_step(Step& step) {
  if (!in_.skip_if('/')) return here(kNoSlash);
  const auto is_plain = [](char c) { return c != '/' && c != '~'; };
  std::string_view key = in_.take_while(is_plain);
  if (in_.rest().starts_with('~')) {
    decoded_ = key;
    do {
      const bool is_tilde = in_.skip_if("~0");
      if (!is_tilde && !in_.skip_if("~1")) return here(kBadTilde);
      decoded_ += is_tilde ? '~' : '/';
      decoded_ += in_.take_while(is_plain);
    } while (in_.rest().starts_with('~'));
    key = decoded_;
  }
  step = {key, spelled_index(key)};
  return {};
}

Fault PathReader::read_dotted_step(Step& step) {
  if (in_.skip_if('[')) {
    if (const Fault fault = read_bracketed(step)) return fault;
    return in_.skip_if(']') ? Fault() : here(kNoBracket);
  }
  if (in_.pos() == start_) {
    if (syntax_ == Syntax::kPattern) in_.skip_if('.');
  } else if (!in_.skip_if('.')) {
    return here(kNoDot);
  }
  const std::string_view key =
      in_.take_while([](char c) { return c != '.' && c != '[' && c != ']'; });
  if (key.empty()) return here(kNoKey);
  step = {key, spelled_index(key)};
  return {};
}

// The steps that only a pattern has take the form that pattern_steps.h gives.
Fault PathReader::read_bracketed(Step& step) {
  if (in_.skip_if('"')) return read_quoted('"', Kind::kJsonText, step);
  if (in_.skip_if('\'')) return read_quoted('\'', Kind::kJson5Text, step);
  const bool in_pattern = syntax_ == Syntax::kPattern;
  const char* const start = in_.pos();
  std::optional<uint64_t> index;
  if (!in_pattern || !in_.skip_if('*')) {
    const bool from_end = in_pattern && in_.skip_if('-');
    index = spelled_index(
        in_.take_while([](char c) { return c >= '0' && c <= '9'; }));
    if (!index || (from_end && index == 0)) {
      return {in_pattern ? &kNoPatternIndex : &kNoIndex, start};
    }
    if (from_end) index.reset();
  }
  step = {.key = {start, in_.pos()}, .index = index, .index_only = true};
  return {};
}

Fault PathReader::read_quoted(char quote, Kind escapes, Step& step) {
  const auto is_plain = [quote](char c) { return c != quote && c != '\\'; };
  step = {.key = in_.take_while(is_plain)};
  if (in_.skip_if(quote)) return {};
  decoded_ = step.key;
  do {
    const char* const backslash = in_.pos();
    if (!in_.skip_if('\\')) return here(kNoQuote);
    const std::optional<char32_t> c = read_escape(in_, escapes);
    if (!c || is_surrogate(*c)) return {&kBadKeyEscape, backslash};
    if (*c != kNoCharacter) decoded_ += Utf8Character(*c).text();
    decoded_ += in_.take_while(is_plain);
  } while (!in_.skip_if(quote));
  step.key = decoded_;
  return {};
}

}  // namespace docpeek::internal
