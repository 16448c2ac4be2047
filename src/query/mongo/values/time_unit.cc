#include "src/query/mongo/values/time_unit.h"

#include <algorithm>
#include <array>
#include <cstdint>

#include "absl/numeric/int128.h"
#include "absl/time/civil_time.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/values/time_zone.h"

namespace docpeek::internal::mongo {
namespace {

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

}  // namespace

absl::int128 TimeUnit::added_to(int64_t instant, int64_t count,
                                const Zone& zone) const {
  if (milliseconds != 0) return instant + absl::int128(count) * milliseconds;
  // More days than this lead from any date to none.
  constexpr int64_t kFar = int64_t{1} << 38;
  count = std::clamp(count, -kFar, kFar);
  const LocalTime time = zone.local_time(instant);
  const absl::CivilMonth month = absl::CivilMonth(time.civil) + count * months;
  const absl::CivilDay day =
      std::min(absl::CivilDay(month) + (time.civil.day() - 1),
               absl::CivilDay(month + 1) - 1) +
      count * days;
  const int64_t second =
      time.civil - absl::CivilSecond(absl::CivilDay(time.civil));
  return zone.instant_at(absl::CivilSecond(day) + second, time.offset) +
         time.millisecond;
}

const TimeUnit* time_unit_named(const Node& name) {
  const auto* const unit = std::ranges::find(
      kTimeUnits, name.kind() == Kind::kText ? name.bytes() : "",
      &TimeUnit::name);
  return unit == kTimeUnits.end() ? nullptr : unit;
}

}  // namespace docpeek::internal::mongo
