// The units of time that $dateAdd, windows and $densify count in.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_TIME_UNIT_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_TIME_UNIT_H_

#include <cstdint>
#include <string_view>

#include "absl/numeric/int128.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/time_zone.h"

namespace docpeek::internal::mongo {

// A unit of time, as a count of just one of these.
struct TimeUnit {
  // Returns the instant that is `count` units later. Days and months keep the
  // time of day in `zone`, and a day that a month lacks becomes its last. The
  // result may be beyond the range of dates.
  absl::int128 added_to(int64_t instant, int64_t count, const Zone& zone) const;

  std::string_view name;
  int64_t milliseconds = 0;
  int64_t days = 0;
  int64_t months = 0;
};

// Returns null unless the value is the name of a unit.
const TimeUnit* time_unit_named(const Node& name);

inline constexpr const char* kNoTimeUnit =
    "a unit is year, quarter, month, week, day, hour, minute, second or "
    "millisecond";

// Returns the date at an instant, and fails if that is out of range.
inline Node date_at(absl::int128 instant, Context& context) {
  return instant < INT64_MIN || instant > INT64_MAX
             ? context.refuse("the date is out of range")
             : context.make(Kind::kDateTime, static_cast<int64_t>(instant));
}

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_TIME_UNIT_H_
