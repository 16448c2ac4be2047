#include "docpeek/internal/layout.h"

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace docpeek::internal {

bool Layout::remember(std::string_view head, size_t value_size, size_t key_end,
                      Step last, size_t& used) {
  const size_t end = used + (head.size() + kBlockSize - 1) / kBlockSize;
  if (end > kMaxSteps) return false;
  last.member = members_;
  last.next_member = static_cast<uint8_t>(end);
  last.key_end = static_cast<uint16_t>(key_end);
  for (size_t offset = 0; used < end; offset += kBlockSize) {
    Step& step = steps_[used++] = last;
    step.offset = static_cast<uint16_t>(offset);
    step.pattern = Pattern(head.substr(offset), used == end ? value_size : 0);
    if (used != end) step.then = Then::kGoOn;
  }
  return true;
}

}  // namespace docpeek::internal
