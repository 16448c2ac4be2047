// The operators that search text with a regular expression.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/statusor.h"
#include "docpeek/internal/value/utf8.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/view.h"
#include "src/core/value/text_words.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/parse/compiler.h"
#include "src/query/mongo/parse/term.h"
#include "src/query/mongo/values/composer.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/regex_pattern.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

struct PatternSource {
  std::string_view pattern;
  std::string_view options;
};

// Returns nullopt if the values are not those of a pattern and its options. A
// pattern that is null counts as empty.
std::optional<PatternSource> source_of(const Node& regex, const Node& options) {
  PatternSource source;
  if (regex.kind() == Kind::kRegex) {
    const Result<Regex> parts = NodeAccess::wrap<AnyView>(regex).get<Regex>();
    if (!parts) return std::nullopt;
    source = {parts->pattern, parts->options};
  } else if (regex.kind() == Kind::kText) {
    source.pattern = regex.bytes();
  } else if (!is_nullish(regex)) {
    return std::nullopt;
  }
  if (is_nullish(options)) return source;
  if (options.kind() != Kind::kText || !source.options.empty() ||
      has_nul_byte(options.bytes())) {
    return std::nullopt;
  }
  source.options = options.bytes();
  return source;
}

// The arguments are input, regex and options. A constant pattern is the state.
void parse_pattern_call(const Term& member, Compiler& compiler,
                        Expression& call) {
  parse_arguments(member, compiler, call);
  if (!compiler.ok()) return;
  const Expression& regex = call.arguments[1];
  const Expression& options = call.arguments[2];
  if (!is_constant(regex) || is_nullish(regex.constant) ||
      (options.is_given() && !is_constant(options))) {
    return;
  }
  const auto source = source_of(
      regex.constant, options.is_given() ? options.constant : missing());
  if (!source) {
    compiler.fail(member, call.op->usage);
    return;
  }
  absl::StatusOr<RegexPattern> compiled =
      RegexPattern::compile(source->pattern, source->options);
  if (!compiled.ok()) {
    compiler.fail(*member.member("regex"), as_std(compiled.status().message()));
  } else if (compiler.charge(compiled->size(), member)) {
    call.state = std::make_shared<RegexPattern>(*std::move(compiled));
  }
}

// Returns null if the pattern is null, and after an error.
const RegexPattern* pattern_of(const Expression& call, Evaluation& run) {
  if (call.state != nullptr) return &state_of<RegexPattern>(call);
  const Node regex = argument(call, 1, run);
  const auto source = source_of(regex, argument(call, 2, run));
  if (!source) misuse(call, run);
  if (!source || is_nullish(regex)) return nullptr;
  // The price is the same whether or not the last one serves.
  constexpr uint64_t kStepsToCompile = 16;
  if (!run.spend(kStepsToCompile + source->pattern.size())) return nullptr;
  std::optional<RegexPattern>& last = run.computed_regex;
  if (!last || !last->is_of(source->pattern, source->options)) {
    absl::StatusOr<RegexPattern> compiled =
        RegexPattern::compile(source->pattern, source->options);
    if (!compiled.ok()) {
      run.refuse("a computed regular expression or its options are wrong");
      return nullptr;
    }
    last = *std::move(compiled);
  }
  return &*last;
}

// Steps through the matches of a call's pattern in its input.
class PatternSearch {
 public:
  PatternSearch(const Expression& call, Evaluation& run)
      : run_(run), text_(argument(call, 0, run)) {
    pattern_ = pattern_of(call, run);
    if (text_.kind() == Kind::kText) {
      text_ = run.valid_utf8(text_);
    } else if (!is_nullish(text_)) {
      misuse(call, text_, run);
    }
    if (is_nullish(text_)) pattern_ = nullptr;
  }

  bool next() {
    if (pattern_ == nullptr ||
        !pattern_->find(text_, from_, run_.regex_scratch, run_, groups_)) {
      return false;
    }
    const std::string_view match = groups_[0].value_or("");
    const auto begin =
        std::max(counted_, static_cast<size_t>(match.data() - text_.begin));
    characters_ +=
        count_characters(text_.bytes().substr(counted_, begin - counted_));
    counted_ = begin;
    Reader rest(
        text_.bytes().substr(std::min(begin + match.size(), text_.size())));
    if (match.empty() && !rest.empty()) read_utf8(rest);
    from_ = text_.size() - rest.rest().size();
    if (rest.empty()) pattern_ = nullptr;
    return true;
  }

  // Returns the last match as {match, idx, captures}.
  Node describe() const {
    Composer& composer = run_.composer;
    const size_t start = composer.begin();
    composer.add("match", Node::of(Kind::kText, groups_[0].value_or("")));
    composer.add("idx", run_.make_int32(static_cast<int64_t>(characters_)));
    const size_t captures = composer.begin();
    for (const auto& group : std::span(groups_).subspan(1)) {
      composer.add(group ? Node::of(Kind::kText, *group) : null_value());
    }
    composer.add("captures", composer.make_array(captures));
    return composer.make_object(start);
  }

 private:
  Evaluation& run_;
  Node text_;
  const RegexPattern* pattern_ = nullptr;  // Null once no match is left.
  size_t from_ = 0;
  // How many characters the first `counted_` bytes have.
  size_t counted_ = 0;
  size_t characters_ = 0;
  std::vector<std::optional<std::string_view>> groups_;
};

Node has_match(const Expression& call, Evaluation& run) {
  return bool_value(PatternSearch(call, run).next());
}

Node first_match_of_pattern(const Expression& call, Evaluation& run) {
  PatternSearch search(call, run);
  return search.next() ? search.describe() : null_value();
}

Node all_matches_of_pattern(const Expression& call, Evaluation& run) {
  PatternSearch search(call, run);
  const size_t start = run.composer.begin();
  while (search.next()) run.composer.add(search.describe());
  return run.composer.make_array(start);
}

constexpr Operator::Form kPatternCall =
    by_name("input regex options", 2, parse_pattern_call);

// clang-format off
constexpr auto kPatternOperators = std::to_array<Operator>({
    {"$regexMatch", has_match, "$regexMatch takes {input: text, regex: a /pattern/ or text, options: text, if the pattern has none}", kPatternCall},
    {"$regexFind", first_match_of_pattern, "$regexFind takes {input: text, regex: a /pattern/ or text, options: text, if the pattern has none}", kPatternCall},
    {"$regexFindAll", all_matches_of_pattern, "$regexFindAll takes {input: text, regex: a /pattern/ or text, options: text, if the pattern has none}", kPatternCall},
});
// clang-format on

}  // namespace

std::span<const Operator> pattern_operators() { return kPatternOperators; }

}  // namespace docpeek::internal::mongo
