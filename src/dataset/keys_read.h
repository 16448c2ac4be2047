// Which members of a record a question looks at.

#ifndef DOCPEEK_SRC_DATASET_KEYS_READ_H_
#define DOCPEEK_SRC_DATASET_KEYS_READ_H_

#include <optional>
#include <string>
#include <vector>

#include "docpeek/consumer.h"
#include "src/dataset/plan.h"

namespace docpeek::internal::dataset {

// Returns the keys of the only top-level members that can change the answer of
// a pass, or nullopt if any may. The others count only towards its limits.
std::optional<std::vector<std::string>> keys_read_by(
    const Plan& plan, const ConsumerTraits& traits);

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_KEYS_READ_H_
