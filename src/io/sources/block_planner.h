// BlockPlanner: gives each batch of a source the next FileBlock to copy.

#ifndef DOCPEEK_SRC_IO_SOURCES_BLOCK_PLANNER_H_
#define DOCPEEK_SRC_IO_SOURCES_BLOCK_PLANNER_H_

#include <algorithm>
#include <cstddef>
#include <memory>

#include "src/io/bytes/file_block.h"
#include "src/io/bytes/window.h"
#include "src/io/sources/batch_data.h"

namespace docpeek::internal::io {

class BlockPlanner {
 public:
  // Plans blocks from now on, if the records of the first batch show that
  // copying pays. A lookup in a large record touches few of its pages, so those
  // are left in the mapping. So are tiny records, of which a block would hold
  // too many.
  void start_if_it_pays(const Window& window, const BatchData& first) {
    constexpr size_t kSmallest = 16;
    constexpr size_t kLargest = size_t{32} << 10;
    const size_t mean = first.size / std::max<size_t>(first.records.size(), 1);
    if (mean >= kSmallest && mean <= kLargest) file_ = window.block_file();
  }

  // Does the work of Source::plan().
  void plan(const Window& window, BatchData& batch) {
    const size_t begin =
        std::max(next_, window.offset() / FileBlock::kSize * FileBlock::kSize);
    const size_t end = window.offset() + window.bytes().size();
    // A block has as many records as begin in it, which may be too many.
    const bool is_limited = batch.max_records < BatchData::kMaxRecords;
    if (!file_ || begin >= end || is_limited) return;
    batch.block.assign(file_, begin, end);
    next_ = batch.block.end();
  }

  bool has_planned(const BatchData& batch) const {
    return batch.block.is_of(file_.get());
  }

 private:
  std::shared_ptr<const BlockFile> file_;
  size_t next_ = 0;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_BLOCK_PLANNER_H_
