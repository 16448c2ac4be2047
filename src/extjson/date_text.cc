#include "src/extjson/date_text.h"

#include <cstdint>
#include <cstdlib>
#include <string>

#include "absl/strings/str_cat.h"
#include "absl/time/civil_time.h"

namespace docpeek::internal {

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
