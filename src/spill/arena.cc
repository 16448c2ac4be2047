#include "src/spill/arena.h"

#include <algorithm>
#include <cstddef>
#include <new>

#include "src/platform/mapping.h"

namespace docpeek::internal {
namespace {

constexpr size_t kSmallestChunk = 1024;
constexpr size_t kLargestOrdinaryChunk = size_t{256} << 10;
constexpr size_t kHugePage = size_t{2} << 20;

}  // namespace

void Arena::Free::operator()(char* bytes) const {
  ::operator delete(bytes, alignment);
}

void Arena::next_chunk(size_t size) {
  if (at_.used > 0) ++at_.chunk;
  at_.used = 0;
  if (at_.chunk < chunks_.size() && chunks_[at_.chunk].size >= size) return;
  // The chunks from here on are unused. Dropping them keeps the large values of
  // earlier records from adding up.
  chunks_.resize(at_.chunk);
  // Many small pieces are visited in no order. In huge pages they take fewer
  // faults, and the CPU finds their addresses sooner.
  const bool is_huge = at_.total >= kHugePage && size <= kHugePage / 32;
  size = is_huge ? kHugePage
                 : std::max(size, std::clamp(at_.total, kSmallestChunk,
                                             kLargestOrdinaryChunk));
  const std::align_val_t alignment{is_huge ? kHugePage : kAlignment};
  chunks_.push_back(
      {{static_cast<char*>(::operator new(size, alignment)), {alignment}},
       size});
  if (is_huge) {
    advise_pages({chunks_.back().bytes.get(), size}, PageAdvice::kHugePages);
  }
}

}  // namespace docpeek::internal
