// The series of preferred numbers to which $bucketAuto rounds its boundaries.

#ifndef DOCPEEK_SRC_QUERY_MONGO_STAGES_GRANULARITY_H_
#define DOCPEEK_SRC_QUERY_MONGO_STAGES_GRANULARITY_H_

#include <optional>
#include <string_view>
#include <vector>

#include "src/query/mongo/values/number.h"

namespace docpeek::internal::mongo {

class Granularity {
 public:
  // Returns nullopt if there is none of that name.
  static std::optional<Granularity> named(std::string_view name);

  bool is_powers_of_two() const { return decade_.empty(); }

  // Both return the nearest number of the series that is strictly above or
  // below `number`, which is not negative or NaN. Zero and infinity stay as
  // they are.
  Number above(const Number& number) const { return next_to(number, true); }
  Number below(const Number& number) const { return next_to(number, false); }

 private:
  Number next_to(const Number& number, bool is_above) const;

  // One decade of the series, or nothing for the powers of two.
  std::vector<int> decade_;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_STAGES_GRANULARITY_H_
