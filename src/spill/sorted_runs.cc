

#include "src/spill/sorted_runs.h"

#include <algorithm>
#include <cstddef>
#include <span>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "src/spill/spool.h"

namespace docpeek::internal {

void SortedRuns::append(const Row& row) {
  file_.append(row);
  largest_row_ = std::max(largest_row_, row.key.size() + row.payload.size());
}

void SortedRuns::end_run() {
  file_.write_out();
  runs_.push_back({std::exchange(run_begin_, file_.end()), file_.end()});
}

size_t SortedRuns::memory_to_merge() const {
  return runs_.size() * (Spool::kBlockSize + largest_row_);
}

absl::Status SortedRuns::merge(TakeRow take) {
  ABSL_ASSERT(run_begin_ == file_.end());
  const size_t max_at_once =
      std::max<size_t>(2, memory_ / 2 / (Spool::kBlockSize + largest_row_));
  while (runs_.size() > max_at_once && status().ok()) {
    const std::vector<RunExtent> shorter = std::exchange(runs_, {});
    for (std::span<const RunExtent> rest = shorter; !rest.empty();) {
      const size_t count = std::min(max_at_once, rest.size());
      merge_runs(rest.first(count), [this](const Row& row) {
        append(row);
        return status().ok();
      });
      end_run();
      rest = rest.subspan(count);
    }
  }
  merge_runs(runs_, take);
  return status();
}

void SortedRuns::merge_runs(std::span<const RunExtent> runs, TakeRow take) {
  if (!status().ok() || runs.empty()) return;
  std::vector<Spool::Reader> readers;
  readers.reserve(runs.size());
  std::vector<Spool::Reader*> heap;
  // Among equal keys, the reader of the earlier run comes first.
  const auto is_later = [](const Spool::Reader* a, const Spool::Reader* b) {
    const int order = a->row().key.compare(b->row().key);
    return order != 0 ? order > 0 : a > b;
  };
  const auto advance = [&](Spool::Reader& reader) {
    if (reader.next()) {
      heap.push_back(&reader);
      std::ranges::push_heap(heap, is_later);
    } else {
      status_.Update(reader.status());
    }
  };
  for (const RunExtent& run : runs) {
    readers.emplace_back(file_).seek(run.begin, run.end);
    advance(readers.back());
  }
  while (!heap.empty() && status().ok() && take(heap.front()->row())) {
    std::ranges::pop_heap(heap, is_later);
    Spool::Reader& reader = *heap.back();
    heap.pop_back();
    advance(reader);
  }
}

}  // namespace docpeek::internal
