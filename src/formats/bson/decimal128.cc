// A decimal128 has one of these layouts, from the top bit down:
//
//   sign | exponent (14) | coefficient (113)
//   sign | 11 | exponent (14) | ...      a coefficient that is always too large
//   sign | 11110 | ...                   infinity
//   sign | 11111 | ...                   NaN

#include "docpeek/bson/decimal128.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstdlib>
#include <optional>
#include <ostream>
#include <string>
#include <string_view>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/value/decimal_text.h"
#include "docpeek/internal/value/number.h"
#include "docpeek/internal/value/text.h"

namespace docpeek {
namespace {

constexpr int kCoefficientBits = 113;
constexpr int kExponentBits = 14;
constexpr int kExponentBias = 6176;
constexpr int kLargestExponent = 6111;
constexpr int kDigits = 34;
constexpr uint64_t kLargeForm = 0b11;
constexpr uint64_t kInfinity = 0b11110;
constexpr uint64_t kNan = 0b11111;
constexpr uint64_t kTenTo17 = 100'000'000'000'000'000;
// to_string() uses scientific notation for a magnitude below 10^-6.
constexpr int kSmallestPlainExponent = -6;

// Returns the `count` bits that follow the sign bit and `skipped` more bits.
uint64_t field(absl::uint128 bits, int skipped, int count) {
  return absl::Uint128High64(bits) << (1 + skipped) >> (64 - count);
}

absl::uint128 sign_bit(bool negative) {
  return absl::uint128(negative ? 1 : 0) << 127;
}

absl::uint128 special(uint64_t combination) {
  return absl::uint128(combination) << 122;
}

}  // namespace

absl::StatusOr<Decimal128> Decimal128::parse(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative || text.starts_with('+')) text.remove_prefix(1);
  const auto is = [&](const char* word) {
    return absl::EqualsIgnoreCase(internal::as_absl(text), word);
  };
  if (is("nan")) return Decimal128{special(kNan)};
  if (is("inf") || is("infinity")) {
    return Decimal128{sign_bit(negative) | special(kInfinity)};
  }
  // A decimal128's text may have leading zeros. They are dropped here, because
  // the JSON5 grammar that parses the rest forbids them.
  const auto is_digit = [&](size_t i) {
    return i < text.size() && text[i] >= '0' && text[i] <= '9';
  };
  while (text.starts_with('0') && is_digit(1)) text.remove_prefix(1);
  const std::optional<internal::DecimalText> parts =
      internal::parse_decimal(text, internal::Kind::kFloat5Text);
  if (!parts || (!is_digit(0) && !text.starts_with('.'))) {
    return absl::InvalidArgumentError("expected a decimal number");
  }

  // Of the exponents that hold the value exactly, take the nearest to the
  // text's.
  const internal::DecimalValue value = internal::evaluate(*parts);
  int64_t lowest = -kExponentBias;
  int64_t highest = kLargestExponent;
  if (value.digit_count > 0) {
    lowest = std::max(lowest, value.exponent - (kDigits - value.digit_count));
    highest = std::min(highest, value.exponent);
  }
  if (lowest > highest) {
    return absl::OutOfRangeError("a decimal128 cannot hold the number exactly");
  }
  const int64_t exponent =
      std::clamp(parts->last_digit_exponent(), lowest, highest);
  internal::DecimalValue coefficient = value;
  if (value.digit_count > 0) coefficient.exponent -= exponent;
  return Decimal128{sign_bit(negative) |
                    absl::uint128(exponent + kExponentBias)
                        << kCoefficientBits |
                    *coefficient.to_whole()};
}

bool Decimal128::is_negative() const { return (bits >> 127) != 0; }
bool Decimal128::is_nan() const { return field(bits, 0, 5) == kNan; }
bool Decimal128::is_infinite() const { return field(bits, 0, 5) == kInfinity; }

absl::uint128 Decimal128::coefficient() const {
  if (field(bits, 0, 2) == kLargeForm) return 0;
  const absl::uint128 value =
      bits & ((absl::uint128(1) << kCoefficientBits) - 1);
  return value < absl::uint128(kTenTo17) * kTenTo17 ? value : 0;
}

int Decimal128::exponent() const {
  const int skipped = field(bits, 0, 2) == kLargeForm ? 2 : 0;
  return static_cast<int>(field(bits, skipped, kExponentBits)) - kExponentBias;
}

std::string Decimal128::to_string() const {
  if (is_nan()) return "NaN";
  const char* const sign = is_negative() ? "-" : "";
  if (is_infinite()) return absl::StrCat(sign, "Infinity");

  std::string digits = internal::Integer::of(coefficient()).to_string();
  const int scale = exponent();
  const int leading = scale + static_cast<int>(digits.size()) - 1;
  if (scale > 0 || leading < kSmallestPlainExponent) {
    if (digits.size() > 1) digits.insert(1, 1, '.');
    return absl::StrCat(sign, digits, leading < 0 ? "E-" : "E+",
                        std::abs(leading));
  }
  if (leading < 0) digits.insert(0, static_cast<size_t>(-leading), '0');
  if (scale < 0) {
    digits.insert(digits.size() - static_cast<size_t>(-scale), 1, '.');
  }
  return absl::StrCat(sign, digits);
}

std::ostream& operator<<(std::ostream& out, const Decimal128& value) {
  return out << value.to_string();
}

}  // namespace docpeek
