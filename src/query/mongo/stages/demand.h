// Demand: what the rest of a pipeline asks of the documents at one point of it.

#ifndef DOCPEEK_SRC_QUERY_MONGO_STAGES_DEMAND_H_
#define DOCPEEK_SRC_QUERY_MONGO_STAGES_DEMAND_H_

#include <cstdint>
#include <optional>

#include "src/core/lookup/key_index.h"
#include "src/query/mongo/stages/stage.h"

namespace docpeek::internal::mongo {

struct Demand {
  // Asks for the fields that `reads` begin at, too.
  void add(const Reads& reads);

  // The top-level fields that are looked at, or nullopt for all.
  std::optional<KeyIndex> fields;
  uint64_t documents = UINT64_MAX;  // How many are looked at.
};

// Returns the demand on a stage's input, given that on its results.
Demand demand_before(const StagePlan& plan, Demand after);

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_STAGES_DEMAND_H_
