// Compares what two dumps say of their collections: kinds, options and indexes.

#ifndef DOCPEEK_SRC_BACKUP_DIFF_DEFINITIONS_H_
#define DOCPEEK_SRC_BACKUP_DIFF_DEFINITIONS_H_

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "docpeek/dataset_diff.h"
#include "src/backup/diff/sides.h"

namespace docpeek::internal::backup {

using TakeChange = absl::FunctionRef<absl::Status(const DatasetChange&)>;

// Gives nothing unless both sides are dumps.
absl::Status diff_definitions(const Sides& sides, TakeChange take);

}  // namespace docpeek::internal::backup

#endif  // DOCPEEK_SRC_BACKUP_DIFF_DEFINITIONS_H_
