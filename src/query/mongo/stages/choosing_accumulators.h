// What the argument of $topN and its kin gives for a document.

#ifndef DOCPEEK_SRC_QUERY_MONGO_STAGES_CHOOSING_ACCUMULATORS_H_
#define DOCPEEK_SRC_QUERY_MONGO_STAGES_CHOOSING_ACCUMULATORS_H_

#include <cstdint>
#include <string_view>

#include "src/query/mongo/values/ranked.h"
#include "src/query/mongo/values/saved_value.h"

namespace docpeek::internal::mongo {

// It is packed into one binary value, of three that save() has written.
struct Candidate {
  // Returns the first in `packed`, and moves past it.
  static Candidate read(std::string_view& packed) {
    const auto n = restore_next(packed).load<uint64_t>();
    const std::string_view key = restore_next(packed).bytes();
    return {n, {key, restore_next(packed)}};
  }

  uint64_t count;  // How many are wanted.
  Ranked ranked;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_STAGES_CHOOSING_ACCUMULATORS_H_
