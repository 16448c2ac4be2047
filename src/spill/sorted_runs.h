// SortedRuns: sorted rows that wait in a temporary file, and their merge.

#ifndef DOCPEEK_SRC_SPILL_SORTED_RUNS_H_
#define DOCPEEK_SRC_SPILL_SORTED_RUNS_H_

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "src/spill/spool.h"

namespace docpeek::internal {

// Takes a row, which lasts for the call, and returns whether it wants another.
using TakeRow = absl::FunctionRef<bool(const Row&)>;

// Holds runs of rows, which are ordered by the bytes of their keys, in one
// temporary file. The first error is kept, and merge() returns it.
class SortedRuns {
 public:
  // The file is made in `directory` when it is first needed. `memory` bounds
  // the buffers of a merge.
  SortedRuns(std::string directory, size_t memory)
      : memory_(memory), file_(std::move(directory), Spool::kBlockSize) {}
  SortedRuns(const SortedRuns&) = delete;
  SortedRuns& operator=(const SortedRuns&) = delete;
  ~SortedRuns() = default;

  bool empty() const { return runs_.empty(); }
  const absl::Status& status() const {
    return status_.ok() ? file_.status() : status_;
  }

  // Adds a row to the open run, whose rows must come in order.
  void append(const Row& row);
  void end_run();

  // About how many bytes merge() takes to read all the runs at once.
  size_t memory_to_merge() const;
  // Gives all the rows in order. Those with equal keys come as they were added.
  // No run may be open.
  absl::Status merge(TakeRow take);

 private:
  // Where a sorted run lies in the file.
  struct RunExtent {
    uint64_t begin;
    uint64_t end;
  };

  void merge_runs(std::span<const RunExtent> runs, TakeRow take);

  size_t memory_;
  Spool file_;
  uint64_t run_begin_ = 0;
  size_t largest_row_ = 0;
  std::vector<RunExtent> runs_;
  absl::Status status_;  // Of reading.
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_SPILL_SORTED_RUNS_H_
