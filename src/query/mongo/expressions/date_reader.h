// Makes dates of their parts, and reads them from text.

#ifndef DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_DATE_READER_H_
#define DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_DATE_READER_H_

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "absl/numeric/int128.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/time_zone.h"

namespace docpeek::internal::mongo {

// The parts of a date by their specifiers in a format, and by their names.
inline constexpr std::string_view kPartSpecifiers = "YmdGVuHMSL";
inline constexpr std::array<std::string_view, 10> kPartNames = {
    "year",         "month", "day",    "isoWeekYear", "isoWeek",
    "isoDayOfWeek", "hour",  "minute", "second",      "millisecond"};

// A part that is too large carries over into the next.
class DateParts {
 public:
  std::optional<int64_t>& operator[](char specifier) {
    return parts_[kPartSpecifiers.find(specifier)];
  }
  const std::optional<int64_t>& operator[](char specifier) const {
    return parts_[kPartSpecifiers.find(specifier)];
  }

  // The result may be beyond the range of dates. Only seconds and milliseconds
  // may exceed 32 bits.
  absl::int128 instant_in(const Zone& zone) const;

 private:
  std::array<std::optional<int64_t>, kPartSpecifiers.size()> parts_;
};

// Whether every % in the format is one that read_date() knows.
bool is_format_to_read(std::string_view format);

// Both return nullopt for text that is no whole and valid date, or that has a
// zone of its own though `zone` is not UTC.
std::optional<int64_t> read_date(std::string_view text, std::string_view format,
                                 const Zone& zone, Context& context);
// Text in which MongoDB might guess a date, such as "oct 20 2020", is the
// context's error.
std::optional<int64_t> read_iso_date(std::string_view text, const Zone& zone,
                                     Context& context);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_EXPRESSIONS_DATE_READER_H_
