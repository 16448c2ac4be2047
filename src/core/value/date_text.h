// Prints and parses datetimes in ISO 8601.

#ifndef DOCPEEK_SRC_CORE_VALUE_DATE_TEXT_H_
#define DOCPEEK_SRC_CORE_VALUE_DATE_TEXT_H_

#include <optional>
#include <string>
#include <string_view>

#include "docpeek/bson/values.h"

namespace docpeek::internal {

// Returns the time as in "2012-12-24T12:15:30.501Z", leaving out a fraction of
// zero. A year outside 0 to 9999 has a sign and at least six digits.
std::string date_text(DateTime time);

// Parses what date_text() writes, a date alone, or a time with an offset (+01,
// +0100, +01:00), with none (UTC) or with no seconds. Digits past milliseconds
// must be zero.
std::optional<DateTime> parse_date(std::string_view text);

// Whether relaxed Extended JSON writes the time as ISO 8601 text, which it does
// for the years 1970 to 9999.
bool has_relaxed_date_text(DateTime time);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_VALUE_DATE_TEXT_H_
