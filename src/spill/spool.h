// Spool: rows in the order of their arrival, in bounded memory.

#ifndef DOCPEEK_SRC_SPILL_SPOOL_H_
#define DOCPEEK_SRC_SPILL_SPOOL_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "src/platform/temporary_file.h"

namespace docpeek::internal {

struct Row {
  std::string_view key;
  std::string_view payload;
};

// Holds rows in memory, and once they outgrow that in a file that has no name,
// so that nothing is left if the process is killed. A row is known by its
// position. The first error in writing is kept.
class Spool {
 public:
  // The file is made in `directory` when it is first needed.
  Spool(std::string directory, size_t memory)
      : directory_(std::move(directory)), memory_(memory) {}

  void append(const Row& row);
  // Moves the rows that are in memory to the file.
  void write_out();
  void clear();

  // The position of the next row. The first has 0.
  uint64_t end() const { return end_; }
  bool has_spilled() const { return written_ > 0; }
  const absl::Status& status() const { return status_; }

  // Reads rows one after another. Several may read at once, on any threads. A
  // row lasts until the reader moves, or else the spool changes; one of a spool
  // that has not spilled lasts until that changes.
  class Reader {
   public:
    // Reads from the file in pieces of `block` bytes.
    explicit Reader(const Spool& spool, size_t block = kBlockSize)
        : spool_(&spool), block_(block) {}

    // Has next() give the rows from one position up to another.
    void seek(uint64_t begin, uint64_t end = UINT64_MAX) {
      position_ = begin;
      end_ = end;
    }
    // Returns false after the last row, or an error.
    bool next();
    const Row& row() const { return row_; }
    // That of the next row.
    uint64_t position() const { return position_; }
    absl::Status status() const;

   private:
    std::string_view bytes_from_position(size_t least);

    const Spool* spool_;
    size_t block_;
    uint64_t position_ = 0;
    uint64_t end_ = UINT64_MAX;
    std::string buffer_;  // A part of the file.
    uint64_t buffer_start_ = 0;
    Row row_;
    bool has_failed_ = false;
  };

  static constexpr size_t kBlockSize = size_t{64} << 10;

 private:
  // Whole rows, of which the first is at `start`.
  struct Block {
    uint64_t start;
    std::string bytes;
  };

  std::string directory_;
  size_t memory_;
  std::unique_ptr<TemporaryFile> file_;
  uint64_t written_ = 0;
  std::vector<Block> blocks_;  // What comes after the file.
  uint64_t end_ = 0;
  absl::Status status_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_SPILL_SPOOL_H_
