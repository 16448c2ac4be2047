// The operators on dates.

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "absl/numeric/int128.h"
#include "absl/strings/match.h"
#include "absl/time/civil_time.h"
#include "src/query/mongo/expressions/date_format.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/values/time_zone.h"

namespace docpeek::internal::mongo {
namespace {

// Returns the zone that an argument names, or UTC if it is left out. It gives
// nullopt if the argument is null, and after an error.
std::optional<Zone> zone_argument(const Expression& call, size_t index,
                                  Evaluation& run) {
  if (index >= call.arguments.size() || !call.arguments[index].is_given()) {
    return Zone();
  }
  const Node name = argument(call, index, run);
  if (is_nullish(name)) return std::nullopt;
  if (name.kind() == Kind::kText && name.bytes() == run.zone_name) {
    return run.zone;
  }
  const std::optional<Zone> zone =
      name.kind() == Kind::kText ? Zone::named(name.bytes()) : std::nullopt;
  if (zone) {
    run.zone_name = name.bytes();
    run.zone = *zone;
  } else {
    run.refuse(
        "a timezone is a name such as 'Europe/Paris', or an offset such as "
        "'+05:30'");
  }
  return zone;
}

template <int64_t (*Part)(absl::CivilSecond)>
Node part_of_date(const Expression& call, Evaluation& run) {
  const Node date = argument(call, 0, run);
  if (is_nullish(date)) return null_value();
  const std::optional<Zone> zone = zone_argument(call, 1, run);
  if (!zone) return null_value();
  const std::optional<int64_t> instant = instant_of(date);
  if (!instant) return misuse(call, date, run);
  return run.make_int32(Part(zone->local_time(*instant).civil));
}

int64_t year_of(absl::CivilSecond time) { return time.year(); }
int64_t month_of(absl::CivilSecond time) { return time.month(); }
int64_t day_of(absl::CivilSecond time) { return time.day(); }
int64_t weekday_of(absl::CivilSecond time) { return iso_weekday(time) % 7 + 1; }
int64_t hour_of(absl::CivilSecond time) { return time.hour(); }
int64_t minute_of(absl::CivilSecond time) { return time.minute(); }

// The arguments are date, format, timezone and onNull. `IsFormatSound` says
// that the format is a constant that has been checked.
template <bool IsFormatSound>
Node date_to_string(const Expression& call, Evaluation& run) {
  const Node date = argument(call, 0, run);
  const Node format = argument(call, 1, run);
  if (format.kind() == Kind::kText && !run.spend(format.size())) {
    return missing();
  }
  if (!IsFormatSound && !is_nullish(format) &&
      (format.kind() != Kind::kText || !is_date_format(format.bytes()))) {
    return run.refuse(
        "the format of $dateToString is text, with % before one of "
        "%bBdGHjLmMSuUVwYzZ");
  }
  const std::optional<Zone> zone = zone_argument(call, 2, run);
  if (is_nullish(date)) {
    return call.arguments[3].is_given() ? argument(call, 3, run) : null_value();
  }
  if (!zone || (call.arguments[1].is_given() && is_nullish(format))) {
    return null_value();
  }
  const std::optional<int64_t> instant = instant_of(date);
  if (!instant) return misuse(call, date, run);
  // Without a format, only a time in UTC ends in Z.
  const std::string_view iso =
      kIsoFormat.substr(0, kIsoFormat.size() - (zone->is_utc() ? 0 : 1));
  return format_date(is_nullish(format) ? iso : format.bytes(),
                     zone->local_time(*instant), run);
}

void parse_date_to_string(const Term& member, Compiler& compiler,
                          Expression& call) {
  parse_arguments(member, compiler, call);
  if (!compiler.ok()) return;
  const Expression& format = call.arguments[1];
  if (is_constant(format) && format.constant.kind() == Kind::kText &&
      is_date_format(format.constant.bytes())) {
    call.evaluate = date_to_string<true>;
  }
}

// A unit of time, as a count of just one of these.
struct TimeUnit {
  std::string_view name;
  int64_t milliseconds = 0;
  int64_t days = 0;
  int64_t months = 0;
};

constexpr auto kTimeUnits = std::to_array<TimeUnit>({
    {"millisecond", 1},
    {"second", 1000},
    {"minute", 60'000},
    {"hour", 3'600'000},
    {"day", 0, 1},
    {"week", 0, 7},
    {"month", 0, 0, 1},
    {"quarter", 0, 0, 3},
    {"year", 0, 0, 12},
});

// Returns the ISO number of the day that a value names, in full or by three
// letters, or 0.
int weekday_named(const Node& value) {
  constexpr std::array<absl::string_view, 7> kDays = {
      "monday", "tuesday",  "wednesday", "thursday",
      "friday", "saturday", "sunday"};
  if (value.kind() != Kind::kText) return 0;
  const absl::string_view name = as_absl(value.bytes());
  for (size_t i = 0; i < kDays.size(); ++i) {
    if (absl::EqualsIgnoreCase(name, kDays[i]) ||
        absl::EqualsIgnoreCase(name, kDays[i].substr(0, 3))) {
      return static_cast<int>(i) + 1;
    }
  }
  return 0;
}

// Rounds down to a multiple of `size`.
absl::int128 floor_to(absl::int128 value, absl::int128 size) {
  return value - (value % size + size) % size;
}

// Returns the start of the bin that holds `instant`. Bins count from the start
// of 2000 in the zone, or from the first day of a week after that.
absl::int128 start_of_bin(int64_t instant, const TimeUnit& unit,
                          absl::int128 count, const Zone& zone,
                          int first_weekday) {
  absl::CivilDay origin(2000);
  if (unit.milliseconds != 0) {
    const absl::int128 first = zone.instant_at(origin);
    return first + floor_to(instant - first, count * unit.milliseconds);
  }
  const absl::CivilSecond local = zone.local_time(instant).civil;
  if (unit.months != 0) {
    const absl::CivilMonth first(origin);
    return zone.instant_at(
        first + static_cast<int64_t>(floor_to(absl::CivilMonth(local) - first,
                                              count * unit.months)));
  }
  if (unit.days > 1) origin += (first_weekday - iso_weekday(origin) + 7) % 7;
  return zone.instant_at(
      origin + static_cast<int64_t>(floor_to(absl::CivilDay(local) - origin,
                                             count * unit.days)));
}

// The arguments are date, unit, binSize, timezone and startOfWeek.
Node truncate_date(const Expression& call, Evaluation& run) {
  const Node date = argument(call, 0, run);
  const Node unit_name = argument(call, 1, run);
  const Node size =
      call.arguments[2].is_given() ? argument(call, 2, run) : run.make_int32(1);
  const std::optional<Zone> zone = zone_argument(call, 3, run);
  if (is_nullish(date) || is_nullish(unit_name) || is_nullish(size) || !zone) {
    return null_value();
  }
  const auto* const unit = std::ranges::find(
      kTimeUnits, unit_name.kind() == Kind::kText ? unit_name.bytes() : "",
      &TimeUnit::name);
  if (unit == kTimeUnits.end()) {
    return run.refuse(
        "the unit of $dateTrunc is year, quarter, month, week, day, hour, "
        "minute, second or millisecond");
  }
  int first_weekday = 7;
  if (call.arguments[4].is_given()) {
    const Node day = argument(call, 4, run);
    const bool matters = unit->days > 1;
    // For other units than week, MongoDB still gives null unless the date is a
    // constant.
    if (is_nullish(day) && (matters || !is_constant(call.arguments[0]))) {
      return null_value();
    }
    first_weekday = matters ? weekday_named(day) : first_weekday;
  }
  if (first_weekday == 0) {
    return run.refuse("startOfWeek is the name of a day, such as 'monday'");
  }
  const std::optional<int64_t> instant = instant_of(date);
  if (!instant) return misuse(call, date, run);
  const int64_t count = exact_int64(size).value_or(0);
  constexpr int64_t kMaxCalendarUnits = 100'000'000'000;
  if (count <= 0 ||
      (unit->milliseconds == 0 ? count > kMaxCalendarUnits
                               : count > INT64_MAX / unit->milliseconds)) {
    return run.refuse(
        "the binSize of $dateTrunc is a whole number above 0, and within the "
        "range of dates");
  }
  const absl::int128 start =
      start_of_bin(*instant, *unit, count, *zone, first_weekday);
  if (start < INT64_MIN) return run.refuse("the date is out of range");
  return run.make(Kind::kDateTime, static_cast<int64_t>(start));
}

constexpr Operator::Form kDateAndZone{1, 1, {"date", "timezone"}, 1};

// clang-format off
constexpr auto kDateOperators = std::to_array<Operator>({
    {"$year", part_of_date<year_of>, "$year takes one date, timestamp or ObjectId, or {date, timezone}", kDateAndZone},
    {"$month", part_of_date<month_of>, "$month takes one date, timestamp or ObjectId, or {date, timezone}", kDateAndZone},
    {"$dayOfMonth", part_of_date<day_of>, "$dayOfMonth takes one date, timestamp or ObjectId, or {date, timezone}", kDateAndZone},
    {"$dayOfWeek", part_of_date<weekday_of>, "$dayOfWeek takes one date, timestamp or ObjectId, or {date, timezone}", kDateAndZone},
    {"$hour", part_of_date<hour_of>, "$hour takes one date, timestamp or ObjectId, or {date, timezone}", kDateAndZone},
    {"$minute", part_of_date<minute_of>, "$minute takes one date, timestamp or ObjectId, or {date, timezone}", kDateAndZone},
    {"$dateToString", date_to_string<false>, "$dateToString takes {date: a date, timestamp or ObjectId, format, timezone, onNull}", {1, 0, {"date", "format", "timezone", "onNull"}, 1, parse_date_to_string}},
    {"$dateTrunc", truncate_date, "$dateTrunc takes {date: a date, timestamp or ObjectId, unit, binSize, timezone, startOfWeek}", {1, 0, {"date", "unit", "binSize", "timezone", "startOfWeek"}, 2}},
});
// clang-format on

}  // namespace

std::span<const Operator> date_operators() { return kDateOperators; }

}  // namespace docpeek::internal::mongo
