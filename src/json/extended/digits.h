// Writes integers, short doubles, dates and hexadecimal quickly, eight digits
// at a time.

#ifndef DOCPEEK_SRC_JSON_EXTENDED_DIGITS_H_
#define DOCPEEK_SRC_JSON_EXTENDED_DIGITS_H_

#include <bit>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/load.h"
#include "docpeek/internal/base/reader.h"

namespace docpeek::internal {

// How many bytes from `out` on the functions in this file may overwrite, even
// past the end that they return.
inline constexpr size_t kRoomForDigits = 32;

namespace digits {

inline constexpr uint64_t kTenTo8 = 100'000'000;

// Returns the eight digits of a number below 10^8, one in each byte, with the
// first digit in the lowest byte. Each step splits every field in two, dividing
// by a multiplication and a shift.
DOCPEEK_INLINE uint64_t spread(uint64_t number) {
  ABSL_ASSERT(number < kTenTo8);
  const uint64_t fours = number / 10'000 | (number % 10'000) << 32;
  const uint64_t hundreds = (fours * 10'486 >> 20) & 0x0000007F0000007F;
  const uint64_t twos = hundreds | (fours - 100 * hundreds) << 16;
  const uint64_t tens = (twos * 103 >> 10) & 0x000F000F000F000F;
  return tens | (twos - 10 * tens) << 8;
}

DOCPEEK_INLINE void store(char* out, uint64_t spread_digits) {
  std::memcpy(out, to_bytes(spread_digits | 0x3030303030303030).data(),
              sizeof(uint64_t));
}

// Writes a number below 10^8 with no leading zeros, and returns its end.
DOCPEEK_INLINE char* write_short(char* out, uint64_t number) {
  const uint64_t all = spread(number);
  const int zeros = std::countr_zero(all | uint64_t{1} << 56) / 8;
  store(out, all >> (8 * zeros));
  return out + 8 - zeros;
}

}  // namespace digits

// Writes four bytes as eight hexadecimal digits, the lowest byte first.
DOCPEEK_INLINE void write_hex(char* out, uint32_t bytes) {
  uint64_t wide = bytes;
  wide = (wide | wide << 16) & 0x0000FFFF0000FFFF;
  wide = (wide | wide << 8) & 0x00FF00FF00FF00FF;
  const uint64_t nibbles = (wide >> 4 | wide << 8) & 0x0F0F0F0F0F0F0F0F;
  const uint64_t letters =
      (nibbles + 0x0606060606060606) >> 4 & 0x0101010101010101;
  std::memcpy(
      out,
      to_bytes(nibbles + 0x3030303030303030 + letters * ('a' - '9' - 1)).data(),
      sizeof(uint64_t));
}

// Writes the twelve bytes of an ObjectId in hexadecimal, and returns the end of
// the text.
DOCPEEK_INLINE char* write_object_id(char* out, std::string_view id) {
  constexpr size_t kWords = 3;
  Reader in(id);
  uint32_t word = 0;
#pragma GCC unroll 3
  for (size_t i = 0; i < kWords; ++i, out += 2 * sizeof(word)) {
    write_hex(out, in.read(word) ? word : 0);
  }
  return out;
}

// Writes `value` in decimal, and returns the end of the text.
DOCPEEK_INLINE char* write_integer(char* out, int64_t value) {
  *out = '-';
  out += value < 0 ? 1 : 0;
  const uint64_t magnitude = value < 0 ? 0 - static_cast<uint64_t>(value)
                                       : static_cast<uint64_t>(value);
  if (magnitude < digits::kTenTo8) return digits::write_short(out, magnitude);
  const uint64_t high = magnitude / digits::kTenTo8;
  if (high < digits::kTenTo8) {
    out = digits::write_short(out, high);
  } else {
    out = digits::write_short(out, high / digits::kTenTo8);
    digits::store(out, digits::spread(high % digits::kTenTo8));
    out += 8;
  }
  digits::store(out, digits::spread(magnitude % digits::kTenTo8));
  return out + 8;
}

// Writes a double and returns the end of the text, if its magnitude is from
// 10^-4 to 10^7 and it is the nearest to a decimal with at most eight places,
// as measurements and prices are. Otherwise returns null. No two decimals of 15
// digits have the same nearest double, so that decimal is the shortest.
DOCPEEK_INLINE char* write_short_double(char* out, double value) {
  const double magnitude = std::fabs(value);
  // A NaN fails both comparisons.
  const bool is_in_range = magnitude >= 1e-4 && magnitude < 1e7;
  if (!is_in_range) return nullptr;
  // NOLINTNEXTLINE(*-incorrect-roundings): the next line checks it.
  const auto scaled = static_cast<int64_t>(magnitude * 1e8 + 0.5);
  if (static_cast<double>(scaled) / 1e8 != magnitude) return nullptr;
  *out = '-';
  out += value < 0 ? 1 : 0;
  out =
      digits::write_short(out, static_cast<uint64_t>(scaled) / digits::kTenTo8);
  *out++ = '.';
  const uint64_t fraction =
      digits::spread(static_cast<uint64_t>(scaled) % digits::kTenTo8);
  digits::store(out, fraction);
  return out + 8 - std::countl_zero(fraction | 1) / 8;
}

// Writes what date_text() returns for a time that has_relaxed_date_text(), and
// returns the end of the text.
DOCPEEK_INLINE char* write_date(char* out, int64_t milliseconds) {
  ABSL_ASSERT(milliseconds >= 0);
  constexpr uint64_t kDay = 86'400'000;
  const auto time = static_cast<uint64_t>(milliseconds);
  // Days count from 1 March of the year 0, so that a leap day ends its year.
  // A century then has 146,097 quarter days, and a year 1,461, on average.
  const auto quarters = 4 * static_cast<uint32_t>(time / kDay + 719'468) + 3;
  const uint32_t in_century = quarters % 146'097 | 3;
  const uint32_t in_year = in_century % 1461 / 4;
  // From March on, every five months have 153 days.
  const uint32_t fifths = 5 * in_year + 2;
  const uint32_t month = fifths / 153 + 3;
  const uint32_t year =
      quarters / 146'097 * 100 + in_century / 1461 + (month > 12 ? 1 : 0);
  const uint64_t date =
      digits::spread(year * 10'000 + (month > 12 ? month - 12 : month) * 100 +
                     fifths % 153 / 5 + 1);

  const auto seconds = static_cast<uint32_t>(time % kDay / 1000);
  const auto fraction = static_cast<uint32_t>(time % 1000);
  const uint64_t clock =
      digits::spread(seconds / 3600 * 1'000'000 + seconds / 60 % 60 * 10'000 +
                     seconds % 60 * 100 + fraction / 10);

  // Each word is its punctuation, with digits in place of the zeros.
  const auto put = [&](size_t at, const char* pattern, uint64_t spread_digits) {
    std::memcpy(out + at,
                to_bytes(load<uint64_t>(pattern) | spread_digits).data(),
                sizeof(uint64_t));
  };
  const auto pair = [](uint64_t word, int from, int to) {
    return (word >> 8 * from & 0xFFFF) << 8 * to;
  };
  put(0, "0000-00-", (date & 0xFFFFFFFF) | pair(date, 4, 5));
  put(8, "00T00:00", pair(date, 6, 0) | pair(clock, 0, 3) | pair(clock, 2, 6));
  put(16, ":00.000Z",
      pair(clock, 4, 1) | pair(clock, 6, 4) | uint64_t{fraction % 10} << 48);
  if (fraction != 0) return out + 24;
  out[19] = 'Z';
  return out + 20;
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_EXTENDED_DIGITS_H_
