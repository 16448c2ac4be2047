// Instants, and the clocks that show them in a time zone.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_TIME_ZONE_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_TIME_ZONE_H_

#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/numeric/int128.h"
#include "absl/time/civil_time.h"
#include "absl/time/time.h"
#include "docpeek/internal/wire/node.h"

namespace docpeek::internal::mongo {

// Returns the milliseconds since 1970 of a date, a timestamp or an ObjectId.
DOCPEEK_INLINE std::optional<int64_t> instant_of(const Node& value) {
  if (value.kind() == Kind::kDateTime) return value.load<int64_t>();
  if (value.kind() == Kind::kTimestamp) {
    return static_cast<int64_t>(value.load<uint64_t>() >> 32) * 1000;
  }
  if (value.kind() != Kind::kObjectId) return std::nullopt;
  // MongoDB reads the seconds of an ObjectId as signed.
  return int64_t{
             static_cast<int32_t>(__builtin_bswap32(value.load<uint32_t>()))} *
         1000;
}

// What a clock shows.
struct LocalTime {
  absl::CivilSecond civil;
  int millisecond = 0;
  int offset = 0;  // Seconds east of UTC.
};

// An Olson zone such as Europe/Paris, or a fixed offset such as +05:30.
class Zone {
 public:
  // Makes UTC.
  Zone() = default;
  // Returns nullopt if there is no such zone.
  static std::optional<Zone> named(std::string_view name);

  bool is_utc() const { return shift_ == 0 && !has_rules_; }

  LocalTime local_time(int64_t instant) const;
  // Returns when clocks show `civil`. If they show it twice that is the first
  // time, and if they skip it, it counts by the offset from before.
  absl::int128 instant_at(absl::CivilSecond civil) const;
  // The same, but of two times the one with this offset.
  absl::int128 instant_at(absl::CivilSecond civil, int offset) const;
  // The same, but the second time of two.
  absl::int128 last_instant_at(absl::CivilSecond civil) const;

 private:
  absl::TimeZone rules_;
  bool has_rules_ = false;  // Whether `rules_` are other than UTC.
  // A fixed offset in seconds. Abseil's are limited to a day, and MongoDB's are
  // not.
  int shift_ = 0;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_TIME_ZONE_H_
