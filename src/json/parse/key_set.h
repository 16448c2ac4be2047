// KeySet: the keys of the members that a reader looks at.

#ifndef DOCPEEK_SRC_JSON_PARSE_KEY_SET_H_
#define DOCPEEK_SRC_JSON_PARSE_KEY_SET_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "docpeek/internal/base/attributes.h"

namespace docpeek::internal {

// Most keys that it lacks are told by their first byte and their size. Any
// other takes a binary search.
class KeySet {
 public:
  explicit KeySet(std::vector<std::string> keys) : keys_(std::move(keys)) {
    std::ranges::sort(keys_);
    for (const std::string& key : keys_) sizes_[row_of(key)] |= bit_of(key);
  }

  DOCPEEK_INLINE bool contains(std::string_view key) const {
    return (sizes_[row_of(key)] & bit_of(key)) != 0 &&
           std::binary_search(keys_.begin(), keys_.end(), key, std::less());
  }

 private:
  static size_t row_of(std::string_view key) {
    return key.empty() ? 0 : static_cast<uint8_t>(key[0]);
  }
  static uint32_t bit_of(std::string_view key) {
    return uint32_t{1} << key.size() % 32;
  }

  std::vector<std::string> keys_;
  std::array<uint32_t, 256> sizes_{};
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_KEY_SET_H_
