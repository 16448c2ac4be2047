// The built-in specializations of Adapter, for the durations, time points and
// civil times of std::chrono and Abseil.

#ifndef DOCPEEK_INTERNAL_STRUCTS_TIME_ADAPTERS_H_
#define DOCPEEK_INTERNAL_STRUCTS_TIME_ADAPTERS_H_

#include <chrono>
#include <concepts>
#include <cstdint>
#include <string>

#include "absl/status/statusor.h"
#include "absl/time/civil_time.h"
#include "absl/time/time.h"
#include "docpeek/internal/value/getter.h"
#include "docpeek/mapping.h"

namespace docpeek {

// A std::chrono::duration is stored as its count of ticks.
template <class Rep, class Period>
struct Adapter<std::chrono::duration<Rep, Period>> {
  using Stored = Rep;
  static Rep store(std::chrono::duration<Rep, Period> span) {
    return span.count();
  }
  static auto load(Rep count) {
    return std::chrono::duration<Rep, Period>(count);
  }
};

// A time point of any clock but the system's is stored as the duration since
// that clock's epoch.
template <class Clock, class Duration>
  requires(!std::same_as<Clock, std::chrono::system_clock>)
struct Adapter<std::chrono::time_point<Clock, Duration>> {
  using Stored = Duration;
  static Duration store(std::chrono::time_point<Clock, Duration> time) {
    return time.time_since_epoch();
  }
  static auto load(Duration span) {
    return std::chrono::time_point<Clock, Duration>(span);
  }
};

// An absl::Duration is stored as nanoseconds. One that is not a whole number of
// them, or does not fit int64_t, is refused.
template <>
struct Adapter<absl::Duration> {
  using Stored = int64_t;  // Nanoseconds.
  static absl::StatusOr<int64_t> store(absl::Duration span);
  static absl::Duration load(int64_t count) { return absl::Nanoseconds(count); }
};

// An Abseil civil time is stored as ISO 8601 text.
template <internal::OneOf<absl::CivilSecond, absl::CivilMinute, absl::CivilHour,
                          absl::CivilDay, absl::CivilMonth, absl::CivilYear>
              T>
struct Adapter<T> {
  using Stored = std::string;
  static std::string store(T time) { return absl::FormatCivilTime(time); }
  static absl::StatusOr<T> load(const std::string& text) {
    if (T time; absl::ParseCivilTime(text, &time)) return time;
    return absl::InvalidArgumentError("expected a civil time in ISO 8601");
  }
};

}  // namespace docpeek

#endif  // DOCPEEK_INTERNAL_STRUCTS_TIME_ADAPTERS_H_
