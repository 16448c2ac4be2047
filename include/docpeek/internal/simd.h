// Searches within one block of 16 bytes. All CPU-specific code is here.
//
// SSE2 and NEON are part of x86-64 and AArch64, so no -march flag is needed.
// Other CPUs, and builds that define DOCPEEK_PORTABLE, use the portable twins.
// The find functions return the index of the first hit, or kBlockSize for none.
// The caller guarantees that the whole block is readable. The `mask` and
// `expected` of equal_under_mask() are aligned blocks of our own.

#ifndef DOCPEEK_INTERNAL_SIMD_H_
#define DOCPEEK_INTERNAL_SIMD_H_

#include <bit>
#include <cstddef>
#include <cstdint>

#include "docpeek/internal/attributes.h"
#include "docpeek/internal/load.h"

#if !defined(DOCPEEK_PORTABLE) && defined(__SSE2__)
#define DOCPEEK_INTERNAL_SSE2
#include <emmintrin.h>
#elif !defined(DOCPEEK_PORTABLE) && defined(__AARCH64EL__) && \
    defined(__ARM_NEON)
#define DOCPEEK_INTERNAL_NEON
#include <arm_neon.h>
#endif

namespace docpeek::internal {

inline constexpr size_t kBlockSize = 16;

// Whether `c` is anything but printable ASCII that JSON can hold unescaped.
constexpr bool is_special_in_json(char c) {
  const auto byte = static_cast<uint8_t>(c);
  return byte < 0x20 || byte >= 0x7F || c == '"' || c == '\\';
}

namespace portable {

// For the eight bytes of a little-endian word; 8 means none.
DOCPEEK_INLINE size_t find_nul_in_word(uint64_t word) {
  // The borrow can mark bytes wrongly, but only those after a true zero.
  const uint64_t zeros =
      (word - 0x0101010101010101U) & ~word & 0x8080808080808080U;
  return zeros == 0 ? 8 : static_cast<size_t>(std::countr_zero(zeros)) / 8;
}

DOCPEEK_INLINE size_t find_nul(const char* block) {
  const size_t low = find_nul_in_word(load<uint64_t>(block));
  return low < 8 ? low : 8 + find_nul_in_word(load<uint64_t>(block + 8));
}

DOCPEEK_INLINE bool equal_under_mask(const char* block, const char* mask,
                                     const char* expected) {
  const auto differences = [&](size_t i) {
    return (load<uint64_t>(block + i) & load<uint64_t>(mask + i)) ^
           load<uint64_t>(expected + i);
  };
  return (differences(0) | differences(8)) == 0;
}

DOCPEEK_INLINE size_t find_special_in_json(const char* block) {
  size_t i = 0;
  while (i < kBlockSize && !is_special_in_json(block[i])) ++i;
  return i;
}

DOCPEEK_INLINE size_t find_quote_or_backslash(const char* block) {
  size_t i = 0;
  while (i < kBlockSize && block[i] != '"' && block[i] != '\\') ++i;
  return i;
}

}  // namespace portable

#if defined(DOCPEEK_INTERNAL_SSE2)

namespace simd {

DOCPEEK_INLINE __m128i load_block(const char* block) {
  return _mm_loadu_si128(reinterpret_cast<const __m128i*>(block));
}

DOCPEEK_INLINE __m128i load_aligned_block(const char* block) {
  return _mm_load_si128(reinterpret_cast<const __m128i*>(block));
}

DOCPEEK_INLINE unsigned to_bits(__m128i hits) {
  return static_cast<unsigned>(_mm_movemask_epi8(hits));
}

DOCPEEK_INLINE size_t first_hit(unsigned bits) {
  if (bits == 0) return kBlockSize;
  // Not std::countr_zero: its int would have to be widened, which adds a step
  // to the chain of instructions that leads from one key to the next.
  size_t index = bits;
  asm("rep bsf %0, %0" : "+r"(index) : : "cc");
  if (index >= kBlockSize) __builtin_unreachable();
  return index;
}

DOCPEEK_INLINE size_t find_nul(const char* block) {
  return first_hit(
      to_bits(_mm_cmpeq_epi8(load_block(block), _mm_setzero_si128())));
}

DOCPEEK_INLINE bool equal_under_mask(const char* block, const char* mask,
                                     const char* expected) {
  const __m128i masked =
      _mm_and_si128(load_block(block), load_aligned_block(mask));
  return to_bits(_mm_cmpeq_epi8(masked, load_aligned_block(expected))) ==
         0xFFFF;
}

DOCPEEK_INLINE size_t find_special_in_json(const char* block) {
  const __m128i bytes = load_block(block);
  // The comparison is signed, so it also catches 0x80 to 0xFF.
  __m128i hits = _mm_cmplt_epi8(bytes, _mm_set1_epi8(0x20));
  hits = _mm_or_si128(hits, _mm_cmpeq_epi8(bytes, _mm_set1_epi8(0x7F)));
  hits = _mm_or_si128(hits, _mm_cmpeq_epi8(bytes, _mm_set1_epi8('"')));
  hits = _mm_or_si128(hits, _mm_cmpeq_epi8(bytes, _mm_set1_epi8('\\')));
  return first_hit(to_bits(hits));
}

DOCPEEK_INLINE size_t find_quote_or_backslash(const char* block) {
  const __m128i bytes = load_block(block);
  return first_hit(
      to_bits(_mm_or_si128(_mm_cmpeq_epi8(bytes, _mm_set1_epi8('"')),
                           _mm_cmpeq_epi8(bytes, _mm_set1_epi8('\\')))));
}

}  // namespace simd

#elif defined(DOCPEEK_INTERNAL_NEON)

namespace simd {

DOCPEEK_INLINE uint8x16_t load_block(const char* block) {
  return vld1q_u8(reinterpret_cast<const uint8_t*>(block));
}

// NEON has no movemask; a narrowing shift leaves four bits for each byte.
DOCPEEK_INLINE uint64_t to_nibbles(uint8x16_t hits) {
  const uint8x8_t nibbles = vshrn_n_u16(vreinterpretq_u16_u8(hits), 4);
  return vget_lane_u64(vreinterpret_u64_u8(nibbles), 0);
}

DOCPEEK_INLINE size_t first_hit(uint8x16_t hits) {
  return static_cast<size_t>(std::countr_zero(to_nibbles(hits))) / 4;
}

DOCPEEK_INLINE size_t find_nul(const char* block) {
  return first_hit(vceqzq_u8(load_block(block)));
}

DOCPEEK_INLINE bool equal_under_mask(const char* block, const char* mask,
                                     const char* expected) {
  const uint8x16_t masked = vandq_u8(load_block(block), load_block(mask));
  return to_nibbles(vceqq_u8(masked, load_block(expected))) == ~uint64_t{0};
}

DOCPEEK_INLINE size_t find_special_in_json(const char* block) {
  const uint8x16_t bytes = load_block(block);
  uint8x16_t hits = vcltq_u8(bytes, vdupq_n_u8(0x20));
  hits = vorrq_u8(hits, vcgeq_u8(bytes, vdupq_n_u8(0x7F)));
  hits = vorrq_u8(hits, vceqq_u8(bytes, vdupq_n_u8('"')));
  hits = vorrq_u8(hits, vceqq_u8(bytes, vdupq_n_u8('\\')));
  return first_hit(hits);
}

DOCPEEK_INLINE size_t find_quote_or_backslash(const char* block) {
  const uint8x16_t bytes = load_block(block);
  return first_hit(vorrq_u8(vceqq_u8(bytes, vdupq_n_u8('"')),
                            vceqq_u8(bytes, vdupq_n_u8('\\'))));
}

}  // namespace simd

#else

namespace simd = portable;

#endif

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_SIMD_H_
