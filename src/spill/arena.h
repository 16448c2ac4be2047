// Arena: memory that is handed out piece by piece, and taken back all at once.

#ifndef DOCPEEK_SRC_SPILL_ARENA_H_
#define DOCPEEK_SRC_SPILL_ARENA_H_

#include <cstddef>
#include <string_view>
#include <vector>

namespace docpeek::internal {

// Bytes that stay where they are until they are taken back. An arena keeps its
// memory, so one that is emptied for each record soon allocates no more.
class Arena {
 public:
  // A state to go back to.
  struct Mark {
    size_t chunk = 0;
    size_t used = 0;
    size_t total = 0;
  };

  // Returns `size` bytes with no particular alignment.
  char* allocate(size_t size) {
    if (at_.chunk >= chunks_.size() ||
        chunks_[at_.chunk].size() - at_.used < size) [[unlikely]] {
      next_chunk(size);
    }
    char* const bytes = chunks_[at_.chunk].data() + at_.used;
    at_.used += size;
    at_.total += size;
    return bytes;
  }

  std::string_view copy(std::string_view bytes) {
    char* const out = allocate(bytes.size());
    return {out, bytes.copy(out, bytes.size())};
  }

  // How many bytes are handed out.
  size_t size() const { return at_.total; }

  Mark mark() const { return at_; }
  void rewind(const Mark& mark) { at_ = mark; }
  void clear() { at_ = {}; }

 private:
  void next_chunk(size_t size);

  std::vector<std::vector<char>> chunks_;
  Mark at_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_SPILL_ARENA_H_
