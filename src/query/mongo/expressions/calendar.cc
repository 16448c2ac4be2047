// The operators that count in units of time.

#include <array>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>

#include "absl/numeric/int128.h"
#include "absl/strings/match.h"
#include "absl/time/civil_time.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/expressions/date_format.h"
#include "src/query/mongo/expressions/expression.h"
#include "src/query/mongo/values/evaluation.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/time_unit.h"
#include "src/query/mongo/values/time_zone.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

constexpr const char* kNoWeekday =
    "startOfWeek is the name of a day, such as 'monday'";

// Returns null after an error.
const TimeUnit* unit_argument(const Node& name, Evaluation& run) {
  const TimeUnit* const unit = time_unit_named(name);
  if (unit == nullptr) run.refuse(kNoTimeUnit);
  return unit;
}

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
  const TimeUnit* const unit = unit_argument(unit_name, run);
  if (unit == nullptr) return missing();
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
    return run.refuse(kNoWeekday);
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
  return date_at(start_of_bin(*instant, *unit, count, *zone, first_weekday),
                 run);
}

// The arguments are startDate, unit, amount and timezone.
template <int Sign>
Node move_date(const Expression& call, Evaluation& run) {
  const Node date = argument(call, 0, run);
  if (is_nullish(date)) return null_value();
  const Node unit_name = argument(call, 1, run);
  if (is_nullish(unit_name)) return null_value();
  const TimeUnit* const unit = unit_argument(unit_name, run);
  const Node amount = argument(call, 2, run);
  if (unit == nullptr || is_nullish(amount)) return null_value();
  const std::optional<Zone> zone = zone_argument(call, 3, run);
  if (!zone) return null_value();
  const std::optional<int64_t> instant = instant_of(date);
  if (!instant) return misuse(call, date, run);
  const std::optional<int64_t> count = exact_int64(amount);
  if (!count || (Sign < 0 && *count == INT64_MIN)) {
    return misuse(call, amount, run);
  }
  return date_at(unit->added_to(*instant, Sign * *count, *zone), run);
}

// Returns how many units have begun after `start`, up to `end`.
absl::int128 units_between(int64_t start, int64_t end, const TimeUnit& unit,
                           const Zone& zone, int first_weekday) {
  const auto units_until = [&](int64_t instant) -> absl::int128 {
    const LocalTime time = zone.local_time(instant);
    if (unit.months != 0) {
      return floor_to(absl::CivilMonth(time.civil) - absl::CivilMonth(),
                      unit.months) /
             unit.months;
    }
    if (unit.days != 0) {
      const absl::CivilDay first =
          absl::CivilDay() + (first_weekday - iso_weekday(absl::CivilDay()));
      return floor_to(absl::CivilDay(time.civil) - first, unit.days) /
             unit.days;
    }
    return floor_to(instant + absl::int128(time.offset) * 1000,
                    unit.milliseconds) /
           unit.milliseconds;
  };
  const absl::int128 on_clocks = units_until(end) - units_until(start);
  if (unit.milliseconds == 0) return on_clocks;
  // To move the clocks takes no time.
  const int64_t moved =
      zone.local_time(end).offset - zone.local_time(start).offset;
  return on_clocks - moved * 1000 / unit.milliseconds;
}

// The arguments are startDate, endDate, unit, timezone and startOfWeek.
Node date_difference(const Expression& call, Evaluation& run) {
  const std::array dates = {argument(call, 0, run), argument(call, 1, run)};
  const Node unit_name = argument(call, 2, run);
  if (is_nullish(dates[0]) || is_nullish(dates[1]) || is_nullish(unit_name)) {
    return null_value();
  }
  const TimeUnit* const unit = unit_argument(unit_name, run);
  if (unit == nullptr) return missing();
  int first_weekday = 7;
  if (unit->days > 1 && has_argument(call, 4)) {
    const Node day = argument(call, 4, run);
    if (is_nullish(day)) return null_value();
    first_weekday = weekday_named(day);
    if (first_weekday == 0) return run.refuse(kNoWeekday);
  }
  const std::optional<Zone> zone = zone_argument(call, 3, run);
  if (!zone) return null_value();
  const std::optional<int64_t> start = instant_of(dates[0]);
  const std::optional<int64_t> end = instant_of(dates[1]);
  if (!start || !end) return misuse(call, dates[start ? 1 : 0], run);
  const absl::int128 count =
      units_between(*start, *end, *unit, *zone, first_weekday);
  if (count < INT64_MIN || count > INT64_MAX) {
    return run.refuse("the dates are too far apart");
  }
  return run.make(Kind::kInt64, static_cast<int64_t>(count));
}

// clang-format off
constexpr auto kCalendarOperators = std::to_array<Operator>({
    {"$dateTrunc", truncate_date, "$dateTrunc takes {date: a date, timestamp or ObjectId, unit, binSize, timezone, startOfWeek}", by_name("date unit binSize timezone startOfWeek", 2)},
    {"$dateAdd", move_date<1>, "$dateAdd takes {startDate: a date, timestamp or ObjectId, unit, amount: a whole number, timezone}", by_name("startDate unit amount timezone", 3)},
    {"$dateSubtract", move_date<-1>, "$dateSubtract takes {startDate: a date, timestamp or ObjectId, unit, amount: a whole number, timezone}", by_name("startDate unit amount timezone", 3)},
    {"$dateDiff", date_difference, "$dateDiff takes {startDate, endDate: dates, timestamps or ObjectIds, unit, timezone, startOfWeek}", by_name("startDate endDate unit timezone startOfWeek", 3)},
});
// clang-format on

}  // namespace

std::span<const Operator> calendar_operators() { return kCalendarOperators; }

}  // namespace docpeek::internal::mongo
