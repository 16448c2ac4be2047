// KeyIndex: numbers distinct keys, and finds a key's number.

#ifndef DOCPEEK_SRC_CORE_LOOKUP_KEY_INDEX_H_
#define DOCPEEK_SRC_CORE_LOOKUP_KEY_INDEX_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/load.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/wire/node.h"

namespace docpeek::internal {

// Numbers keys from 0, in the order in which they are first added. The keys may
// come from hostile input, since no choice of them makes a lookup slow.
class KeyIndex {
 public:
  static constexpr uint32_t kAbsent = UINT32_MAX;

  size_t size() const { return keys_.size(); }
  const std::string& operator[](size_t number) const { return keys_[number]; }
  const std::vector<std::string>& keys() const { return keys_; }

  // Adds the key unless it is there, and returns its number.
  uint32_t add(std::string_view key) {
    const auto [entry, is_new] = numbers_.try_emplace(
        std::string(key), static_cast<uint32_t>(keys_.size()));
    if (is_new) keys_.emplace_back(key);
    return entry->second;
  }

  // Removes all but the first `count` keys.
  void truncate(size_t count) {
    for (; keys_.size() > count; keys_.pop_back()) numbers_.erase(keys_.back());
  }

  // Returns the key's number, or kAbsent.
  DOCPEEK_INLINE uint32_t find(std::string_view key) const {
    if (keys_.size() > kMaxLinearSearch) return find_by_hash(key);
    for (uint32_t i = 0; i < keys_.size(); ++i) {
      if (is_at(i, key)) return i;
    }
    return kAbsent;
  }
  bool contains(std::string_view key) const { return find(key) != kAbsent; }

  // Whether `key` has this number, which may be out of range. Records mostly
  // have their keys in one order, and to check a guess is quicker than find().
  DOCPEEK_INLINE bool is_at(size_t number, std::string_view key) const {
    return number < keys_.size() && keys_[number].size() == key.size() &&
           equal_bytes(keys_[number].data(), key.data(), key.size());
  }
  // Checks a guess for a key as it is stored. A key that would have to be
  // decoded gives false.
  DOCPEEK_INLINE bool is_at(size_t number, const Node& key) const {
    return is_literal_text(key.kind()) && is_at(number, key.bytes());
  }

 private:
  static constexpr size_t kMaxLinearSearch = 8;

  DOCPEEK_OUTLINE uint32_t find_by_hash(std::string_view key) const {
    const auto entry = numbers_.find(as_absl(key));
    return entry == numbers_.end() ? kAbsent : entry->second;
  }

  std::vector<std::string> keys_;
  absl::flat_hash_map<std::string, uint32_t> numbers_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_LOOKUP_KEY_INDEX_H_
