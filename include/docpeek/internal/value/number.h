// Reads a number of any kind as a C++ number.

#ifndef DOCPEEK_INTERNAL_VALUE_NUMBER_H_
#define DOCPEEK_INTERNAL_VALUE_NUMBER_H_

#include <array>
#include <concepts>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>

#include "absl/numeric/int128.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/result.h"

namespace docpeek::internal {

// clang-format off
inline constexpr Cause kNotNumber{ErrorCode::kWrongType, "expected a number"};
inline constexpr Cause kDoesNotFit{ErrorCode::kOutOfRange, "the number does not fit the type"};
inline constexpr Cause kNotWhole{ErrorCode::kOutOfRange, "the number is not whole"};
inline constexpr Cause kBadNumber{ErrorCode::kMalformed, "the text is not a number of its stated type"};
inline constexpr Cause kHexTooLarge{ErrorCode::kOutOfRange, "the hexadecimal number exceeds 128 bits"};
// clang-format on

template <class T>
concept AnyInteger = NarrowInteger<T> || OneOf<T, absl::int128, absl::uint128>;

// Any integer that a format can hold in binary. Zero is not negative.
struct Integer {
  absl::uint128 magnitude = 0;
  bool negative = false;

  template <AnyInteger T>
  static Integer of(T value) {
    const auto bits = static_cast<absl::uint128>(value);
    if constexpr (std::numeric_limits<T>::is_signed) {
      if (value < 0) return {-bits, true};
    }
    return {bits, false};
  }

  // Parses decimal text, but only as to_string() spells it: no "+", no leading
  // zeros and no "-0".
  static std::optional<Integer> parse(std::string_view text);
  std::string to_string() const;

  // The room that write() needs: a sign and the 39 digits of 128 bits.
  static constexpr size_t kMaxTextSize = 40;
  // Writes the decimal text to `out`, which has room for kMaxTextSize bytes,
  // and returns the end of the text.
  char* write(char* out) const;

  // The value as a T, if it fits.
  template <AnyInteger T>
  std::optional<T> as() const {
    using Limits = std::numeric_limits<T>;
    if (magnitude > of(negative ? Limits::min() : Limits::max()).magnitude) {
      return std::nullopt;
    }
    return static_cast<T>(negative ? -magnitude : magnitude);
  }

  friend bool operator==(const Integer&, const Integer&) = default;
};

// Reads an int32, an int64 or integer text of up to 18 digits, without a call.
// False does not mean an error: the caller must then ask to_integer().
DOCPEEK_INLINE bool read_small_integer(const Node& node, int64_t& value) {
  if (node.kind() == Kind::kInt32) {
    value = node.load<int32_t>();
    return true;
  }
  if (node.kind() == Kind::kInt64) {
    value = node.load<int64_t>();
    return true;
  }
  if (node.kind() != Kind::kIntegerText) return false;
  constexpr size_t kSafeDigits = std::numeric_limits<int64_t>::digits10;
  std::string_view digits = node.bytes();
  const bool negative = digits.starts_with('-');
  digits.remove_prefix(negative ? 1 : 0);
  if (digits.size() - 1 >= kSafeDigits ||
      (digits[0] == '0' && digits.size() > 1)) {
    return false;
  }
  value = 0;
  for (const char c : digits) {
    if (c < '0' || c > '9') return false;
    value = value * 10 + (c - '0');
  }
  if (negative) value = -value;
  return true;
}

// Reads number text of up to 15 characters after the sign, with no exponent.
// The digits and the power of ten are both exact as doubles, so their quotient
// is rounded once. After false, the caller must ask to_floating().
DOCPEEK_INLINE bool read_short_float(const Node& node, double& value) {
  static constexpr std::array<double, 16> kPowers = {
      1,   1e1, 1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
      1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15};
  if (node.kind() != Kind::kFloatText && node.kind() != Kind::kIntegerText) {
    return false;
  }
  Reader in = node.reader();
  const bool negative = in.skip_if('-');
  if (in.remaining() >= kPowers.size()) return false;
  int64_t digits = 0;
  const auto take_digits = [&] {
    return in.take_while([&](char c) {
      if (c < '0' || c > '9') return false;
      digits = digits * 10 + (c - '0');
      return true;
    });
  };
  const std::string_view whole = take_digits();
  if (whole.empty() || (whole[0] == '0' && whole.size() > 1)) return false;
  const bool has_point = node.kind() == Kind::kFloatText && in.skip_if('.');
  const size_t places = take_digits().size();
  if (!in.empty() || has_point != (places > 0)) return false;
  value = static_cast<double>(digits) / kPowers[places];
  if (negative) value = -value;
  return true;
}

// The Node::detail() of float text that means exactly its digits, and never a
// double. No stored value has it.
inline constexpr uint8_t kExactDigits = 1;

// JSONB stores a double as text, so float text is a double if it is how that
// double prints: in its shortest form, or rounded to as many digits. So 0.1 and
// 0.10000000000000001 are one number. Returns that double, or nullopt for any
// other value; other text, such as 9007199254740993.0, means exactly its
// digits.
std::optional<double> spelled_double(Node node);

// Converts a number of any kind, or its wrapper, exactly: one that is not whole
// is an error. A node that is no number is an error too, and an error node's
// own error is passed on.
Result<Integer> to_integer(Node node);

// Converts a number of any kind, or its wrapper, to float or double, rounding
// once, to nearest. Overflow and a node that is no number are errors, and an
// error node's own error is passed on.
template <class T>
Result<T> to_floating(Node node);

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_VALUE_NUMBER_H_
