#include "docpeek/path.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/reader.h"
#include "docpeek/internal/lookup/syntax_error.h"
#include "docpeek/internal/value/decimal_text.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/value/utf8.h"
#include "docpeek/limits.h"
#include "docpeek/pattern.h"
#include "src/core/lookup/pattern_steps.h"

namespace docpeek {
namespace {

using internal::Kind;

using Step = Path::Step;

// Parses the text of a path, in dotted form or as a JSON Pointer, into steps.
class Parser {
 public:
  using StepParser = absl::StatusOr<Path::Step> (Parser::*)();

  explicit Parser(std::string_view text, bool takes_patterns = false)
      : start_(text.data()), in_(text), takes_patterns_(takes_patterns) {}

  absl::StatusOr<std::vector<Path::Step>> steps(StepParser next) {
    std::vector<Path::Step> steps;
    while (!in_.empty()) {
      if (steps.size() == kMaxDepth) {
        return error(absl::StrCat("more than ", kMaxDepth, " steps"));
      }
      absl::StatusOr<Path::Step> step = (this->*next)();
      if (!step.ok()) return step.status();
      steps.push_back(*std::move(step));
    }
    return steps;
  }

  absl::StatusOr<Path::Step> pointer_step() {
    if (!in_.skip_if('/')) return error("a JSON Pointer starts with '/'");
    std::string key;
    while (true) {
      key += in_.take_while([](char c) { return c != '/' && c != '~'; });
      if (in_.skip_if("~0")) {
        key += '~';
      } else if (in_.skip_if("~1")) {
        key += '/';
      } else if (in_.rest().starts_with('~')) {
        return error("'~' must be followed by 0 or 1");
      } else {
        return Step::either(std::move(key));
      }
    }
  }

  absl::StatusOr<Path> pattern() {
    if (in_.rest() == "." || in_.rest().starts_with(".[")) in_.skip_if('.');
    absl::StatusOr<std::vector<Step>> parsed = steps(&Parser::dotted_step);
    if (!parsed.ok()) return parsed.status();
    Path path(*std::move(parsed));
    if (is_pattern(path) && path.steps().size() > kMaxPatternSteps) {
      return error(absl::StrCat("more than ", kMaxPatternSteps,
                                " steps, with [*] or a negative index"));
    }
    return path;
  }

  absl::StatusOr<Path::Step> dotted_step() {
    if (in_.skip_if('[')) {
      absl::StatusOr<Path::Step> step = bracketed();
      if (step.ok() && !in_.skip_if(']')) return error("expected ']'");
      return step;
    }
    if (in_.pos() == start_) {
      if (takes_patterns_) in_.skip_if('.');
    } else if (!in_.skip_if('.')) {
      return error("expected '.' or '['");
    }
    const std::string_view key =
        in_.take_while([](char c) { return c != '.' && c != '[' && c != ']'; });
    if (key.empty()) return error("expected a key");
    return Step::either(std::string(key));
  }

 private:
  absl::StatusOr<Path::Step> bracketed() {
    if (in_.skip_if('"')) return quoted('"', Kind::kJsonText);
    if (in_.skip_if('\'')) return quoted('\'', Kind::kJson5Text);
    if (takes_patterns_ && in_.skip_if('*')) return internal::each_element();
    const char* const start = in_.pos();
    const bool from_end = takes_patterns_ && in_.skip_if('-');
    Path::Step step = Step::either(std::string(
        in_.take_while([](char c) { return c >= '0' && c <= '9'; })));
    if (!step.index || (from_end && step.index == 0)) {
      return error(takes_patterns_
                       ? "expected an index such as 0 or -1, a * for each "
                         "element, or a quoted key"
                       : "expected an index such as 0 or 12, or a quoted key",
                   start);
    }
    if (from_end) step = Step::member("-" + step.key);
    step.index_only = true;
    return step;
  }

  absl::StatusOr<Path::Step> quoted(char quote, Kind escapes) {
    Path::Step step;
    while (true) {
      step.key +=
          in_.take_while([quote](char c) { return c != quote && c != '\\'; });
      if (in_.skip_if(quote)) return step;
      const char* const backslash = in_.pos();
      if (!in_.skip_if('\\')) return error("the quoted key does not end");
      const std::optional<char32_t> c = internal::read_escape(in_, escapes);
      if (!c || internal::is_surrogate(*c)) {
        return error("invalid escape sequence", backslash);
      }
      if (*c != internal::kNoCharacter) {
        step.key += internal::Utf8Character(*c).text();
      }
    }
  }

  absl::Status error(const std::string& what) const {
    return error(what, in_.pos());
  }
  absl::Status error(const std::string& what, const char* at) const {
    return internal::syntax_error("path", {start_, at}, what);
  }

  const char* start_;
  internal::Reader in_;
  bool takes_patterns_;
};

// Whether a step can be spelled as its bare key, after a dot or at the start of
// a path, and still be parsed back as the same step.
bool is_bare(const Step& step) {
  const auto is_special = [](char c) {
    return absl::ascii_iscntrl(static_cast<unsigned char>(c)) ||
           std::string_view(".[]\"' ").find(c) != std::string_view::npos;
  };
  return !step.key.empty() && step.key[0] != '/' && step.key[0] != '$' &&
         std::ranges::none_of(step.key, is_special) &&
         step == Step::either(step.key);
}

}  // namespace

Step Step::member(std::string key) {
  return {.key = std::move(key), .index = std::nullopt};
}

Step Step::element(uint64_t index) {
  return {.key = absl::StrCat(index), .index = index, .index_only = true};
}

// An index that does not fit 64 bits becomes the largest uint64_t, which no
// array has.
Step Step::either(std::string key) {
  Step step = member(std::move(key));
  const std::optional<internal::DecimalText> number =
      internal::parse_decimal(step.key, Kind::kIntegerText);
  if (number && !number->negative) {
    const std::optional<internal::Integer> index =
        internal::Integer::parse(step.key);
    step.index = (index ? index->as<uint64_t>() : std::nullopt)
                     .value_or(std::numeric_limits<uint64_t>::max());
  }
  return step;
}

std::string Path::to_string() const {
  std::string text;
  for (const Step& step : steps_) {
    if (step.index_only) {
      absl::StrAppend(&text, "[", step.key, "]");
    } else if (is_bare(step)) {
      absl::StrAppend(&text, text.empty() ? "" : ".", step.key);
    } else {
      absl::StrAppend(&text, "[", internal::quote(step.key, '"'), "]");
    }
  }
  return text;
}

absl::StatusOr<Path> Path::parse(std::string_view text) {
  return text.starts_with('/') ? parse_pointer(text) : parse_dotted(text);
}

absl::StatusOr<Path> Path::parse_dotted(std::string_view text) {
  absl::StatusOr<std::vector<Step>> steps =
      Parser(text).steps(&Parser::dotted_step);
  if (!steps.ok()) return steps.status();
  return Path(*std::move(steps));
}

absl::StatusOr<Path> parse_pattern(std::string_view text) {
  return Parser(text, /*takes_patterns=*/true).pattern();
}

absl::StatusOr<Path> Path::parse_pointer(std::string_view text) {
  absl::StatusOr<std::vector<Step>> steps =
      Parser(text).steps(&Parser::pointer_step);
  if (!steps.ok()) return steps.status();
  return Path(*std::move(steps));
}

}  // namespace docpeek
