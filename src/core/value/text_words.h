// Tests of short text that look at eight bytes at a time, and make no call.

#ifndef DOCPEEK_SRC_CORE_VALUE_TEXT_WORDS_H_
#define DOCPEEK_SRC_CORE_VALUE_TEXT_WORDS_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/load.h"

namespace docpeek::internal {

inline constexpr uint64_t kLowBitOfEachByte = 0x0101010101010101;
inline constexpr uint64_t kHighBitOfEachByte = kLowBitOfEachByte << 7;

// Returns whether `holds` for one of some words that, between them, have every
// byte of `text` and no other byte.
template <class Holds>
DOCPEEK_INLINE bool any_word_of(std::string_view text, Holds holds) {
  const char* const first = text.data();
  const size_t size = text.size();
  if (size >= sizeof(uint64_t)) {
    const size_t last = size - sizeof(uint64_t);
    for (size_t i = 0; i < last; i += sizeof(uint64_t)) {
      if (holds(load<uint64_t>(first + i))) return true;
    }
    return holds(load<uint64_t>(first + last));
  }
  if (size >= sizeof(uint32_t)) {
    return holds(uint64_t{load<uint32_t>(first)} << 32 |
                 load<uint32_t>(first + size - sizeof(uint32_t)));
  }
  for (size_t i = 0; i < size; ++i) {
    if (holds(load<uint8_t>(first + i) * kLowBitOfEachByte)) return true;
  }
  return false;
}

DOCPEEK_INLINE bool is_all_ascii(std::string_view text) {
  return !any_word_of(
      text, [](uint64_t word) { return (word & kHighBitOfEachByte) != 0; });
}

DOCPEEK_INLINE bool has_nul_byte(std::string_view text) {
  return any_word_of(text, [](uint64_t word) {
    return ((word - kLowBitOfEachByte) & ~word & kHighBitOfEachByte) != 0;
  });
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_VALUE_TEXT_WORDS_H_
