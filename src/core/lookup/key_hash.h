// A quick hash of keys, for tables whose chains input cannot lengthen.

#ifndef DOCPEEK_SRC_CORE_LOOKUP_KEY_HASH_H_
#define DOCPEEK_SRC_CORE_LOOKUP_KEY_HASH_H_

#include <cstdint>
#include <string_view>

#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/load.h"

namespace docpeek::internal {

// Reads only a key's size and its first and last bytes. The upper bits of the
// result are the good ones.
DOCPEEK_INLINE uint64_t weak_hash(std::string_view key) {
  uint64_t ends = 0;
  if (key.size() >= sizeof(uint32_t)) {
    ends = uint64_t{load<uint32_t>(key.data())} << 16 ^
           load<uint32_t>(key.data() + key.size() - sizeof(uint32_t));
  } else if (!key.empty()) {
    ends = uint64_t{load<uint8_t>(&key.front())} << 24 |
           uint64_t{load<uint8_t>(&key[key.size() / 2])} << 16 |
           uint64_t{load<uint8_t>(&key.back())} << 8;
  }
  constexpr uint64_t kGoldenRatio = 0x9E3779B97F4A7C15;
  return (ends + key.size()) * kGoldenRatio;
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_LOOKUP_KEY_HASH_H_
