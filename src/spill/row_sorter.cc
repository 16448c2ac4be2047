#include "src/spill/row_sorter.h"

#include <cstddef>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"

namespace docpeek::internal {

absl::Status RowSorter::add(const Row& row) {
  if (!wants(row.key)) return absl::OkStatus();
  store(row);
  constexpr size_t kSlack = 32;
  if (keys_.size() > kSlack && (keys_.size() - kSlack) / 2 >= limit_) {
    keep_best();
  }
  if (size() > memory_) spill();
  return runs_.status();
}

void RowSorter::store(const Row& row) {
  char* const copy = bytes_.allocate(row.key.size() + row.payload.size());
  row.payload.copy(copy + row.key.copy(copy, row.key.size()),
                   row.payload.size());
  keys_.emplace_back(std::string_view(copy, row.key.size()), keys_.size());
  payload_sizes_.push_back(row.payload.size());
}

// Passes the first `limit_` rows in memory to `take`, and drops all of them.
// `take` may store new ones.
void RowSorter::drain_in_order(TakeRow take) {
  const Arena bytes = std::exchange(bytes_, {});
  std::vector<NumberedKey> keys = std::exchange(keys_, {});
  const std::vector<size_t> sizes = std::exchange(payload_sizes_, {});
  sort_keys(keys);
  for (size_t i = 0; i < keys.size() && i < limit_; ++i) {
    const std::string_view key = keys[i].key;
    if (!take({key, {key.data() + key.size(), sizes[keys[i].number]}})) break;
  }
}

void RowSorter::keep_best() {
  drain_in_order([this](const Row& row) {
    store(row);
    return true;
  });
  cutoff_ = keys_.empty() ? "" : keys_.back().key;
}

void RowSorter::spill() {
  drain_in_order([this](const Row& row) {
    runs_.append(row);
    return true;
  });
  runs_.end_run();
}

absl::Status RowSorter::drain(TakeRow take) {
  cutoff_.reset();
  if (runs_.empty()) {
    drain_in_order(take);
    return absl::OkStatus();
  }
  spill();
  return runs_.merge(take);
}

}  // namespace docpeek::internal
