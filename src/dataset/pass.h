// One pass over a Dataset: the way from its files to a Collector.

#ifndef DOCPEEK_SRC_DATASET_PASS_H_
#define DOCPEEK_SRC_DATASET_PASS_H_

#include <cstdint>
#include <functional>
#include <optional>
#include <string>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/consumer.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/dataset/plan.h"

namespace docpeek::internal::dataset {

// Implements Dataset::run(). `should_stop` is as in InputOptions, and is also
// asked before each result that a pipeline gives after the last file. An input
// that is `opened` is read as it is, in place of the plan's first file.
PassResult run_pass(const Plan& plan, Collector& collector,
                    std::function<bool()> should_stop,
                    std::optional<Input> opened = std::nullopt);

// Returns a notice as DatasetOptions::on_note takes it.
inline absl::Status note_of(const Notice& notice) {
  return with_hint({notice.is_damage ? absl::StatusCode::kDataLoss
                                     : absl::StatusCode::kUnknown,
                    notice.message},
                   {notice.topic == Notice::Topic::kOplog ? OptionId::kAt
                                                          : OptionId::kNone});
}

// Returns "skipped 2 invalid records".
inline std::string describe_skipped(uint64_t records) {
  return absl::StrCat("skipped ", records,
                      records == 1 ? " invalid record" : " invalid records");
}

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_PASS_H_
