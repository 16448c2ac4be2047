// Consecutive elements of an array, for the $slice of expressions and of
// projections.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_SLICE_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_SLICE_H_

#include <cstddef>
#include <cstdint>

#include "src/query/mongo/values/children.h"
#include "src/query/mongo/values/evaluation.h"

namespace docpeek::internal::mongo {

struct Slice {
  // The first `count` elements, or the last if it is negative.
  static Slice at_end(int32_t count) {
    return count < 0 ? Slice{count, INT64_MAX} : Slice{0, count};
  }

  int64_t position = 0;  // A negative one counts from the end.
  int64_t count = 0;
};

inline Node slice_of(const Node& array, Slice slice, Evaluation& run) {
  if (slice.position < 0) slice.position += size_of(array, run);
  const size_t start = run.composer.begin();
  for (Children each(array, run); slice.count > 0 && each.next();) {
    if (slice.position-- > 0) continue;
    run.composer.add(each.stored());
    --slice.count;
  }
  return run.composer.make_array(start);
}

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_SLICE_H_
