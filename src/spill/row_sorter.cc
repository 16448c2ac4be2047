#include "src/spill/row_sorter.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/load.h"

namespace docpeek::internal {
namespace {

// What comes before a row's key and payload in memory.
struct RowSizes {
  size_t key;
  size_t payload;
};

Row row_at(const void* item) {
  RowSizes sizes{};
  std::memcpy(&sizes, item, sizeof(sizes));
  const char* const key = static_cast<const char*>(item) + sizeof(sizes);
  return {{key, sizes.key}, {key + sizes.key, sizes.payload}};
}

// Returns the row of `entries[i]`. Sorted rows lie all over the memory, so it
// has the CPU fetch those that come soon.
Row fetch_row(const std::vector<SortEntry>& entries, size_t i) {
  constexpr size_t kAhead = 8;
  constexpr size_t kCacheLine = 64;
  constexpr size_t kMostFetched = 512;
  if (i + 2 * kAhead < entries.size()) {
    DOCPEEK_PREFETCH(entries[i + 2 * kAhead].item);
    const Row soon = row_at(entries[i + kAhead].item);
    const size_t size =
        std::min(soon.key.size() + soon.payload.size(), kMostFetched);
    for (size_t at = size % kCacheLine; at <= size; at += kCacheLine) {
      DOCPEEK_PREFETCH(soon.key.data() + at);
    }
  }
  return row_at(entries[i].item);
}

}  // namespace

absl::Status RowSorter::add(const Row& row) {
  if (!wants(row.key)) return absl::OkStatus();
  store(row);
  constexpr size_t kSlack = 32;
  if (rows_.size() > kSlack && (rows_.size() - kSlack) / 2 >= limit_) {
    keep_best();
  }
  if (size() > memory_) spill();
  return runs_.status();
}

void RowSorter::store(const Row& row) {
  const RowSizes sizes{row.key.size(), row.payload.size()};
  char* const copy = bytes_.allocate(sizeof(sizes) + sizes.key + sizes.payload);
  std::memcpy(copy, &sizes, sizeof(sizes));
  copy_bytes(copy + sizeof(sizes), row.key);
  copy_bytes(copy + sizeof(sizes) + sizes.key, row.payload);
  rows_.push_back({copy});
}

// Sorts the rows in memory, and drops those past the limit.
void RowSorter::sort() {
  sort_by_key(rows_, [](const void* item) { return row_at(item).key; });
  if (rows_.size() > limit_) rows_.resize(static_cast<size_t>(limit_));
}

void RowSorter::clear() {
  bytes_.clear();
  rows_.clear();
}

void RowSorter::keep_best() {
  sort();
  const Arena bytes = std::exchange(bytes_, {});
  for (const SortEntry& entry : std::exchange(rows_, {})) {
    store(row_at(entry.item));
  }
  cutoff_ = rows_.empty() ? "" : row_at(rows_.back().item).key;
}

void RowSorter::spill() {
  sort();
  for (size_t i = 0; i < rows_.size(); ++i) runs_.append(fetch_row(rows_, i));
  runs_.end_run();
  clear();
}

void RowSorter::drain_unsorted(TakeRow take) {
  ABSL_ASSERT(runs_.empty());
  for (const SortEntry& entry : rows_) {
    if (!take(row_at(entry.item))) break;
  }
  cutoff_.reset();
  clear();
}

absl::Status RowSorter::drain(TakeRow take) {
  // The last rows stay in memory, if that leaves enough for the merge.
  if (!runs_.empty() && size() + runs_.memory_to_merge() > memory_) spill();
  bytes_.shrink();
  sort();
  const Arena bytes = std::exchange(bytes_, {});
  const std::vector<SortEntry> rows = std::exchange(rows_, {});
  cutoff_.reset();

  size_t next = 0;
  uint64_t left = limit_;
  bool goes_on = left > 0;
  const auto give = [&](const Row& row) { goes_on = take(row) && --left > 0; };
  absl::Status status = runs_.merge([&](const Row& spilled) {
    while (goes_on && next < rows.size() &&
           row_at(rows[next].item).key < spilled.key) {
      give(fetch_row(rows, next++));
    }
    if (goes_on) give(spilled);
    return goes_on;
  });
  while (goes_on && status.ok() && next < rows.size()) {
    give(fetch_row(rows, next++));
  }
  return status;
}

}  // namespace docpeek::internal
