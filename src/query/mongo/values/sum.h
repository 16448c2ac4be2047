// Sum: the running total behind $sum and $avg.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_SUM_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_SUM_H_

#include <algorithm>
#include <cstdint>

#include "absl/numeric/int128.h"
#include "src/query/mongo/values/number.h"

namespace docpeek::internal::mongo {

// Adds up numbers. Integers are added exactly, doubles with compensation, and
// decimals with 34 digits, so only for the last two does the order matter. A
// Sum is trivially copyable.
class Sum {
 public:
  DOCPEEK_INLINE void add(const Number& number) {
    ++count_;
    type_ = std::max(type_, number.type);
    if (number.is_integer()) {
      integers_ += number.integer;
    } else if (number.type == Number::Type::kDouble) {
      doubles_.add(number.real);
    } else {
      add_decimal(number.decimal);
    }
  }

  // Adds all that `later` has. Either this sum must be empty, or `later` must
  // have only integers.
  void append(const Sum& later);

  uint64_t count() const { return count_; }
  // The total has the widest type of its terms, or a wider one if it must.
  Number total() const;
  // The count must not be 0.
  Number mean() const;

 private:
  // A total, and what rounding it has lost.
  struct Doubles {
    void add(double term);

    double high = 0;
    double low = 0;
  };

  void add_decimal(Decimal128 term);
  Doubles all_but_decimals() const;

  // What a double changes comes first, and so mostly lies in one cache line.
  Doubles doubles_;
  uint64_t count_ = 0;
  Number::Type type_ = Number::Type::kInt32;
  absl::int128 integers_ = 0;
  Decimal128 decimals_;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_SUM_H_
