#include "src/query/mongo/values/time_zone.h"

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/numeric/int128.h"
#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "absl/time/civil_time.h"
#include "absl/time/time.h"

namespace docpeek::internal::mongo {
namespace {

// Parses +HH, +HHMM or +HH:MM, or the same with a minus, into seconds.
std::optional<int> parse_offset(std::string_view text) {
  std::string digits(text.substr(1));
  if (digits.size() == 5 && digits[2] == ':') digits.erase(2, 1);
  if (digits.size() == 2) digits += "00";
  int number = 0;
  if (digits.size() != 4 || !std::ranges::all_of(digits, absl::ascii_isdigit) ||
      !absl::SimpleAtoi(digits, &number)) {
    return std::nullopt;
  }
  return (number / 100 * 3600 + number % 100 * 60) * (text[0] == '-' ? -1 : 1);
}

// Abseil opens the name as a file, and a record may supply it, so it must not
// lead out of the folder of zones.
bool is_zone_name(std::string_view name) {
  constexpr size_t kLongest = 64;
  const auto is_allowed = [](unsigned char c) {
    return absl::ascii_isalnum(c) || c == '/' || c == '_' || c == '+' ||
           c == '-';
  };
  return !name.empty() && name.size() <= kLongest && name[0] >= 'A' &&
         name[0] <= 'Z' && name.find("//") == std::string_view::npos &&
         std::ranges::all_of(name, is_allowed);
}

// What a clock in UTC shows. This is several times as fast as Abseil's zone,
// but std::chrono has only 16 bits for a year.
std::optional<absl::CivilSecond> time_in_utc(int64_t seconds) {
  constexpr int64_t kThirtyThousandYears = int64_t{30'000} * 365 * 86'400;
  if (seconds < -kThirtyThousandYears || seconds > kThirtyThousandYears) {
    return std::nullopt;
  }
  const std::chrono::sys_seconds time{std::chrono::seconds(seconds)};
  const auto midnight = std::chrono::floor<std::chrono::days>(time);
  const std::chrono::year_month_day date(midnight);
  const auto of_day = static_cast<uint32_t>((time - midnight).count());
  return absl::CivilSecond(int{date.year()}, unsigned{date.month()},
                           unsigned{date.day()}, of_day / 3600,
                           of_day / 60 % 60, of_day % 60);
}

}  // namespace

std::optional<Zone> Zone::named(std::string_view name) {
  Zone zone;
  if (name.starts_with('+') || name.starts_with('-')) {
    const std::optional<int> offset = parse_offset(name);
    zone.shift_ = offset.value_or(0);
    return offset ? std::optional(zone) : std::nullopt;
  }
  if (is_zone_name(name) &&
      absl::LoadTimeZone(std::string(name), &zone.rules_)) {
    zone.has_rules_ = zone.rules_ != absl::UTCTimeZone();
    return zone;
  }
  return std::nullopt;
}

LocalTime Zone::local_time(int64_t instant) const {
  const auto millisecond = static_cast<int>((instant % 1000 + 1000) % 1000);
  const int64_t seconds = instant / 1000 - (instant % 1000 < 0 ? 1 : 0);
  if (!has_rules_) {
    if (const auto civil = time_in_utc(seconds + shift_)) {
      return {*civil, millisecond, shift_};
    }
  }
  const absl::TimeZone::CivilInfo info =
      rules_.At(absl::FromUnixSeconds(seconds + shift_));
  return {info.cs, millisecond, info.offset + shift_};
}

absl::int128 Zone::instant_at(absl::CivilSecond civil) const {
  return (absl::int128(absl::ToUnixSeconds(rules_.At(civil).pre)) - shift_) *
         1000;
}

absl::int128 Zone::instant_at(absl::CivilSecond civil, int offset) const {
  const absl::TimeZone::TimeInfo times = rules_.At(civil);
  return times.kind == absl::TimeZone::TimeInfo::REPEATED &&
                 rules_.At(times.post).offset == offset
             ? last_instant_at(civil)
             : instant_at(civil);
}

absl::int128 Zone::last_instant_at(absl::CivilSecond civil) const {
  const absl::TimeZone::TimeInfo times = rules_.At(civil);
  return (absl::int128(absl::ToUnixSeconds(std::max(times.pre, times.post))) -
          shift_) *
         1000;
}

}  // namespace docpeek::internal::mongo
