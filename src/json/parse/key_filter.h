// KeyFilter: says which members of an object a reader may look at.

#ifndef DOCPEEK_SRC_JSON_PARSE_KEY_FILTER_H_
#define DOCPEEK_SRC_JSON_PARSE_KEY_FILTER_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "docpeek/internal/base/attributes.h"

namespace docpeek::internal {

// Keeps each of the keys that it was given, and a few others: it knows a key by
// its size and its first and last bytes alone.
class KeyFilter {
 public:
  explicit KeyFilter(const std::vector<std::string>& keys) {
    for (const std::string& key : keys) is_kept_[slot_of(key)] = true;
  }

  DOCPEEK_INLINE bool keeps(std::string_view key) const {
    return is_kept_[slot_of(key)];
  }

 private:
  static constexpr size_t kSlots = 4096;

  DOCPEEK_INLINE static size_t slot_of(std::string_view key) {
    if (key.empty()) return 0;
    const size_t first = static_cast<uint8_t>(key.front());
    const size_t last = static_cast<uint8_t>(key.back());
    return ((key.size() * 29 + first) * 31 + last) % kSlots;
  }

  std::array<bool, kSlots> is_kept_{};
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_KEY_FILTER_H_
