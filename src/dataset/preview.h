// A cheap stand-in for an answer that is empty, to learn what its values would
// look like.

#ifndef DOCPEEK_SRC_DATASET_PREVIEW_H_
#define DOCPEEK_SRC_DATASET_PREVIEW_H_

#include "docpeek/dataset.h"
#include "src/dataset/plan.h"

namespace docpeek::internal::dataset {

// Returns the plan's question without its filters, skips and limits, asked of
// the first 1,000 records. It gives no notes.
Dataset preview_of(const Plan& plan);

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_PREVIEW_H_
