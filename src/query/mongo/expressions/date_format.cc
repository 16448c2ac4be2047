#include "src/query/mongo/expressions/date_format.h"

#include <array>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <ranges>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "absl/base/macros.h"
#include "absl/strings/str_cat.h"
#include "absl/time/civil_time.h"
#include "docpeek/internal/wire/node.h"
#include "src/query/mongo/values/context.h"
#include "src/query/mongo/values/time_zone.h"
#include "src/query/mongo/values/types.h"

namespace docpeek::internal::mongo {
namespace {

constexpr std::string_view kSpecifiers = "%bBdGHjLmMSuUVwYzZ";

std::string_view month_name(absl::CivilSecond civil) {
  return kMonthNames[static_cast<size_t>(civil.month() - 1)];
}

// A week of ISO 8601 belongs to the year of its Thursday.
absl::CivilDay thursday_of(absl::CivilSecond civil) {
  return absl::CivilDay(civil) + 4 - iso_weekday(civil);
}

// No specifier stands for more bytes than "September" has.
constexpr size_t kLongestField = 9;

// Returns the end of what it has written, or null if the field is out of range.
char* write_date_field(char specifier, const LocalTime& time, char* out) {
  switch (specifier) {
    case '%':
      *out = '%';
      return out + 1;
    case 'b':
      return out + month_name(time.civil).copy(out, 3);
    case 'B':
      return out + month_name(time.civil).copy(out, kLongestField);
    case 'Z':
      return std::to_chars(out, out + kLongestField, time.offset / 60).ptr;
    case 'z':
      *out++ = time.offset < 0 ? '-' : '+';
      break;
    default:
      break;
  }
  auto [number, width] = date_field(specifier, time);
  if (number < 0 || number > 9999) {
    if (specifier != 'z') return nullptr;
    ++width;  // An offset may have a hundred hours.
  }
  for (auto rest = static_cast<uint32_t>(number);
       char& digit : std::views::reverse(std::span(out, width))) {
    digit = static_cast<char>('0' + rest % 10);
    rest /= 10;
  }
  return out + width;
}

}  // namespace

std::pair<int64_t, size_t> date_field(char specifier, const LocalTime& time) {
  const absl::CivilSecond civil = time.civil;
  const auto from_sunday = [&] { return iso_weekday(civil) % 7; };
  switch (specifier) {
      // clang-format off
    case 'Y': return {civil.year(), 4};
    case 'm': return {civil.month(), 2};
    case 'd': return {civil.day(), 2};
    case 'H': return {civil.hour(), 2};
    case 'M': return {civil.minute(), 2};
    case 'S': return {civil.second(), 2};
    case 'L': return {time.millisecond, 3};
    case 'j': return {absl::GetYearDay(civil), 3};
    case 'w': return {from_sunday() + 1, 1};
    case 'u': return {iso_weekday(civil), 1};
    case 'U': return {(absl::GetYearDay(civil) + 6 - from_sunday()) / 7, 2};
    case 'G': return {thursday_of(civil).year(), 4};
    case 'V': return {(absl::GetYearDay(thursday_of(civil)) + 6) / 7, 2};
    default:  return {std::abs(time.offset) / 3600 * 100 + std::abs(time.offset) / 60 % 60, 4};
      // clang-format on
  }
}

bool is_date_format(std::string_view format) {
  for (size_t i = format.find('%'); i != std::string_view::npos;
       i = format.find('%', i + 2)) {
    if (i + 1 == format.size() ||
        kSpecifiers.find(format[i + 1]) == std::string_view::npos) {
      return false;
    }
  }
  return true;
}

Node format_date(std::string_view format, const LocalTime& time,
                 Context& context) {
  ABSL_ASSERT(is_date_format(format));
  if (!context.spend(format.size())) return missing();
  std::string& text = context.scratch();
  const size_t room = format.size() * (kLongestField + 1) / 2;
  if (text.size() < room) text.resize(room);
  char* out = text.data();
  for (size_t i = 0; i < format.size(); ++i) {
    if (format[i] != '%') {
      *out++ = format[i];
      continue;
    }
    out = write_date_field(format[++i], time, out);
    if (out == nullptr) {
      return context.refuse(
          "only a year from 0 to 9999 can be written as text");
    }
  }
  return context.make_text({text.data(), out});
}

Node timestamp_text(const Node& timestamp, Context& context) {
  const absl::CivilSecond civil =
      Zone().local_time(instant_of(timestamp).value_or(0)).civil;
  const auto two = [](int number) {
    return absl::Dec(number, absl::kZeroPad2);
  };
  return context.make_text(
      absl::StrCat(as_absl(month_name(civil).substr(0, 3)), " ",
                   absl::Dec(civil.day(), absl::kSpacePad2), " ",
                   two(civil.hour()), ":", two(civil.minute()), ":",
                   two(civil.second()), ":", timestamp.load<uint32_t>()));
}

}  // namespace docpeek::internal::mongo
