// Loads, copies and compares bytes with no bounds checks. The caller must have
// checked the range, as Reader and Node::load() do.

#ifndef DOCPEEK_INTERNAL_BASE_LOAD_H_
#define DOCPEEK_INTERNAL_BASE_LOAD_H_

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string_view>
#include <type_traits>
#include <utility>

#include "absl/numeric/int128.h"
#include "docpeek/internal/base/attributes.h"

namespace docpeek::internal {

inline constexpr bool kLittleEndian =
    std::endian::native == std::endian::little;

// The little-endian number at `p`, which needs no alignment.
template <class T>
DOCPEEK_INLINE T load(const char* p) {
  if constexpr (std::is_same_v<T, absl::uint128>) {
    return absl::MakeUint128(load<uint64_t>(p + 8), load<uint64_t>(p));
  } else if constexpr (std::is_same_v<T, absl::int128>) {
    return absl::MakeInt128(load<int64_t>(p + 8), load<uint64_t>(p));
  } else if constexpr (kLittleEndian) {
    T value;
    std::memcpy(&value, p, sizeof(T));
    return value;
  } else {
    std::array<char, sizeof(T)> reversed;
    for (size_t i = 0; i < sizeof(T); ++i) reversed[i] = p[sizeof(T) - 1 - i];
    return std::bit_cast<T>(reversed);
  }
}

// The bytes that load<T>() reads as `value`.
template <class T>
DOCPEEK_INLINE std::array<char, sizeof(T)> to_bytes(T value) {
  auto bytes = std::bit_cast<std::array<char, sizeof(T)>>(value);
  if constexpr (!kLittleEndian) {
    for (size_t i = 0; i < sizeof(T) / 2; ++i) {
      std::swap(bytes[i], bytes[sizeof(T) - 1 - i]);
    }
  }
  return bytes;
}

// `value` with its bytes in the opposite order, as C++23's std::byteswap gives.
DOCPEEK_INLINE uint64_t byteswap(uint64_t value) {
#ifdef DOCPEEK_GNU_EXTENSIONS
  return __builtin_bswap64(value);
#else
  uint64_t swapped = 0;
  for (size_t i = 0; i < sizeof(value); ++i, value >>= 8) {
    swapped = swapped << 8 | (value & 0xFF);
  }
  return swapped;
#endif
}

// memcpy, without a call for the short runs that documents are made of.
DOCPEEK_INLINE void copy_bytes(char* to, std::string_view bytes) {
  const char* const from = bytes.data();
  const size_t n = bytes.size();
  const auto copy_both_ends = [&](size_t word) DOCPEEK_INLINE_LAMBDA {
    std::memcpy(to, from, word);
    std::memcpy(to + n - word, from + n - word, word);
  };
  if (n > 32) {
    std::memcpy(to, from, n);
  } else if (n >= 16) {
    copy_both_ends(16);
  } else if (n >= 8) {
    copy_both_ends(8);
  } else if (n >= 4) {
    copy_both_ends(4);
  } else if (n > 0) {
    to[n / 2] = from[n / 2];
    copy_both_ends(1);
  }
}

// memcmp(a, b, n) == 0, without a call: keys are short, and a call would
// spill the registers of the loop around it. The last word overlaps the one
// before, so nothing past `n` is read.
DOCPEEK_INLINE bool equal_bytes(const char* a, const char* b, size_t n) {
  if (n >= 8) {
    for (size_t i = 0; i < n - 8; i += 8) {
      if (load<uint64_t>(a + i) != load<uint64_t>(b + i)) return false;
    }
    return load<uint64_t>(a + n - 8) == load<uint64_t>(b + n - 8);
  }
  if (n >= 4) {
    return load<uint32_t>(a) == load<uint32_t>(b) &&
           load<uint32_t>(a + n - 4) == load<uint32_t>(b + n - 4);
  }
  return n == 0 ||
         (a[0] == b[0] && a[n / 2] == b[n / 2] && a[n - 1] == b[n - 1]);
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_BASE_LOAD_H_
