#include "src/query/mongo/values/regex_pattern.h"

#define PCRE2_CODE_UNIT_WIDTH 8
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <optional>
#include <string_view>

#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/value/order.h"
#include <pcre2.h>

namespace docpeek::internal::mongo {
namespace {

// These bound the backtracking from each place where a match may begin.
constexpr uint32_t kMatchLimit = 10'000'000;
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

PCRE2_SPTR units_of(std::string_view text) {
  return reinterpret_cast<PCRE2_SPTR>(text.empty() ? "" : text.data());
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
  int error = 0;
  PCRE2_SIZE offset = 0;
  pcre2_code* const code = pcre2_compile(units_of(pattern), pattern.size(),
                                         *flags, &error, &offset, nullptr);
  if (code == nullptr) {
    std::array<PCRE2_UCHAR, 256> reason{};
    pcre2_get_error_message(error, reason.data(), reason.size());
    return absl::InvalidArgumentError(
        absl::StrCat("the regular expression is wrong at its byte ", offset,
                     ": ", reinterpret_cast<const char*>(reason.data())));
  }
  RegexPattern regex;
  regex.code_ = std::shared_ptr<pcre2_code>(code, pcre2_code_free);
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
  const Node text = context.sound_text(value);
  if (!text.ok()) return false;
  if (!scratch.data_) {
    scratch.data_ = std::shared_ptr<pcre2_match_data>(
        pcre2_match_data_create(1, nullptr), pcre2_match_data_free);
    pcre2_match_context* const limits = pcre2_match_context_create(nullptr);
    if (limits == nullptr || !scratch.data_) std::abort();  // Out of memory.
    scratch.limits_ =
        std::shared_ptr<pcre2_match_context>(limits, pcre2_match_context_free);
    pcre2_set_match_limit(limits, kMatchLimit);
    pcre2_set_depth_limit(limits, kDepthLimit);
    pcre2_set_heap_limit(limits, kHeapLimitInKib);
  }
  auto* const data = static_cast<pcre2_match_data*>(scratch.data_.get());
  const int outcome = pcre2_match(
      static_cast<const pcre2_code*>(code_.get()), units_of(text.bytes()),
      text.size(), 0, PCRE2_NO_UTF_CHECK, data,
      static_cast<pcre2_match_context*>(scratch.limits_.get()));
  if (outcome < PCRE2_ERROR_NOMATCH) {
    context.fail(value.error(
        outcome == PCRE2_ERROR_MATCHLIMIT ? kOverMatchLimit : kOverDepthLimit));
  }
  return outcome >= 0;
}

}  // namespace docpeek::internal::mongo
