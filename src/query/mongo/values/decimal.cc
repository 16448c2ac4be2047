#include "src/query/mongo/values/decimal.h"

#include <bid_conf.h>
#include <bid_functions.h>

#include <array>
#include <bit>
#include <charconv>
#include <cmath>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <numbers>
#include <optional>
#include <string>

#include "absl/numeric/int128.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/value/number.h"
#include "src/core/value/read_chars.h"
#include "src/query/mongo/values/number.h"

namespace docpeek::internal::mongo::decimal {
namespace {

// On a big-endian CPU, the order of the two words depends on how the library
// was built, and its header does not say.
bool low_word_is_first() {
  return std::endian::native == std::endian::little ||
         bid128_from_int64(1).w[0] == 1;
}

BID_UINT128 to_bid(Decimal128 value) {
  const uint64_t low = absl::Uint128Low64(value.bits);
  const uint64_t high = absl::Uint128High64(value.bits);
  return low_word_is_first() ? BID_UINT128{{low, high}}
                             : BID_UINT128{{high, low}};
}

Decimal128 from_bid(BID_UINT128 value) {
  return {low_word_is_first() ? absl::MakeUint128(value.w[1], value.w[0])
                              : absl::MakeUint128(value.w[0], value.w[1])};
}

_IDEC_round mode_of(Rounding rounding) {
  constexpr std::array<_IDEC_round, 4> kModes = {
      BID_ROUNDING_TO_NEAREST, BID_ROUNDING_DOWN, BID_ROUNDING_UP,
      BID_ROUNDING_TO_ZERO};
  return kModes[static_cast<size_t>(rounding)];
}

template <auto Operation>
Decimal128 combine(Decimal128 a, Decimal128 b) {
  _IDEC_flags flags = 0;
  return from_bid(
      Operation(to_bid(a), to_bid(b), BID_ROUNDING_TO_NEAREST, &flags));
}

}  // namespace

Decimal128 add(Decimal128 a, Decimal128 b) { return combine<bid128_add>(a, b); }
Decimal128 subtract(Decimal128 a, Decimal128 b) {
  return combine<bid128_sub>(a, b);
}
Decimal128 multiply(Decimal128 a, Decimal128 b) {
  return combine<bid128_mul>(a, b);
}
Decimal128 divide(Decimal128 a, Decimal128 b) {
  return combine<bid128_div>(a, b);
}

Decimal128 remainder(Decimal128 a, Decimal128 b) {
  _IDEC_flags flags = 0;
  return from_bid(bid128_fmod(to_bid(a), to_bid(b), &flags));
}

Decimal128 absolute(Decimal128 value) {
  return from_bid(bid128_abs(to_bid(value)));
}

bool is_zero(Decimal128 value) { return bid128_isZero(to_bid(value)) != 0; }

Decimal128 apply(Function function, Decimal128 value) {
  constexpr std::array kFunctions = {
      bid128_sqrt,  bid128_exp,  bid128_log,  bid128_log2, bid128_log10,
      bid128_sin,   bid128_cos,  bid128_tan,  bid128_asin, bid128_acos,
      bid128_atan,  bid128_sinh, bid128_cosh, bid128_tanh, bid128_asinh,
      bid128_acosh, bid128_atanh};
  _IDEC_flags flags = 0;
  return from_bid(kFunctions[static_cast<size_t>(function)](
      to_bid(value), BID_ROUNDING_TO_NEAREST, &flags));
}

Decimal128 power(Decimal128 base, Decimal128 exponent) {
  _IDEC_flags flags = 0;
  const bool is_ten = std::is_eq(compare(base, from_integer(10)));
  const Decimal128 result =
      is_ten || std::is_eq(compare(base, from_integer(2)))
          ? from_bid((is_ten ? bid128_exp10 : bid128_exp2)(
                to_bid(exponent), BID_ROUNDING_TO_NEAREST, &flags))
          : combine<bid128_pow>(base, exponent);
  // The zero with the lowest exponent gives the result all its digits.
  return add(result, Decimal128());
}

Decimal128 arc_tangent(Decimal128 y, Decimal128 x) {
  return combine<bid128_atan2>(y, x);
}

bool has_functions() {
  static const bool are_right =
      std::endian::native == std::endian::little ||
      to_double(apply(Function::kLn, from_integer(2))) == std::numbers::ln2;
  return are_right;
}

std::partial_ordering compare(Decimal128 a, Decimal128 b) {
  if (a.is_nan() || b.is_nan()) return std::partial_ordering::unordered;
  _IDEC_flags flags = 0;
  return bid128_quiet_greater(to_bid(a), to_bid(b), &flags) <=>
         bid128_quiet_less(to_bid(a), to_bid(b), &flags);
}

std::optional<Decimal128> from_text(const std::string& text) {
  if (const absl::StatusOr<Decimal128> exact = Decimal128::parse(text);
      exact.ok()) {
    return *exact;
  }
  // Intel's parser is lax, so a double's checks the syntax.
  const char* const end = text.data() + text.size();
  double ignored = 0;
  const char* const start =
      text.data() + (text.starts_with('+') && !text.starts_with("+-") ? 1 : 0);
  if (text.empty() || read_chars({start, end}, ignored).ptr != end) {
    return std::nullopt;
  }
  std::string copy = text;
  _IDEC_flags flags = 0;
  const Decimal128 rounded =
      from_bid(bid128_from_string(copy.data(), BID_ROUNDING_TO_ZERO, &flags));
  if (rounded.is_nan() ||
      (flags & (BID_OVERFLOW_EXCEPTION | BID_UNDERFLOW_EXCEPTION)) != 0) {
    return std::nullopt;
  }
  return rounded;
}

Decimal128 quantize(Decimal128 value, int exponent, Rounding rounding) {
  _IDEC_flags flags = 0;
  const BID_UINT128 unit = bid128_scalbn(bid128_from_int64(1), exponent,
                                         BID_ROUNDING_TO_NEAREST, &flags);
  return from_bid(
      bid128_quantize(to_bid(value), unit, mode_of(rounding), &flags));
}

Decimal128 with_most_digits(Decimal128 value) {
  if (value.is_nan() || value.is_infinite()) return value;
  constexpr int kDigits = 34;
  const auto digits =
      static_cast<int>(Integer::of(value.coefficient()).to_string().size());
  return quantize(value, value.exponent() - (kDigits - digits),
                  Rounding::kNearest);
}

Decimal128 from_integer(int64_t value) {
  return from_bid(bid128_from_int64(value));
}

Decimal128 from_double(double value) {
  _IDEC_flags flags = 0;
  return from_bid(binary64_to_bid128(value, BID_ROUNDING_TO_NEAREST, &flags));
}

Decimal128 from_double_in_15_digits(double value) {
  if (value == 0 || !std::isfinite(value)) return from_double(value);
  constexpr int kDigitsAfterPoint = 14;
  std::array<char, 32> text{};
  const char* const end =
      std::to_chars(text.data(), text.data() + text.size(), value,
                    std::chars_format::scientific, kDigitsAfterPoint)
          .ptr;
  return Decimal128::parse({text.data(), end}).value_or(Decimal128());
}

double to_double(Decimal128 value) {
  _IDEC_flags flags = 0;
  return bid128_to_binary64(to_bid(value), BID_ROUNDING_TO_NEAREST, &flags);
}

std::optional<int64_t> to_int64(Decimal128 value, Rounding rounding) {
  _IDEC_flags flags = 0;
  const int64_t whole = bid128_to_int64_int(
      bid128_round_integral_exact(to_bid(value), mode_of(rounding), &flags),
      &flags);
  if ((flags & BID_INVALID_EXCEPTION) != 0) return std::nullopt;
  return whole;
}

}  // namespace docpeek::internal::mongo::decimal
