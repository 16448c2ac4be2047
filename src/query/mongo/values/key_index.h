// KeyIndex: numbers a query's keys, and finds a record's keys among them.

#ifndef DOCPEEK_SRC_QUERY_MONGO_VALUES_KEY_INDEX_H_
#define DOCPEEK_SRC_QUERY_MONGO_VALUES_KEY_INDEX_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/load.h"
#include "docpeek/internal/value/text.h"

namespace docpeek::internal::mongo {

class KeyIndex {
 public:
  static constexpr uint32_t kAbsent = UINT32_MAX;

  // Returns the key's number, counting from 0 in the order of first addition.
  uint32_t add(std::string_view key) {
    const auto [entry, is_new] = numbers_.try_emplace(
        std::string(key), static_cast<uint32_t>(keys_.size()));
    if (is_new) keys_.emplace_back(key);
    return entry->second;
  }

  // Returns the key's number, or kAbsent.
  DOCPEEK_INLINE uint32_t find(std::string_view key) const {
    if (keys_.size() > kFew) return find_among_many(key);
    for (uint32_t i = 0; i < keys_.size(); ++i) {
      if (keys_[i].size() == key.size() &&
          equal_bytes(keys_[i].data(), key.data(), key.size())) {
        return i;
      }
    }
    return kAbsent;
  }
  bool contains(std::string_view key) const { return find(key) != kAbsent; }

  const std::vector<std::string>& keys() const { return keys_; }

 private:
  static constexpr size_t kFew = 8;

  DOCPEEK_OUTLINE uint32_t find_among_many(std::string_view key) const {
    const auto entry = numbers_.find(as_absl(key));
    return entry == numbers_.end() ? kAbsent : entry->second;
  }

  std::vector<std::string> keys_;
  absl::flat_hash_map<std::string, uint32_t> numbers_;
};

}  // namespace docpeek::internal::mongo

#endif  // DOCPEEK_SRC_QUERY_MONGO_VALUES_KEY_INDEX_H_
