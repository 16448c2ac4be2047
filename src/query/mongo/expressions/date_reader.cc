#include "src/query/mongo/expressions/date_reader.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/numeric/int128.h"
#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/str_replace.h"
#include "absl/time/civil_time.h"
#include "docpeek/internal/base/reader.h"
#include "docpeek/internal/value/text.h"
#include "src/core/value/date_text.h"
#include "src/core/value/text_words.h"
#include "src/query/mongo/expressions/date_format.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/time_zone.h"

namespace docpeek::internal::mongo {
namespace {

bool is_date_digit(char c) { return c >= '0' && c <= '9'; }
bool is_date_letter(char c) {
  return absl::ascii_isalpha(static_cast<unsigned char>(c));
}
bool is_date_space(char c) {
  return c == ' ' || c == '\t' || c == '\n' || c == '\0';
}

// Returns the month that a word names in full or by three letters, or 0.
int month_named(std::string_view word) {
  for (size_t i = 0; i < kMonthNames.size(); ++i) {
    if (absl::EqualsIgnoreCase(as_absl(word), as_absl(kMonthNames[i])) ||
        absl::EqualsIgnoreCase(as_absl(word),
                               as_absl(kMonthNames[i].substr(0, 3)))) {
      return static_cast<int>(i) + 1;
    }
  }
  return absl::EqualsIgnoreCase(as_absl(word), "sept") ? 9 : 0;
}

// Reads one text into the parts of a date. Each function returns false if the
// text is not as it expects.
class DateScanner {
 public:
  DateScanner(std::string_view text, Context& context)
      : in_(text), context_(context) {}

  bool scan(std::string_view format) {
    for (size_t i = 0; i < format.size(); ++i) {
      const bool is_marked = format[i] == '%';
      if (is_marked) ++i;
      const bool is_field = is_marked && format[i] != '%';
      if (!(is_field ? field(format[i]) : in_.skip_if(format[i]))) return false;
    }
    return in_.empty();
  }

  bool scan_iso() {
    in_.take_while(is_date_space);
    if (!digits('Y', 4, 4)) return false;
    const bool has_dashes = in_.skip_if('-');
    if (!(has_dashes ? field('m') && in_.skip_if('-') && field('d')
                     : digits('m', 2, 2) && digits('d', 2, 2))) {
      return false;
    }
    const bool has_t = in_.skip_if('T') || in_.skip_if('t');
    if (has_t || (!in_.take_while(is_date_space).empty() && !in_.empty() &&
                  is_date_digit(in_.rest()[0]))) {
      if (!field('H') || !in_.skip_if(':') || !field('M')) return false;
      if (in_.skip_if(':') &&
          (!field('S') || (in_.skip_if('.') && !fraction(SIZE_MAX)))) {
        return false;
      }
    }
    in_.take_while(is_date_space);
    if (!in_.empty() && !offset_or_utc()) return false;
    in_.take_while(is_date_space);
    return in_.empty() && parts_['H'] != 24 && parts_['S'] != 60;
  }

  // Returns nullopt unless the parts make a valid date.
  std::optional<int64_t> instant_in(const Zone& zone) const {
    if (!is_valid() || (offset_ && !zone.is_utc())) return std::nullopt;
    return static_cast<int64_t>(parts_.instant_in(offset_ ? Zone() : zone)) -
           offset_.value_or(0) * 1000;
  }

 private:
  bool is_valid() const {
    const auto is_within = [this](char part, int64_t least, int64_t most) {
      return parts_[part].value_or(least) >= least &&
             parts_[part].value_or(least) <= most;
    };
    if (!is_within('H', 0, 23) || !is_within('M', 0, 59) ||
        !is_within('S', 0, 59)) {
      return false;
    }
    if (parts_['G'] || parts_['V'] || parts_['u']) {
      return parts_['G'] && !parts_['Y'] && !parts_['m'] && !parts_['d'] &&
             is_within('V', 1, 53) && is_within('u', 1, 7);
    }
    const absl::CivilMonth month(parts_['Y'].value_or(0),
                                 parts_['m'].value_or(1));
    return parts_['Y'] && parts_['m'] && parts_['d'] && is_within('m', 1, 12) &&
           is_within('d', 1, absl::CivilDay(month + 1) - absl::CivilDay(month));
  }

  std::optional<int64_t> number(size_t fewest, size_t most) {
    int64_t value = 0;
    size_t count = 0;
    for (char c = 0; count < most && !in_.empty() &&
                     is_date_digit(in_.rest()[0]) && in_.read(c);
         ++count) {
      value = value * 10 + (c - '0');
    }
    return count >= fewest ? std::optional(value) : std::nullopt;
  }

  bool digits(char part, size_t fewest, size_t most) {
    return (parts_[part] = number(fewest, most)).has_value();
  }

  // Digits past the millisecond are dropped.
  bool fraction(size_t most) {
    const size_t left = in_.rest().size();
    if (!digits('L', 1, 3)) return false;
    for (size_t count = left - in_.rest().size(); count < 3; ++count) {
      parts_['L'] = parts_['L'].value_or(0) * 10;
    }
    if (most > 3) in_.take_while(is_date_digit);
    return true;
  }

  int sign() {
    if (in_.skip_if('+')) return 1;
    return in_.skip_if('-') ? -1 : 0;
  }

  bool offset_or_utc() {
    const bool is_utc = in_.skip_if("UTC") || in_.skip_if("GMT") ||
                        in_.skip_if('Z') || in_.skip_if('z');
    const int direction = sign();
    offset_ = 0;
    if (direction == 0) return is_utc;
    const size_t count = Reader(in_).take_while(is_date_digit).size();
    const std::optional<int64_t> hours = number(1, count == 3 ? 1 : 2);
    const std::optional<int64_t> minutes =
        in_.skip_if(':') || count > 2 ? number(2, 2) : 0;
    offset_ = direction * (hours.value_or(0) * 60 + minutes.value_or(0)) * 60;
    return hours && minutes && *hours <= 24 && *minutes < 60;
  }

  // MongoDB counts these from 0 when it reads them.
  bool day_of_year() {
    const std::optional<int64_t> days = number(1, 3);
    if (!days || !parts_['Y']) return false;
    const absl::CivilDay day(parts_['Y'].value_or(0), 1, *days + 1);
    parts_['Y'] = day.year();
    parts_['m'] = day.month();
    parts_['d'] = day.day();
    return true;
  }

  bool field(char specifier) {
    switch (specifier) {
      case 'Y':
        return digits(specifier, 4, 4);
      case 'G':
        return digits(specifier, 1, 4);
      case 'M':
      case 'S':
        return digits(specifier, 2, 2);
      case 'u':
        return digits(specifier, 1, 1);
      case 'L':
        return fraction(3);
      case 'j':
        return day_of_year();
      case 'b':
      case 'B':
        parts_['m'] = month_named(in_.take_while(is_date_letter));
        return true;
      case 'z':
        if (offset_or_utc()) return true;
        if (!in_.empty() && is_date_letter(in_.rest()[0])) {
          context_.refuse(
              "the name of a zone in the text of a date is not supported");
        }
        return false;
      case 'Z': {
        const int direction = sign();
        const std::optional<int64_t> minutes = number(1, 6);
        offset_ = direction * minutes.value_or(0) * 60;
        return direction != 0 && minutes;
      }
      default:
        return digits(specifier, 1, 2);
    }
  }

  Reader in_;
  Context& context_;
  DateParts parts_;
  std::optional<int64_t> offset_;  // In seconds.
};

// Whether text has too little in it for a year, a month and a day. MongoDB
// finds no date there, however it guesses.
bool lacks_a_date(std::string_view text) {
  size_t digits = 0;
  bool has_month = false;
  for (Reader in(text); !in.empty();) {
    digits += in.take_while(is_date_digit).size();
    has_month = month_named(in.take_while(is_date_letter)) != 0 || has_month;
    in.take_while(
        [](char c) { return !is_date_digit(c) && !is_date_letter(c); });
  }
  const bool has_separator =
      text.find_first_of("-/.@Ww") != std::string_view::npos;
  return digits == 0 || (digits < 7 && !has_month && !has_separator &&
                         std::ranges::count_if(text, is_date_space) < 2);
}

}  // namespace

absl::int128 DateParts::instant_in(const Zone& zone) const {
  const auto part = [this](char specifier, int64_t otherwise) {
    return (*this)[specifier].value_or(otherwise);
  };
  absl::CivilDay day(part('Y', 1970), part('m', 1), part('d', 1));
  if ((*this)['G']) {
    // The first week of ISO 8601 is the one with 4 January.
    const absl::CivilDay fourth(part('G', 0), 1, 4);
    day = fourth - iso_weekday(fourth) + (part('V', 1) - 1) * 7 + part('u', 1);
  }
  const absl::int128 seconds = absl::int128(part('H', 0)) * 3600 +
                               part('M', 0) * 60 + part('S', 0) +
                               part('L', 0) / 1000;
  if (seconds < INT64_MIN / 500 || seconds > INT64_MAX / 500) {
    return seconds * 1000;
  }
  return zone.last_instant_at(absl::CivilSecond(day) +
                              static_cast<int64_t>(seconds)) +
         part('L', 0) % 1000;
}

bool is_format_to_read(std::string_view format) {
  for (size_t i = format.find('%'); i < format.size() - 1;
       i = format.find('%', i + 2)) {
    if (format[i + 1] == 'U' || format[i + 1] == 'w') return false;
  }
  return is_date_format(format);
}

std::optional<int64_t> read_date(std::string_view text, std::string_view format,
                                 const Zone& zone, Context& context) {
  DateScanner scanner(text, context);
  return context.spend_bytes(text.size()) && scanner.scan(format)
             ? scanner.instant_in(zone)
             : std::nullopt;
}

std::optional<int64_t> read_iso_date(std::string_view text, const Zone& zone,
                                     Context& context) {
  if (!context.spend(text.size() / 8)) return std::nullopt;
  // MongoDB takes the two no-break spaces for spaces, and nothing else beyond
  // ASCII.
  if (!is_all_ascii(text)) {
    const std::string spaced = absl::StrReplaceAll(
        as_absl(text), {{"\xC2\xA0", " "}, {"\xE2\x80\xAF", " "}});
    if (!is_all_ascii(spaced)) return std::nullopt;
    text = context.arena().copy(spaced);
  }
  DateScanner scanner(text, context);
  if (scanner.scan_iso()) return scanner.instant_in(zone);
  // This one also knows years with a sign and more digits.
  if (const std::optional<DateTime> date = parse_date(text);
      date && zone.is_utc()) {
    return date->milliseconds;
  }
  if (!lacks_a_date(text)) {
    context.refuse(
        "a date in free text is not supported; write it as in ISO 8601, or "
        "give $dateFromString a format");
  }
  return std::nullopt;
}

}  // namespace docpeek::internal::mongo
