// Holds the reading of floats by Abseil, which serves older versions of libc++,
// equal to std::from_chars().

#include "src/core/value/read_chars.h"

#include <bit>
#include <charconv>
#include <cstdint>
#include <string_view>
#include <tuple>

#include "gtest/gtest.h"

namespace docpeek::test {
namespace {

TEST(ReadChars, AbseilReadsWhatTheStandardDoes) {
  for (const std::string_view text :
       {"",      "-",         "+1",      " 1",
        ".",     "1.",        ".5e",     "1e+",
        "-0",    "0x10",      "-0X1p3",  "0x",
        "1.8p1", "1p",        "ff",      "1e308",
        "1e309", "-1e309",    "5e-324",  "1e-400",
        "inf",   "-Infinity", "infinit", "9007199254740993"}) {
    for (const auto format :
         {std::chars_format::general, std::chars_format::hex}) {
      const auto outcome = [&](const auto& read) {
        double value = 7;
        const auto [stop, error] = read(text, value, format);
        return std::tuple(stop - text.data(), error,
                          std::bit_cast<uint64_t>(value));
      };
      EXPECT_EQ(outcome(internal::read_float_with_abseil<double>),
                outcome(internal::read_chars<double>))
          << text;
    }
  }
}

}  // namespace
}  // namespace docpeek::test
