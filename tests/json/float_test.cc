// Floats of every width, converted and printed.

#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>
#include <limits>
#include <random>
#include <string>
#include <utility>

#include "src/json/extended/shortest_digits.h"
#include "tests/support/fixtures.h"

namespace docpeek::test {
namespace {

std::string beve(double value) {
  return hex("61") + little_endian(std::bit_cast<uint64_t>(value), 8);
}
std::string beve(float value) {
  return hex("41") + little_endian(std::bit_cast<uint32_t>(value), 4);
}
std::string text(const std::string& bytes) { return json(BeveView(bytes)); }

TEST(Float, PrintsTheFewestDigits) {
  EXPECT_EQ(text(beve(0.1)), "0.1");
  EXPECT_EQ(text(beve(-0.0)), "-0.0");
  EXPECT_EQ(text(beve(100.0)), "100.0");
  EXPECT_EQ(text(beve(0.0001)), "0.0001");
  EXPECT_EQ(text(beve(0.00001)), "1E-05");
  EXPECT_EQ(text(beve(9999999999999998.0)), "9999999999999998.0");
  EXPECT_EQ(text(beve(1e16)), "1E+16");
  EXPECT_EQ(text(beve(1e23)), "1E+23");
  EXPECT_EQ(text(beve(5e-324)), "5E-324");
  EXPECT_EQ(text(beve(0.3F)), "0.3");
  EXPECT_EQ(text(beve(1.2345679e10F)), "1.2345679E+10");
  EXPECT_EQ(text(beve(std::numeric_limits<float>::quiet_NaN())),
            R"({"$numberDouble":"NaN"})");
}

TEST(Float, PrintsTheOtherWidths) {
  EXPECT_EQ(text(hex("21 662e")), "0.1");
  EXPECT_EQ(text(hex("21 ff7b")), "65504.0");
  EXPECT_EQ(text(hex("21 0180")), "-6E-08");
  EXPECT_EQ(text(hex("21 00fc")), R"({"$numberDouble":"-Infinity"})");
  EXPECT_EQ(text(hex("01 4940")), "3.14");
  EXPECT_EQ(text(hex("01 7f7f")), "3.39E+38");
  EXPECT_EQ(text(hex("81 9a99999999999999 999999999999fb3f")), "0.1");
  EXPECT_EQ(text(hex("81 0000000000000000 0000000000900540")), "100.0");
  EXPECT_EQ(text(hex("81 0100000000000000 000000000000ff3f")),
            "1.0000000000000000000000000000000002");
  EXPECT_EQ(text(hex("81 ffffffffffffffff fffffffffffffe7f")),
            "1.189731495357231765085759326628007E+4932");
  EXPECT_EQ(text(hex("81 0100000000000000 0000000000000000")), "6E-4966");
  EXPECT_EQ(text(hex("81 0000000000000000 0000000000000080")), "-0.0");
}

TEST(Float, EverySixteenBitFloatReadsBack) {
  for (const auto& [header, infinity] :
       {std::pair{"01", 0x7F80U}, {"21", 0x7C00U}}) {
    const auto bytes = [tag = hex(header)](unsigned bits) {
      return tag + little_endian(bits, 2);
    };
    const auto exact = [&](unsigned bits) {
      const std::string value = bytes(bits);
      return *BeveView(value).get<double>();
    };
    for (unsigned bits = 1; bits + 1 < infinity; ++bits) {
      const double printed = std::stod(text(bytes(bits)));
      const double low = (exact(bits - 1) + exact(bits)) / 2;
      const double high = (exact(bits) + exact(bits + 1)) / 2;
      ASSERT_TRUE(bits % 2 == 0 ? low <= printed && printed <= high
                                : low < printed && printed < high)
          << bits;
    }
  }
}

// The algorithm for the other widths, run on those that the library also knows.
template <class T>
void expect_digits_of_to_chars(T value) {
  if (!std::isfinite(value) || value == 0) return;
  std::array<char, 32> buffer{};
  std::to_chars(buffer.data(), buffer.data() + buffer.size(), std::abs(value),
                std::chars_format::scientific);
  std::string expected = buffer.data();
  std::erase(expected, '.');

  const std::string bytes = beve(value);
  const internal::Digits digits = internal::shortest_digits(
      internal::unpack_float(internal::NodeAccess::node(BeveView(bytes))));
  ASSERT_EQ(digits.digits, expected.substr(0, expected.find('e')))
      << buffer.data();
  ASSERT_EQ(digits.exponent, std::stoi(expected.substr(expected.find('e') + 1)))
      << buffer.data();
}

TEST(Float, ShortestDigitsAgreeWithTheStandardLibrary) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 20'000 && !HasFailure(); ++i) {
    expect_digits_of_to_chars(std::bit_cast<double>(random()));
    expect_digits_of_to_chars(
        std::bit_cast<float>(static_cast<uint32_t>(random())));
  }
  for (int exponent = -1074; exponent <= 1023; ++exponent) {
    expect_digits_of_to_chars(std::ldexp(1.0, exponent));
    expect_digits_of_to_chars(std::ldexp(1.0F, exponent));
    expect_digits_of_to_chars(std::pow(10.0, exponent));
  }
}

TEST(Float, RoundsAsTheProcessorDoes) {
  std::mt19937_64 random(1);
  for (int i = 0; i < 50'000; ++i) {
    // Few bits make ties likely, and the exponents span float's subnormals.
    const uint64_t integer = (random() >> (random() % 64)) << (random() % 40);
    const std::string stored = hex("71") + little_endian(integer, 8);
    ASSERT_EQ(*BeveView(stored).get<float>(), static_cast<float>(integer));
    ASSERT_EQ(*BeveView(stored).get<double>(), static_cast<double>(integer));
    const double wide = std::ldexp(static_cast<double>(integer),
                                   static_cast<int>(random() % 280) - 220);
    const std::string narrowed = beve(wide);
    ASSERT_EQ(*BeveView(narrowed).get<float>(), static_cast<float>(wide));
  }
}

}  // namespace
}  // namespace docpeek::test
