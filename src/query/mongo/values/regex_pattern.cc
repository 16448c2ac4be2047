#include "src/query/mongo/values/regex_pattern.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/statusor.h"
#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/value/order.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/values/context.h"
#include <pcre2.h>

namespace docpeek::internal::mongo {
namespace {

// PCRE2's match limit starts anew at each place where a match may begin, so it
// does not bound a search. It is set low, and a search that meets it is run
// again with every step counted.
constexpr uint32_t kUncountedSteps = 1000;
constexpr uint64_t kMatchLimit = 10'000'000;
constexpr uint64_t kMatchLimitPerByte = 64;
constexpr uint32_t kDepthLimit = 1'000'000;
constexpr uint32_t kHeapLimitInKib = 256 << 10;

// clang-format off
constexpr Cause kOverMatchLimit{ErrorCode::kTooLarge, "the regular expression exceeds its match limit of 10 million steps; simplify it"};
constexpr Cause kOverDepthLimit{ErrorCode::kTooLarge, "the regular expression exceeds its depth limit of a million nested attempts or 256 MiB; simplify it"};
// clang-format on

std::optional<uint32_t> flags_for(std::string_view options) {
  constexpr std::string_view kLetters = "imsux";
  constexpr std::array<uint32_t, 5> kFlags = {
      PCRE2_CASELESS, PCRE2_MULTILINE, PCRE2_DOTALL, PCRE2_UTF, PCRE2_EXTENDED};
  uint32_t flags = PCRE2_UTF | PCRE2_NEVER_BACKSLASH_C;
  for (const char letter : options) {
    const size_t index = kLetters.find(letter);
    if (index == std::string_view::npos) return std::nullopt;
    flags |= kFlags[index];
  }
  return flags;
}

// Returns text that every match begins with, which is empty unless that is
// plain to see. fuzz/mongo_twins.cc checks that it rules out no match.
std::string_view literal_start(std::string_view pattern, uint32_t flags) {
  constexpr size_t kLongest = 16;
  const auto is_literal = [](char c) {
    return absl::ascii_isalnum(static_cast<unsigned char>(c)) ||
           std::string_view(" ,-/:@_").find(c) != std::string_view::npos;
  };
  if ((flags & (PCRE2_CASELESS | PCRE2_EXTENDED)) != 0 ||
      pattern.find('|') != std::string_view::npos) {
    return {};
  }
  if (pattern.starts_with('^')) pattern.remove_prefix(1);
  auto size = static_cast<size_t>(
      std::ranges::find_if_not(pattern, is_literal) - pattern.begin());
  // Unless one of these follows, the last character may be optional.
  std::string_view rest = pattern.substr(size);
  if (rest.starts_with('+')) rest.remove_prefix(1);
  const bool is_last_needed = rest.empty() || is_literal(rest[0]) ||
                              rest[0] == '.' || rest[0] == '[' ||
                              rest[0] == '$';
  if (size > 0 && !is_last_needed) --size;
  return pattern.substr(0, std::min(size, kLongest));
}

PCRE2_SPTR units_of(std::string_view text) {
  return reinterpret_cast<PCRE2_SPTR>(text.empty() ? "" : text.data());
}

// The callout of a counted search, which ends it when no steps are left.
int count_step(pcre2_callout_block* /*where*/, void* steps_left) {
  return --*static_cast<uint64_t*>(steps_left) > 0 ? 0 : PCRE2_ERROR_MATCHLIMIT;
}

// Counts the steps of a pattern that has no callouts. It tries each place by
// itself, and charges for each try that has run into its limit.
int search_place_by_place(
    std::string_view text, size_t from, uint64_t& steps_left,
    absl::FunctionRef<int(uint64_t limit, size_t start)> attempt) {
  for (size_t start = from; start <= text.size(); ++start) {
    if (start < text.size() && (text[start] & 0xC0) == 0x80) continue;
    int outcome = PCRE2_ERROR_MATCHLIMIT;
    for (uint64_t limit = kUncountedSteps; outcome == PCRE2_ERROR_MATCHLIMIT;
         limit *= 2) {
      if (limit > steps_left) return outcome;
      outcome = attempt(limit, start);
      if (outcome == PCRE2_ERROR_MATCHLIMIT) steps_left -= limit;
    }
    if (outcome != PCRE2_ERROR_NOMATCH) return outcome;
  }
  return PCRE2_ERROR_NOMATCH;
}

}  // namespace

absl::StatusOr<RegexPattern> RegexPattern::compile(std::string_view pattern,
                                                   std::string_view options) {
  const std::optional<uint32_t> flags = flags_for(options);
  if (!flags) {
    return absl::InvalidArgumentError(
        "the options of a regular expression are i, m, s, u and x");
  }
  if (pattern.find('\0') != std::string_view::npos) {
    return absl::InvalidArgumentError("a regular expression cannot hold a NUL");
  }
  RegexPattern regex;
  for (std::shared_ptr<void>* const target :
       {&regex.code_, &regex.counted_code_}) {
    int error = 0;
    PCRE2_SIZE offset = 0;
    pcre2_code* const code = pcre2_compile(
        units_of(pattern), pattern.size(),
        *flags | (target == &regex.code_ ? 0 : PCRE2_AUTO_CALLOUT), &error,
        &offset, nullptr);
    if (code == nullptr && regex.code_) break;
    if (code == nullptr) {
      std::array<PCRE2_UCHAR, 256> reason{};
      pcre2_get_error_message(error, reason.data(), reason.size());
      return absl::InvalidArgumentError(
          absl::StrCat("the regular expression is wrong at its byte ", offset,
                       ": ", reinterpret_cast<const char*>(reason.data())));
    }
    *target = std::shared_ptr<pcre2_code>(code, pcre2_code_free);
    size_t size = 0;
    pcre2_pattern_info(code, PCRE2_INFO_SIZE, &size);
    regex.size_ += size;
    pcre2_pattern_info(code, PCRE2_INFO_CAPTURECOUNT, &regex.groups_);
  }
  regex.literal_start_ = literal_start(pattern, *flags);
  regex.as_stored_.append(pattern).append(1, '\0').append(options).append(1,
                                                                          '\0');
  return regex;
}

bool RegexPattern::matches(const Node& value, Scratch& scratch,
                           Context& context) const {
  if (value.kind() == Kind::kRegex) {
    return equals_scalar(value, Kind::kRegex, as_stored_);
  }
  if (value.kind() != Kind::kText && value.kind() != Kind::kSymbol) {
    return false;
  }
  const Node text = context.valid_utf8(value);
  return text.ok() &&
         text.bytes().find(literal_start_) != std::string_view::npos &&
         search(text, 0, scratch, context);
}

bool RegexPattern::find(
    const Node& text, size_t from, Scratch& scratch, Context& context,
    std::vector<std::optional<std::string_view>>& groups) const {
  groups.clear();
  if (!context.spend(1 + groups_) || !search(text, from, scratch, context)) {
    return false;
  }
  const PCRE2_SIZE* const ends = pcre2_get_ovector_pointer(
      static_cast<pcre2_match_data*>(scratch.data_.get()));
  for (size_t i = 0; i <= groups_; ++i) {
    const size_t begin = ends[2 * i];
    groups.push_back(
        begin == PCRE2_UNSET
            ? std::nullopt
            : std::optional(text.bytes().substr(
                  begin, std::max(begin, ends[2 * i + 1]) - begin)));
  }
  return true;
}

bool RegexPattern::is_of(std::string_view pattern,
                         std::string_view options) const {
  const std::string_view stored = as_stored_;
  return stored.size() == pattern.size() + options.size() + 2 &&
         stored.substr(0, stored.find('\0')) == pattern &&
         stored.substr(pattern.size() + 1, options.size()) == options;
}

bool RegexPattern::search(const Node& text, size_t from, Scratch& scratch,
                          Context& context) const {
  if (!scratch.limits_) {
    pcre2_match_context* const limits = pcre2_match_context_create(nullptr);
    if (limits == nullptr) std::abort();  // Out of memory.
    scratch.limits_ =
        std::shared_ptr<pcre2_match_context>(limits, pcre2_match_context_free);
    pcre2_set_depth_limit(limits, kDepthLimit);
    pcre2_set_heap_limit(limits, kHeapLimitInKib);
  }
  if (scratch.pairs_ <= groups_) {
    scratch.pairs_ = groups_ + 1;
    scratch.data_ = std::shared_ptr<pcre2_match_data>(
        pcre2_match_data_create(scratch.pairs_, nullptr),
        pcre2_match_data_free);
    if (!scratch.data_) std::abort();  // Out of memory.
  }
  auto* const limits = static_cast<pcre2_match_context*>(scratch.limits_.get());
  const auto attempt = [&](const std::shared_ptr<void>& code, uint64_t limit,
                           size_t start, uint32_t flags) {
    pcre2_set_match_limit(
        limits, static_cast<uint32_t>(std::min<uint64_t>(limit, UINT32_MAX)));
    return pcre2_match(
        static_cast<const pcre2_code*>(code.get()), units_of(text.bytes()),
        text.size(), start, PCRE2_NO_UTF_CHECK | flags,
        static_cast<pcre2_match_data*>(scratch.data_.get()), limits);
  };

  int outcome = attempt(code_, kUncountedSteps, from, 0);
  if (outcome == PCRE2_ERROR_MATCHLIMIT) {
    const uint64_t granted = kMatchLimit + kMatchLimitPerByte * text.size();
    uint64_t steps_left = granted;
    if (counted_code_) {
      pcre2_set_callout(limits, count_step, &steps_left);
      outcome = attempt(counted_code_, UINT32_MAX, from, 0);
      pcre2_set_callout(limits, nullptr, nullptr);
    } else {
      outcome = search_place_by_place(
          text.bytes(), from, steps_left, [&](uint64_t limit, size_t start) {
            return attempt(code_, limit, start, PCRE2_ANCHORED);
          });
    }
    if (outcome >= PCRE2_ERROR_NOMATCH) {
      context.spend((granted - steps_left) / 4);
    }
  }
  if (outcome < PCRE2_ERROR_NOMATCH) {
    context.fail(text.error(
        outcome == PCRE2_ERROR_MATCHLIMIT ? kOverMatchLimit : kOverDepthLimit));
  }
  return outcome >= 0;
}

}  // namespace docpeek::internal::mongo
