// Findings: what a pass counts and learns on its way.

#ifndef DOCPEEK_SRC_DATASET_FINDINGS_H_
#define DOCPEEK_SRC_DATASET_FINDINGS_H_

#include <cstdint>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/diagnosis.h"
#include "src/dataset/plan.h"

namespace docpeek::internal::dataset {

// A batch that comes after the end of a scan must leave nothing behind. So each
// worker has findings of its own, and adds them to the total only in its turn.
struct Findings {
  // Watches each part of the plan's question.
  explicit Findings(const Plan& plan);

  // Takes in what `part` has seen, and moves its counts here.
  void merge(Findings& part);

  // Says which parts of the question have applied to nothing.
  std::vector<absl::Status> notes() const;

  uint64_t records = 0;
  uint64_t values = 0;
  uint64_t bad_records = 0;
  Diagnosis of_records;  // Sees them before validation and the filter.
  Diagnosis of_results;  // Of a pipeline.
  Diagnosis of_matches;  // Of a query or a path.
};

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_FINDINGS_H_
