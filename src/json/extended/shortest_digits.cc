// Finds the digits by long division in exact arithmetic, which stops as soon as
// the digits so far lie nearer to the float than to either of its neighbours.

#include "src/json/extended/shortest_digits.h"

#include <algorithm>
#include <cmath>
#include <compare>
#include <cstddef>
#include <cstdint>
#include <numbers>

#include "absl/base/macros.h"
#include "absl/container/inlined_vector.h"
#include "absl/numeric/int128.h"

namespace docpeek::internal {
namespace {

// A natural number of any size.
class Natural {
 public:
  explicit Natural(absl::uint128 value) {
    for (; value != 0; value >>= 64) {
      limbs_.push_back(absl::Uint128Low64(value));
    }
  }

  // Multiplies by `factor`, which must not be zero.
  void multiply(uint64_t factor) {
    ABSL_ASSERT(factor != 0);
    uint64_t carry = 0;
    for (uint64_t& limb : limbs_) {
      const absl::uint128 product = absl::uint128(limb) * factor + carry;
      limb = absl::Uint128Low64(product);
      carry = absl::Uint128High64(product);
    }
    if (carry != 0) limbs_.push_back(carry);
  }

  // Multiplies by 2^twos * 5^fives, where a negative power counts as zero.
  void scale(int twos, int fives) {
    constexpr uint64_t kFiveTo27 = 7'450'580'596'923'828'125;
    for (; fives >= 27; fives -= 27) multiply(kFiveTo27);
    for (; fives > 0; --fives) multiply(5);
    if (twos <= 0) return;
    multiply(uint64_t{1} << (twos % 64));
    limbs_.insert(limbs_.begin(), static_cast<size_t>(twos / 64), 0);
  }

  // Subtracts `other`, which must not be larger than this number.
  void subtract(const Natural& other) {
    ABSL_ASSERT(other <= *this);
    uint64_t borrow = 0;
    for (size_t i = 0; i < limbs_.size(); ++i) {
      const uint64_t taken = i < other.limbs_.size() ? other.limbs_[i] : 0;
      const absl::uint128 difference =
          absl::uint128(limbs_[i]) - taken - borrow;
      limbs_[i] = absl::Uint128Low64(difference);
      borrow = absl::Uint128High64(difference) & 1;
    }
    while (!limbs_.empty() && limbs_.back() == 0) limbs_.pop_back();
  }

  // Returns the quotient, and leaves the remainder in this number. It subtracts
  // repeatedly, so the quotient must be small.
  int divide(const Natural& divisor) {
    int quotient = 0;
    for (; *this >= divisor; ++quotient) subtract(divisor);
    return quotient;
  }

  friend bool operator==(const Natural&, const Natural&) = default;
  friend std::strong_ordering operator<=>(const Natural& a, const Natural& b) {
    if (a.limbs_.size() != b.limbs_.size()) {
      return a.limbs_.size() <=> b.limbs_.size();
    }
    return std::lexicographical_compare_three_way(
        a.limbs_.rbegin(), a.limbs_.rend(), b.limbs_.rbegin(), b.limbs_.rend());
  }

 private:
  absl::InlinedVector<uint64_t, 4> limbs_;  // Lowest first; the last is not 0.
};

void round_up(Digits& number) {
  while (number.digits.ends_with('9')) number.digits.pop_back();
  if (number.digits.empty()) {
    number = {"1", number.exponent + 1};
  } else {
    ++number.digits.back();
  }
}

}  // namespace

Digits shortest_digits(const BinaryFloat& value) {
  ABSL_ASSERT(value.category == FloatClass::kFinite && value.significand != 0);
  // A first guess at the decimal exponent: never too low, and at most one too
  // high.
  const int bits = bit_width(value.significand) + value.exponent;
  Digits result{"", static_cast<int>(std::floor(bits * std::numbers::ln2 /
                                                std::numbers::ln10))};

  // rest / unit is the value in units of the current digit. `below` and `above`
  // are the distances to the midpoints between it and its neighbours.
  Natural rest(value.significand * 4);
  Natural below(value.closer_below ? 1 : 2);
  Natural above(2);
  Natural unit(4);
  const int twos = value.exponent - result.exponent;
  for (Natural* part : {&rest, &below, &above}) {
    part->scale(twos, -result.exponent);
  }
  unit.scale(-twos, result.exponent);
  const auto next_digit = [&] {
    for (Natural* part : {&rest, &below, &above}) part->multiply(10);
  };
  for (; rest < unit; --result.exponent) next_digit();

  // A midpoint reads as the neighbour whose significand is even.
  const bool even = (value.significand & 1) == 0;
  const auto within = [even](const Natural& distance, const Natural& limit) {
    return even ? distance <= limit : distance < limit;
  };
  for (;; next_digit()) {
    const int digit = rest.divide(unit);
    result.digits += static_cast<char>('0' + digit);
    Natural to_next = unit;
    to_next.subtract(rest);
    const bool can_stay = within(rest, below);
    const bool can_rise = within(to_next, above);
    if (!can_stay && !can_rise) continue;
    const bool next_is_nearer =
        to_next < rest || (to_next == rest && digit % 2 == 1);
    if (can_rise && (!can_stay || next_is_nearer)) round_up(result);
    return result;
  }
}

}  // namespace docpeek::internal
