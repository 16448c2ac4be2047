// Sorts many keys that lie scattered in memory.

#ifndef DOCPEEK_SRC_SPILL_KEY_ORDER_H_
#define DOCPEEK_SRC_SPILL_KEY_ORDER_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <vector>

#include "docpeek/internal/base/load.h"

namespace docpeek::internal {

// A key and its number. The leading bytes are at hand, so most comparisons need
// not visit the key. Equal keys are ordered by their numbers.
struct NumberedKey {
  NumberedKey(std::string_view bytes, size_t place)
      : key(bytes), number(place) {
    std::array<char, sizeof(leading)> first{};
    bytes.copy(first.data(), first.size());
    leading = __builtin_bswap64(load<uint64_t>(first.data()));
  }

  friend bool operator<(const NumberedKey& a, const NumberedKey& b) {
    if (a.leading != b.leading) return a.leading < b.leading;
    const int order = a.key.compare(b.key);
    return order != 0 ? order < 0 : a.number < b.number;
  }

  uint64_t leading = 0;
  std::string_view key;
  size_t number;
};

inline void sort_keys(std::vector<NumberedKey>& keys) {
  std::sort(keys.begin(), keys.end());  // NOLINT(*-use-ranges): it has only <.
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_SPILL_KEY_ORDER_H_
