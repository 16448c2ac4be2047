// Writes dates as text, in the formats of $dateToString.

#ifndef DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_DATE_FORMAT_H_
#define DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_DATE_FORMAT_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>

#include "absl/time/civil_time.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/time_zone.h"

namespace docpeek::internal::mongo {

inline constexpr std::string_view kIsoFormat = "%Y-%m-%dT%H:%M:%S.%LZ";

inline constexpr std::array<std::string_view, 12> kMonthNames = {
    "January", "February", "March",     "April",   "May",      "June",
    "July",    "August",   "September", "October", "November", "December"};

// Returns the number that a specifier stands for, and its least count of
// digits.
std::pair<int64_t, size_t> date_field(char specifier, const LocalTime& time);

// Whether every % in the format is one that format_date() knows.
bool is_date_format(std::string_view format);

// Returns the time as text, in a format that is_date_format() accepts. A year
// outside 0 to 9999 is an error.
Node format_date(std::string_view format, const LocalTime& time,
                 Context& context);

inline Node iso_date(int64_t instant, Context& context) {
  return format_date(kIsoFormat, Zone().local_time(instant), context);
}

// Returns a timestamp as MongoDB spells it for $toLower and its like.
Node timestamp_text(const Node& timestamp, Context& context);

// The day of the week, from 1 for Monday to 7 for Sunday.
inline int iso_weekday(absl::CivilSecond day) {
  return static_cast<int>(absl::GetWeekday(day)) + 1;
}

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_DATE_FORMAT_H_
