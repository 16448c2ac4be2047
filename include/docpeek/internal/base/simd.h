// Searches within one block of 16 bytes. All CPU-specific code is here,
// but for the wider vectors of src/core/lookup/run_matchers.h.
//
// SSE2 and NEON are part of x86-64 and AArch64, so no -march flag is needed.
// Other CPUs, compilers without GCC's extensions, and builds that define
// DOCPEEK_PORTABLE use the portable twins.
// The find functions return the index of the first hit, or kBlockSize for none.
// The caller guarantees that the whole block is readable.

#ifndef DOCPEEK_INTERNAL_BASE_SIMD_H_
#define DOCPEEK_INTERNAL_BASE_SIMD_H_

#include <bit>
#include <cstddef>
#include <cstdint>

#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/load.h"

#if !defined(DOCPEEK_PORTABLE) && defined(DOCPEEK_GNU_EXTENSIONS) && \
    defined(__SSE2__)
#define DOCPEEK_INTERNAL_SSE2
#include <emmintrin.h>
#elif !defined(DOCPEEK_PORTABLE) && defined(DOCPEEK_GNU_EXTENSIONS) && \
    defined(__AARCH64EL__) && defined(__ARM_NEON)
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

// Classifies the bytes of a block for checking UTF-8. Each field has one bit
// for each byte, with the first byte in the lowest bit.
struct TextBits {
  // Bytes from 0x80 on, which are not ASCII.
  unsigned high = 0;
  unsigned continuation = 0;
  unsigned three_byte_lead = 0;  // Any byte from 0xE0 on.
  // ASCII that is special in JSON, and the leads that need a closer look: those
  // of four bytes, and those that can begin an overlong form, a surrogate or a
  // control.
  unsigned special_or_rare = 0;

  friend bool operator==(const TextBits&, const TextBits&) = default;
};

namespace portable {

template <class Predicate>
DOCPEEK_INLINE unsigned bits_where(const char* block, const Predicate& holds) {
  unsigned bits = 0;
  for (size_t i = 0; i < kBlockSize; ++i) {
    bits |= (holds(static_cast<uint8_t>(block[i])) ? 1U : 0U) << i;
  }
  return bits;
}

DOCPEEK_INLINE unsigned high_bits(const char* block) {
  return bits_where(block, [](uint8_t b) { return b >= 0x80; });
}

DOCPEEK_INLINE unsigned digit_bits(const char* block) {
  return bits_where(block, [](uint8_t b) { return b >= '0' && b <= '9'; });
}

DOCPEEK_INLINE unsigned special_bits(const char* block) {
  return bits_where(block, [](uint8_t b) {
    return is_special_in_json(static_cast<char>(b));
  });
}

DOCPEEK_INLINE TextBits text_bits(const char* block) {
  const auto is_rare = [](uint8_t b) {
    return (b >= 0xC0 && b <= 0xC2) || b == 0xE0 || b == 0xED || b >= 0xF0;
  };
  return {
      high_bits(block),
      bits_where(block, [](uint8_t b) { return (b & 0xC0) == 0x80; }),
      bits_where(block, [](uint8_t b) { return b >= 0xE0; }),
      (special_bits(block) & ~high_bits(block)) | bits_where(block, is_rare)};
}

// Returns the index of the first zero byte in a little-endian word, or 8 if
// there is none.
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

DOCPEEK_INLINE unsigned equal_bits(const char* a, const char* b) {
  unsigned bits = 0;
  for (size_t i = 0; i < kBlockSize; ++i) bits |= (a[i] == b[i] ? 1U : 0U) << i;
  return bits;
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

DOCPEEK_INLINE unsigned to_bits(__m128i hits) {
  return static_cast<unsigned>(_mm_movemask_epi8(hits));
}

DOCPEEK_INLINE size_t first_hit(unsigned bits) {
  if (bits == 0) return kBlockSize;
  // Not std::countr_zero: its int would have to be widened, which adds a step
  // to the chain of instructions that leads from one key to the next.
  size_t index = bits;
  __asm__("rep bsf %0, %0" : "+r"(index) : : "cc");
  if (index >= kBlockSize) DOCPEEK_UNREACHABLE();
  return index;
}

DOCPEEK_INLINE size_t find_nul(const char* block) {
  return first_hit(
      to_bits(_mm_cmpeq_epi8(load_block(block), _mm_setzero_si128())));
}

DOCPEEK_INLINE unsigned equal_bits(const char* a, const char* b) {
  return to_bits(_mm_cmpeq_epi8(load_block(a), load_block(b)));
}

DOCPEEK_INLINE __m128i splat(uint8_t byte) {
  return _mm_set1_epi8(static_cast<char>(byte));
}

DOCPEEK_INLINE unsigned high_bits(const char* block) {
  return to_bits(load_block(block));
}

// Marks the bytes from `first` to `last`, a range that may wrap past 0xFF. SSE2
// compares signed bytes, so the addition moves `first` to -128, and one compare
// then suffices.
DOCPEEK_INLINE __m128i is_within(__m128i bytes, uint8_t first, uint8_t last) {
  return _mm_cmplt_epi8(
      _mm_add_epi8(bytes, splat(static_cast<uint8_t>(0x80 - first))),
      splat(static_cast<uint8_t>(0x81 + last - first)));
}

DOCPEEK_INLINE unsigned digit_bits(const char* block) {
  return to_bits(is_within(load_block(block), '0', '9'));
}

DOCPEEK_INLINE unsigned special_bits(const char* block) {
  const __m128i bytes = load_block(block);
  const __m128i marks = _mm_or_si128(_mm_cmpeq_epi8(bytes, splat('"')),
                                     _mm_cmpeq_epi8(bytes, splat('\\')));
  return to_bits(_mm_or_si128(marks, is_within(bytes, 0x7F, 0x1F)));
}

DOCPEEK_INLINE TextBits text_bits(const char* block) {
  const __m128i bytes = load_block(block);
  const __m128i rare = _mm_or_si128(
      _mm_or_si128(is_within(bytes, 0xC0, 0xC2), is_within(bytes, 0xF0, 0xFF)),
      _mm_or_si128(_mm_cmpeq_epi8(bytes, splat(0xE0)),
                   _mm_cmpeq_epi8(bytes, splat(0xED))));
  const unsigned high = to_bits(bytes);
  return {high, to_bits(_mm_cmplt_epi8(bytes, splat(0xC0))),
          to_bits(is_within(bytes, 0xE0, 0xFF)),
          (special_bits(block) & ~high) | to_bits(rare)};
}

DOCPEEK_INLINE size_t find_special_in_json(const char* block) {
  return first_hit(special_bits(block));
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

DOCPEEK_INLINE unsigned to_bits(uint8x16_t hits) {
  const uint8x16_t bits =
      vandq_u8(hits, vreinterpretq_u8_u64(vdupq_n_u64(0x8040201008040201)));
  return unsigned{vaddv_u8(vget_low_u8(bits))} |
         unsigned{vaddv_u8(vget_high_u8(bits))} << 8;
}

DOCPEEK_INLINE unsigned equal_bits(const char* a, const char* b) {
  return to_bits(vceqq_u8(load_block(a), load_block(b)));
}

// Marks the bytes from `first` to `last`, a range that may wrap past 0xFF.
DOCPEEK_INLINE uint8x16_t is_within(uint8x16_t bytes, uint8_t first,
                                    uint8_t last) {
  return vcleq_u8(vsubq_u8(bytes, vdupq_n_u8(first)),
                  vdupq_n_u8(static_cast<uint8_t>(last - first)));
}

DOCPEEK_INLINE uint8x16_t is_special(uint8x16_t bytes) {
  return vorrq_u8(is_within(bytes, 0x7F, 0x1F),
                  vorrq_u8(vceqq_u8(bytes, vdupq_n_u8('"')),
                           vceqq_u8(bytes, vdupq_n_u8('\\'))));
}

DOCPEEK_INLINE unsigned high_bits(const char* block) {
  return to_bits(is_within(load_block(block), 0x80, 0xFF));
}

DOCPEEK_INLINE unsigned digit_bits(const char* block) {
  return to_bits(is_within(load_block(block), '0', '9'));
}

DOCPEEK_INLINE unsigned special_bits(const char* block) {
  return to_bits(is_special(load_block(block)));
}

DOCPEEK_INLINE TextBits text_bits(const char* block) {
  const uint8x16_t bytes = load_block(block);
  const uint8x16_t rare = vorrq_u8(
      vorrq_u8(is_within(bytes, 0xC0, 0xC2), is_within(bytes, 0xF0, 0xFF)),
      vorrq_u8(vceqq_u8(bytes, vdupq_n_u8(0xE0)),
               vceqq_u8(bytes, vdupq_n_u8(0xED))));
  const unsigned high = high_bits(block);
  return {high, to_bits(is_within(bytes, 0x80, 0xBF)),
          to_bits(is_within(bytes, 0xE0, 0xFF)),
          (special_bits(block) & ~high) | to_bits(rare)};
}

DOCPEEK_INLINE size_t find_special_in_json(const char* block) {
  return first_hit(is_special(load_block(block)));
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

#endif  // DOCPEEK_INTERNAL_BASE_SIMD_H_
