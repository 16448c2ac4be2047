// RowSorter: a stable sort of rows in bounded memory.

#ifndef DOCPEEK_SRC_SPILL_ROW_SORTER_H_
#define DOCPEEK_SRC_SPILL_ROW_SORTER_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "src/spill/arena.h"
#include "src/spill/key_order.h"
#include "src/spill/sorted_runs.h"

namespace docpeek::internal {

class RowSorter {
 public:
  // Only the first `limit` rows of the order are wanted. Past `memory` bytes,
  // the rows go to a temporary file in `directory`.
  RowSorter(uint64_t limit, size_t memory, const std::string& directory)
      : limit_(limit), memory_(memory), runs_(directory, memory) {}

  // False if it is known that a new row with this key would not be among the
  // first.
  bool wants(std::string_view key) const { return !cutoff_ || key < *cutoff_; }
  // Copies the row. It fails only if the temporary file does.
  absl::Status add(const Row& row);

  // About how many bytes the rows in memory take.
  size_t size() const {
    // A vector takes three times its size while it grows, and at most twice
    // while it is sorted.
    return bytes_.size() +
           rows_.size() * (sizeof(SortEntry) + kSortBytesPerItem);
  }

  // Gives the wanted rows in order, and forgets all.
  absl::Status drain(TakeRow take);
  // Gives the rows to another sorter, which needs only those with equal keys to
  // be in order, and forgets them. None may have been spilled.
  void drain_unsorted(TakeRow take);

 private:
  void store(const Row& row);
  void sort();
  void clear();
  void keep_best();
  void spill();

  uint64_t limit_;
  size_t memory_;
  Arena bytes_;
  std::vector<SortEntry> rows_;  // Each points into `bytes_`.
  std::optional<std::string> cutoff_;
  SortedRuns runs_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_SPILL_ROW_SORTER_H_
