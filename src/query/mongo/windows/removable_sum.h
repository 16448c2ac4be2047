// RemovableSum: a total from which terms can be taken out again.

#ifndef DOCPEEK_SRC_QUERY_MONGO_WINDOWS_REMOVABLE_SUM_H_
#define DOCPEEK_SRC_QUERY_MONGO_WINDOWS_REMOVABLE_SUM_H_

#include <array>
#include <cstdint>
#include <limits>

#include "absl/numeric/int128.h"
#include "src/query/mongo/values/number.h"
#include "src/query/mongo/values/sum.h"

namespace docpeek::internal::mongo {

// It takes a term out by adding its negative, as MongoDB does. So the rounding
// of a double that has left may still show in the last digits.
class RemovableSum {
 public:
  void add(const Number& term) { change(term, 1); }
  void remove(const Number& term) { change(term, -1); }

  int64_t count() const { return count_; }
  bool is_finite() const {
    return not_numbers_ == 0 && infinities_[0] == 0 && infinities_[1] == 0;
  }

  // It has the narrowest type that the present terms allow.
  Number total() const {
    if (doubles_ == 0 && decimals_ == 0) {
      return integers_ >= INT64_MIN && integers_ <= INT64_MAX
                 ? Number::whole(static_cast<int64_t>(integers_))
                 : Number::of(static_cast<double>(integers_));
    }
    constexpr double kInfinity = std::numeric_limits<double>::infinity();
    Number total = finite_.total();
    if (!is_finite()) {
      total = Number::of(infinities_[0] > 0 ? kInfinity : -kInfinity);
    }
    if (not_numbers_ > 0 || (infinities_[0] > 0 && infinities_[1] > 0)) {
      total = Number::of(std::numeric_limits<double>::quiet_NaN());
    }
    return decimals_ > 0 ? Number::of(total.to_decimal())
                         : Number::of(total.to_double());
  }

  // The count must not be 0.
  Number mean() const { return divide(total(), Number::whole(count_)); }

 private:
  void change(const Number& term, int sign) {
    count_ += sign;
    if (term.is_integer()) integers_ += absl::int128(term.integer) * sign;
    if (term.type == Number::Type::kDouble) doubles_ += sign;
    if (term.type == Number::Type::kDecimal) decimals_ += sign;
    if (term.is_nan()) {
      not_numbers_ += sign;
    } else if (!term.is_finite()) {
      infinities_[term.to_double() < 0 ? 1 : 0] += sign;
    } else {
      finite_.add(multiply(term, Number::whole(sign)));
    }
  }

  Sum finite_;
  absl::int128 integers_ = 0;
  // How many terms there are, and how many of each sort.
  int64_t count_ = 0;
  int64_t doubles_ = 0;
  int64_t decimals_ = 0;
  int64_t not_numbers_ = 0;
  std::array<int64_t, 2> infinities_ = {};  // Positive, and negative.
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_WINDOWS_REMOVABLE_SUM_H_
