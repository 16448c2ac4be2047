#include "src/dataset/findings.h"

#include <algorithm>
#include <iterator>
#include <utility>
#include <vector>

#include "absl/status/status.h"

namespace docpeek::internal::dataset {

Findings::Findings(const Plan& plan) {
  if (plan.mongo_filter) of_records.watch(*plan.mongo_filter);
  if (plan.filter) of_records.watch(*plan.filter);
  if (plan.pipeline) of_records.watch(*plan.pipeline);
  Diagnosis& of_searched = plan.pipeline ? of_results : of_records;
  if (plan.query) of_searched.watch(*plan.query);
  if (plan.path) of_searched.watch(*plan.path);
  Diagnosis& of_values = plan.selects() ? of_matches : of_searched;
  for (const Path& path : plan.expected) of_values.watch(path);
}

void Findings::merge(Findings& part) {
  records += std::exchange(part.records, 0);
  values += std::exchange(part.values, 0);
  bad_records += std::exchange(part.bad_records, 0);
  of_records.merge(part.of_records);
  of_results.merge(part.of_results);
  of_matches.merge(part.of_matches);
}

std::vector<absl::Status> Findings::notes() const {
  std::vector<absl::Status> all;
  for (const Diagnosis* diagnosis : {&of_records, &of_results, &of_matches}) {
    std::ranges::move(diagnosis->notes(), std::back_inserter(all));
  }
  return all;
}

}  // namespace docpeek::internal::dataset
