#include "src/core/value/date_text.h"

#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

#include "absl/strings/str_cat.h"
#include "absl/time/civil_time.h"

namespace docpeek::internal {

namespace {

// Reads the fields of a date in turn. A bad field makes finish() return false.
class DateReader {
 public:
  explicit DateReader(std::string_view text) : in_(text) {}

  bool skip(char c) { return in_.skip_if(c); }
  bool at_end() const { return in_.empty(); }
  bool finish() const { return sound_ && in_.empty(); }

  int sign() {
    if (skip('-')) return -1;
    return skip('+') ? 1 : 0;
  }

  // `most` is below 10, so that the value fits.
  int number(size_t fewest, size_t most, int highest) {
    const std::string_view text = digits(most);
    int value = 0;
    for (const char digit : text) value = value * 10 + (digit - '0');
    sound_ = sound_ && text.size() >= fewest && value <= highest;
    return sound_ ? value : 0;
  }
  int two_digits(int highest) { return number(2, 2, highest); }
  int after(char separator, int highest) {
    sound_ = sound_ && skip(separator);
    return two_digits(highest);
  }

  int milliseconds() {
    const char* const start = in_.pos();
    int value = number(1, 3, 999);
    for (auto count = in_.pos() - start; count < 3; ++count) value *= 10;
    in_.take_while([](char c) { return c == '0'; });
    return value;
  }

 private:
  std::string_view digits(size_t most) {
    return in_.take_while(
        [&](char c) { return c >= '0' && c <= '9' && most-- > 0; });
  }

  Reader in_;
  bool sound_ = true;
};

// Reads a time and its zone. Returns the milliseconds since the date's midnight
// in UTC.
int64_t read_time_of_day(DateReader& in) {
  int64_t minutes = int64_t{in.two_digits(23)} * 60;
  minutes += in.after(':', 59);
  int64_t milliseconds = 0;
  if (in.skip(':')) {
    milliseconds = int64_t{in.two_digits(59)} * 1000;
    if (in.skip('.')) milliseconds += in.milliseconds();
  }
  if (const int64_t east = in.sign(); east != 0) {
    minutes -= east * 60 * in.two_digits(23);
    if (in.skip(':') || !in.at_end()) minutes -= east * in.two_digits(59);
  } else if (!in.skip('Z')) {
    in.skip('z');
  }
  return minutes * 60'000 + milliseconds;
}

}  // namespace

std::optional<DateTime> parse_date(std::string_view text) {
  DateReader in(text);
  const int sign = in.sign();
  const int year =
      sign == 0 ? in.number(4, 4, 9999) : sign * in.number(6, 9, 999'999'999);
  const int month = in.after('-', 12);
  const int day = in.after('-', 31);
  const absl::CivilDay date(year, month, day);
  absl::int128 total = absl::int128(date - absl::CivilDay(1970)) * 86'400'000;
  if (in.skip('T') || in.skip('t') || in.skip(' ')) {
    total += read_time_of_day(in);
  }
  const std::optional<int64_t> milliseconds = Integer::of(total).as<int64_t>();
  if (!in.finish() || date.month() != month || date.day() != day ||
      !milliseconds) {
    return std::nullopt;
  }
  return DateTime{*milliseconds};
}

std::string date_text(DateTime time) {
  const int64_t fraction = (time.milliseconds % 1000 + 1000) % 1000;
  const int64_t seconds =
      time.milliseconds / 1000 - (time.milliseconds % 1000 < 0 ? 1 : 0);
  const absl::CivilSecond civil = absl::CivilSecond(1970) + seconds;

  const int64_t year = civil.year();
  std::string text =
      year >= 0 && year <= 9999
          ? absl::StrCat(absl::Dec(year, absl::kZeroPad4))
          : absl::StrCat(year < 0 ? "-" : "+",
                         absl::Dec(std::abs(year), absl::kZeroPad6));
  const auto two = [](int number) {
    return absl::Dec(number, absl::kZeroPad2);
  };
  absl::StrAppend(&text, "-", two(civil.month()), "-", two(civil.day()), "T",
                  two(civil.hour()), ":", two(civil.minute()), ":",
                  two(civil.second()));
  if (fraction != 0) {
    absl::StrAppend(&text, ".", absl::Dec(fraction, absl::kZeroPad3));
  }
  return text += 'Z';
}

bool has_relaxed_date_text(DateTime time) {
  constexpr int64_t kYear10000 = 253'402'300'800'000;
  return time.milliseconds >= 0 && time.milliseconds < kYear10000;
}

}  // namespace docpeek::internal
