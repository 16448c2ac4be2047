// Compares input with the known bytes of a Layout::MemberRun, in each kind of
// Vectors.
//
// fits(run, at, room, begin) says whether the run's `size` bytes are among the
// `room` bytes at `at`, and its known ones are equal. It reads nothing before
// `begin` or past the room.

#ifndef DOCPEEK_SRC_CORE_LOOKUP_RUN_MATCHERS_H_
#define DOCPEEK_SRC_CORE_LOOKUP_RUN_MATCHERS_H_

#include <cstddef>
#include <cstdint>

#include "absl/base/optimization.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/simd.h"

// On Windows GCC does not align the stack for wide vectors, and may crash.
#if defined(DOCPEEK_INTERNAL_SSE2) && !defined(_WIN32)
#define DOCPEEK_WIDE_VECTORS
#include <immintrin.h>
#endif

namespace docpeek::internal {

// Matches 32 bytes at a time, with any `Compare` of that many.
template <class Compare>
struct NarrowMatcher {
  static constexpr size_t kWidth = 32;

  template <class MemberRun>
  static bool fits(const MemberRun& run, const char* at, size_t room,
                   const char* begin) {
    const auto known = static_cast<uint32_t>(run.known);
    if (ABSL_PREDICT_TRUE(room >= run.reach)) {
      return (~Compare::equal_bits(at, run.bytes.data()) & known) == 0;
    }
    if (room < run.size) return false;
    // Less than a vector is left, so both loads begin that much earlier. The
    // run's other fields lie before its bytes.
    static_assert(offsetof(MemberRun, bytes) >= kWidth);
    const size_t back = kWidth - room;
    if (ABSL_PREDICT_TRUE(static_cast<size_t>(at - begin) >= back)) {
      const char* const expected = reinterpret_cast<const char*>(&run) +
                                   offsetof(MemberRun, bytes) - back;
      return (~Compare::equal_bits(at - back, expected) >> back & known) == 0;
    }
    for (uint32_t bits = known; bits != 0; bits &= bits - 1) {
      const auto i = static_cast<size_t>(std::countr_zero(bits));
      if (at[i] != run.bytes[i]) return false;
    }
    return true;
  }
};

struct InBlocks {
  static uint32_t equal_bits(const char* a, const char* b) {
    return simd::equal_bits(a, b) |
           simd::equal_bits(a + kBlockSize, b + kBlockSize) << kBlockSize;
  }
};
using BlockMatcher = NarrowMatcher<InBlocks>;

#ifdef DOCPEEK_WIDE_VECTORS

// These compile one function for a newer CPU, with all that it calls.
#define DOCPEEK_FOR_AVX2 __attribute__((target("avx2,bmi,bmi2"), flatten))
// In these versions of Clang the widest registers are a feature of their own,
// which a driver such as Zig's may have turned off.
#if defined(__clang__) && !defined(__apple_build_version__) && \
    __clang_major__ >= 18 && __clang_major__ <= 21
#define DOCPEEK_FOR_AVX512 \
  __attribute__((target("avx512bw,evex512,bmi,bmi2"), flatten))
#else
#define DOCPEEK_FOR_AVX512 __attribute__((target("avx512bw,bmi,bmi2"), flatten))
#endif

struct InAvx2 {
  DOCPEEK_FOR_AVX2 static uint32_t equal_bits(const char* a, const char* b) {
    return static_cast<uint32_t>(_mm256_movemask_epi8(_mm256_cmpeq_epi8(
        _mm256_loadu_si256(reinterpret_cast<const __m256i*>(a)),
        _mm256_loadu_si256(reinterpret_cast<const __m256i*>(b)))));
  }
};
using Avx2Matcher = NarrowMatcher<InAvx2>;

// A masked load touches only the known bytes, so the end needs no special case.
struct Avx512Matcher {
  static constexpr size_t kWidth = 64;

  template <class MemberRun>
  DOCPEEK_FOR_AVX512 static bool fits(const MemberRun& run, const char* at,
                                      size_t room, const char* /*begin*/) {
    return ABSL_PREDICT_TRUE(room >= run.size) &&
           _mm512_mask_cmpneq_epi8_mask(
               run.known, _mm512_maskz_loadu_epi8(run.known, at),
               _mm512_load_si512(run.bytes.data())) == 0;
  }
};

#endif  // DOCPEEK_WIDE_VECTORS

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_LOOKUP_RUN_MATCHERS_H_
