#include "src/arrow/scalars.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "absl/numeric/int128.h"
#include "docpeek/bson/values.h"
#include "docpeek/key.h"

namespace docpeek::internal::arrow {
namespace {

constexpr Cause kNoName{ErrorCode::kWrongType, "the key cannot name a column"};
constexpr Cause kInexact{ErrorCode::kOutOfRange, "the number would be changed"};

}  // namespace

int count_digits(absl::uint128 number) {
  int digits = 0;
  for (; number != 0; number /= 10) ++digits;
  return digits;
}

Result<std::string_view> name_of(const Node& key, std::string& scratch) {
  const Result<std::string_view> text =
      NodeAccess::wrap<Key>(key).text(scratch);
  if (text.ok() &&
      (text->find('\0') != std::string_view::npos || !is_utf8(*text))) {
    return key.error(kNoName);
  }
  return text;
}

Result<double> exact_double(const Node& number) {
  // A double holds any 15 digits, and this text has a point or an exponent.
  constexpr size_t kLongestSafeText = 16;
  const AnyView view = view_of(number);
  const Result<double> nearest = view.get<double>();
  if (!nearest.ok() ||
      is_between(number.kind(), Kind::kBfloat16, Kind::kFloat64)) {
    return nearest;
  }
  if (number.kind() == Kind::kFloatText && number.size() <= kLongestSafeText &&
      std::isnormal(*nearest)) {
    return nearest;
  }
  if (view == *nearest) return nearest;
  return number.error(kInexact);
}

std::optional<DigitCounts> digits_of(const Decimal128& number) {
  const bool is_zero = number.coefficient() == 0;
  if (number.is_nan() || number.is_infinite() ||
      (is_zero && number.is_negative())) {
    return std::nullopt;
  }
  const int whole =
      is_zero ? 0 : count_digits(number.coefficient()) + number.exponent();
  return DigitCounts{std::max(whole, 0), std::max(-number.exponent(), 0)};
}

Result<absl::int128> scaled(const Node& number, int precision, int scale) {
  absl::uint128 magnitude = 0;
  bool is_negative = false;
  int shift = scale;
  if (number.kind() == Kind::kDecimal128) {
    const Decimal128 decimal = *view_of(number).get<Decimal128>();
    if (!digits_of(decimal)) return number.error(kInexact);
    magnitude = decimal.coefficient();
    is_negative = decimal.is_negative();
    shift += decimal.exponent();
  } else {
    const Result<absl::int128> whole = view_of(number).get<absl::int128>();
    if (!whole.ok()) return whole;
    is_negative = *whole < 0;
    magnitude = is_negative ? -absl::uint128(*whole) : absl::uint128(*whole);
  }
  if (magnitude == 0) return absl::int128(0);
  for (; shift < 0 && magnitude % 10 == 0; ++shift) magnitude /= 10;
  if (shift < 0 || count_digits(magnitude) + shift > precision) {
    return number.error(kInexact);
  }
  for (; shift > 0; --shift) magnitude *= 10;
  return is_negative ? -absl::int128(magnitude) : absl::int128(magnitude);
}

}  // namespace docpeek::internal::arrow
