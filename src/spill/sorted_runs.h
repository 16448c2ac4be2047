// SortedRuns: sorted rows that wait in a temporary file, and their merge.

#ifndef DOCPEEK_SRC_SPILL_SORTED_RUNS_H_
#define DOCPEEK_SRC_SPILL_SORTED_RUNS_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "src/write/temporary_file.h"

namespace docpeek::internal {

// Rows are ordered by the bytes of their keys.
struct Row {
  std::string_view key;
  std::string_view payload;
};

// Takes a row, which lasts for the call, and returns whether it wants another.
using TakeRow = absl::FunctionRef<bool(const Row&)>;

// Holds runs of rows in one file that has no name, so that nothing is left if
// the process is killed. The first error is kept, and merge() returns it.
class SortedRuns {
 public:
  // The file is made in `directory` when it is first needed. `memory` bounds
  // the buffers of a merge.
  SortedRuns(std::string directory, size_t memory)
      : directory_(std::move(directory)), memory_(memory) {}
  SortedRuns(const SortedRuns&) = delete;
  SortedRuns& operator=(const SortedRuns&) = delete;
  ~SortedRuns() = default;

  bool empty() const { return runs_.empty(); }
  const absl::Status& status() const { return status_; }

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
  class RunReader;

  void write_buffer();
  void merge_runs(std::span<const RunExtent> runs, TakeRow take);

  std::string directory_;
  size_t memory_;
  std::unique_ptr<TemporaryFile> file_;
  std::string buffer_;
  uint64_t written_ = 0;
  uint64_t run_begin_ = 0;
  size_t largest_row_ = 0;
  std::vector<RunExtent> runs_;
  absl::Status status_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_SPILL_SORTED_RUNS_H_
