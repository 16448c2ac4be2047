// Reads a view of a dump. A pass of its own runs the view's pipeline over the
// collection under it, and its results become the records of an Input. So all
// that can be asked of a collection can be asked of a view.

#ifndef DOCPEEK_SRC_DATASET_VIEW_SOURCE_H_
#define DOCPEEK_SRC_DATASET_VIEW_SOURCE_H_

#include "absl/status/statusor.h"
#include "docpeek/io.h"
#include "src/dataset/file_opener.h"
#include "src/dataset/plan.h"

namespace docpeek::internal::dataset {

// If `file` has opened a view as `input`, returns the input of its results, or
// why its pipeline cannot run. Otherwise it returns `input`.
absl::StatusOr<Input> with_view(const Plan& plan, const FileOpener& file,
                                Input input);

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_VIEW_SOURCE_H_
