// KnownKeys: what the records of an input have looked like so far.

#ifndef DOCPEEK_SRC_IO_RECOVER_KNOWN_KEYS_H_
#define DOCPEEK_SRC_IO_RECOVER_KNOWN_KEYS_H_

#include <cstddef>
#include <string_view>
#include <unordered_set>

#include "docpeek/view.h"

namespace docpeek::internal::io {

// Returns a hash of the first `count` keys of an object.
size_t hash_keys(AnyView object, size_t count);

// Remembers the hashes of a bounded number of keys. The values given to it must
// be sound.
class KnownKeys {
 public:
  void learn(AnyView record);

  bool empty() const { return examples_ == 0; }
  // Whether a record has begun with the same two keys.
  bool is_familiar(AnyView value) const {
    return openings_.contains(hash_keys(value, 2));
  }
  // Whether a record has begun with this key.
  bool leads(std::string_view key) const;
  // Whether one of the first records had this key, at any depth.
  bool occurs(std::string_view key) const;

 private:
  size_t examples_ = 0;
  std::unordered_set<size_t> openings_;
  std::unordered_set<size_t> first_keys_;
  std::unordered_set<size_t> all_keys_;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_RECOVER_KNOWN_KEYS_H_
