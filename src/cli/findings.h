// Findings: what a scan learns on the way, and sums up at its end.

#ifndef DOCPEEK_SRC_CLI_FINDINGS_H_
#define DOCPEEK_SRC_CLI_FINDINGS_H_

#include <cstdint>

#include "docpeek/diagnosis.h"
#include "src/cli/options.h"

namespace docpeek::cli {

struct Tally {
  uint64_t records = 0;
  uint64_t taken = 0;  // Records or matches that count towards --limit.
  uint64_t bad = 0;    // Reported by check, or skipped by --skip-invalid.
};

struct Findings {
  // Watches each part of the question that the options ask.
  explicit Findings(const Options& options);

  Tally tally;
  Diagnosis of_records;
  Diagnosis of_results;  // Watches --fields where there is a pipeline.
};

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_FINDINGS_H_
