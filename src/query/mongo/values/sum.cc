#include "src/query/mongo/values/sum.h"

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "absl/base/macros.h"
#include "absl/numeric/int128.h"

namespace docpeek::internal::mongo {

// The last rounding error is added to the term, and the new errors are found
// exactly, by Dekker's and Knuth's two-sums. MongoDB rounds in the same places.
void Sum::Doubles::add(double term) {
  const double corrected = term + low;
  const double sum = high + corrected;
  const double share = sum - high;
  low = std::isfinite(sum) ? (low - (corrected - term)) +
                                 ((high - (sum - share)) + (corrected - share))
                           : 0;
  high = sum;
}

void Sum::add_decimal(Decimal128 term) {
  const bool is_first = decimals_ == Decimal128();
  decimals_ =
      decimal::add(is_first ? decimal::from_integer(0) : decimals_, term);
}

void Sum::append(const Sum& later) {
  ABSL_ASSERT(count_ == 0 || later.type_ <= Number::Type::kInt64);
  if (count_ == 0) {
    *this = later;
    return;
  }
  integers_ += later.integers_;
  count_ += later.count_;
  type_ = std::max(type_, later.type_);
}

Sum::Doubles Sum::all_but_decimals() const {
  Doubles all = doubles_;
  if (integers_ == 0) return all;
  const auto leading = static_cast<double>(integers_);
  all.add(leading);
  all.add(static_cast<double>(integers_ - absl::int128(leading)));
  return all;
}

Number Sum::total() const {
  if (type_ <= Number::Type::kInt64 && integers_ >= INT64_MIN &&
      integers_ <= INT64_MAX) {
    return Number::whole(static_cast<int64_t>(integers_), type_);
  }
  const Doubles rest = all_but_decimals();
  if (type_ != Number::Type::kDecimal) return Number::of(rest.high);
  const Decimal128 others = decimal::add(decimal::from_double(rest.high),
                                         decimal::from_double(rest.low));
  return Number::of(decimal::add(decimals_, others));
}

Number Sum::mean() const {
  ABSL_ASSERT(count_ != 0);
  return divide(total(), Number::whole(static_cast<int64_t>(count_)));
}

}  // namespace docpeek::internal::mongo
