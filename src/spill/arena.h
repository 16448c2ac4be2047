// Arena: memory that is handed out piece by piece, and taken back all at once.

#ifndef DOCPEEK_SRC_SPILL_ARENA_H_
#define DOCPEEK_SRC_SPILL_ARENA_H_

#include <algorithm>
#include <cstddef>
#include <memory>
#include <new>
#include <string_view>
#include <vector>

#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/load.h"

namespace docpeek::internal {

// Bytes that stay where they are until they are taken back. An arena keeps its
// memory, so one that is emptied for each record soon allocates no more.
class Arena {
 public:
  // That of a cache line.
  static constexpr size_t kAlignment = 64;

  // A state to go back to.
  struct Mark {
    size_t chunk = 0;
    size_t used = 0;
    size_t total = 0;
  };

  // Returns `size` bytes. They are aligned as far as every size has been, up to
  // kAlignment.
  DOCPEEK_INLINE char* allocate(size_t size) {
    if (at_.chunk >= chunks_.size() ||
        chunks_[at_.chunk].size - at_.used < size) [[unlikely]] {
      next_chunk(size);
    }
    char* const bytes = chunks_[at_.chunk].bytes.get() + at_.used;
    at_.used += size;
    at_.total += size;
    return bytes;
  }

  DOCPEEK_INLINE std::string_view copy(std::string_view bytes) {
    char* const out = allocate(bytes.size());
    copy_bytes(out, bytes);
    return {out, bytes.size()};
  }

  // How many bytes are handed out.
  size_t size() const { return at_.total; }

  Mark mark() const { return at_; }
  void rewind(const Mark& mark) { at_ = mark; }
  void clear() { at_ = {}; }
  // Frees the memory that is kept for reuse.
  void shrink() {
    chunks_.resize(
        std::min(chunks_.size(), at_.chunk + (at_.used > 0 ? 1 : 0)));
  }

 private:
  struct Free {
    void operator()(char* bytes) const;
    std::align_val_t alignment;
  };
  struct Chunk {
    std::unique_ptr<char, Free> bytes;
    size_t size;
  };

  void next_chunk(size_t size);

  std::vector<Chunk> chunks_;
  Mark at_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_SPILL_ARENA_H_
