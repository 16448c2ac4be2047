#include "docpeek/path.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/lookup/syntax_error.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/pattern.h"
#include "src/core/lookup/path_reader.h"

namespace docpeek {
namespace {

using internal::PathReader;

using Step = Path::Step;

absl::StatusOr<Path> read_path(std::string_view text,
                               PathReader::Syntax syntax) {
  PathReader reader(text, syntax);
  std::vector<Step> steps;
  for (PathReader::Step step; reader.next(step);) {
    steps.push_back({std::string(step.key), step.index, step.index_only});
  }
  if (const internal::Fault fault = reader.fault()) {
    return internal::syntax_error("path", {text.data(), fault.at},
                                  fault.cause->reason);
  }
  return Path(std::move(steps));
}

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

Step Step::either(std::string key) {
  const std::optional<uint64_t> index = internal::spelled_index(key);
  return {.key = std::move(key), .index = index};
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
  return read_path(text, PathReader::syntax_of(text));
}

absl::StatusOr<Path> Path::parse_dotted(std::string_view text) {
  return read_path(text, PathReader::Syntax::kDotted);
}

absl::StatusOr<Path> Path::parse_pointer(std::string_view text) {
  return read_path(text, PathReader::Syntax::kPointer);
}

absl::StatusOr<Path> parse_pattern(std::string_view text) {
  absl::StatusOr<Path> path = read_path(text, PathReader::Syntax::kPattern);
  if (path.ok() && is_pattern(*path) &&
      path->steps().size() > kMaxPatternSteps) {
    return internal::syntax_error(
        "path", text,
        absl::StrCat("more than ", kMaxPatternSteps,
                     " steps, with [*] or a negative index"));
  }
  return path;
}

}  // namespace docpeek
