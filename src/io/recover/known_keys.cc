#include "src/io/recover/known_keys.h"

#include <cstddef>
#include <functional>
#include <string_view>
#include <unordered_set>

#include "docpeek/internal/lookup/walk.h"

namespace docpeek::internal::io {
namespace {

size_t hash_key(std::string_view key) {
  return std::hash<std::string_view>()(key);
}

void remember(size_t hash, std::unordered_set<size_t>& hashes) {
  constexpr size_t kMaxHashes = size_t{1} << 14;
  if (hashes.size() < kMaxHashes) hashes.insert(hash);
}

// The Visitor that remembers every key.
struct KeyCollector {
  static Fault scalar(const Node& /*value*/) { return {}; }
  static Fault open(const Node& /*container*/) { return {}; }
  Fault key(const Node& key) const {
    remember(hash_key(key.bytes()), *hashes);
    return {};
  }
  static void close(Kind /*container*/) {}

  std::unordered_set<size_t>* hashes;
};

}  // namespace

size_t hash_keys(AnyView object, size_t count) {
  size_t hash = 0;
  if (!object.is_object()) return hash;
  for (const auto [key, value] : object.members()) {
    hash = hash * 31 + hash_key(NodeAccess::node(key).bytes());
    if (--count == 0) break;
  }
  return hash;
}

void KnownKeys::learn(AnyView record) {
  constexpr size_t kMaxWalked = 256;
  const size_t opening = hash_keys(record, 2);
  if (!openings_.contains(opening)) {
    remember(opening, openings_);
    remember(hash_keys(record, 1), first_keys_);
  }
  if (++examples_ > kMaxWalked) return;
  KeyCollector collector{&all_keys_};
  walk(NodeAccess::node(record), collector);
}

bool KnownKeys::leads(std::string_view key) const {
  return first_keys_.contains(hash_key(key));
}

bool KnownKeys::occurs(std::string_view key) const {
  return all_keys_.contains(hash_key(key));
}

}  // namespace docpeek::internal::io
