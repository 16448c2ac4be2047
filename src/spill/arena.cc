#include "src/spill/arena.h"

#include <algorithm>
#include <cstddef>

namespace docpeek::internal {

void Arena::next_chunk(size_t size) {
  constexpr size_t kSmallest = 1024;
  constexpr size_t kLargest = size_t{256} << 10;
  if (at_.used > 0) ++at_.chunk;
  at_.used = 0;
  if (at_.chunk < chunks_.size() && chunks_[at_.chunk].size() >= size) return;
  // The chunks from here on are unused. Dropping them keeps the large values of
  // earlier records from adding up.
  chunks_.resize(at_.chunk);
  chunks_.emplace_back(
      std::max(size, std::clamp(at_.total, kSmallest, kLargest)));
}

}  // namespace docpeek::internal
