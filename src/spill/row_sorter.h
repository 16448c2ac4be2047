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
    // A vector takes three times its size while it grows.
    return bytes_.size() +
           3 * keys_.size() * (sizeof(NumberedKey) + sizeof(size_t));
  }

  // Gives the rows in order, and forgets them.
  absl::Status drain(TakeRow take);

 private:
  void store(const Row& row);
  void drain_in_order(TakeRow take);
  void keep_best();
  void spill();

  uint64_t limit_;
  size_t memory_;
  // Each row's payload follows its key.
  Arena bytes_;
  std::vector<NumberedKey> keys_;
  std::vector<size_t> payload_sizes_;
  std::optional<std::string> cutoff_;
  SortedRuns runs_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_SPILL_ROW_SORTER_H_
