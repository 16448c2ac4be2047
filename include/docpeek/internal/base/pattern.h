// Pattern: expected bytes, prepared so that they can be matched quickly.

#ifndef DOCPEEK_INTERNAL_BASE_PATTERN_H_
#define DOCPEEK_INTERNAL_BASE_PATTERN_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/base/optimization.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/load.h"
#include "docpeek/internal/base/simd.h"

namespace docpeek::internal {

// A run of input that begins with known bytes, kept ready for Reader::skip_if()
// to recognize with one vector compare.
class Pattern {
 public:
  // Makes a pattern that matches nothing.
  Pattern() = default;

  // Makes a pattern that matches `bytes`, cut to at most kBlockSize, followed
  // by `unknown` bytes of any value.
  Pattern(std::string_view bytes, size_t unknown)
      : size_(static_cast<uint8_t>(bytes.copy(bytes_.data(), kBlockSize))) {
    for (size_t i = 0; i < size_; ++i) mask_[i] = '\xFF';
    span_ = unknown <= SIZE_MAX - size_ ? size_ + unknown : SIZE_MAX;
    reach_ = span_ < kBlockSize ? kBlockSize : span_;
  }

 private:
  friend class Reader;

  // Whether `input` begins with the known bytes. The compare loads a whole
  // block, so `reach_` bytes must be readable.
  DOCPEEK_INLINE bool matches_block(const char* input) const {
    return simd::equal_under_mask(input, mask_.data(), bytes_.data());
  }

  // Whether the run matches near the end of the input, where only `readable`
  // bytes are left, which is less than `reach_`.
  DOCPEEK_INLINE bool matches_tail(const char* input, size_t readable) const {
    using Word = uint64_t;
    if (ABSL_PREDICT_FALSE(readable < span_)) return false;
    if (ABSL_PREDICT_TRUE(size_ <= sizeof(Word) && readable >= sizeof(Word))) {
      return (load<Word>(input) & load<Word>(mask_.data())) ==
             load<Word>(bytes_.data());
    }
    return equal_bytes(input, bytes_.data(), size_);
  }

  alignas(kBlockSize) std::array<char, kBlockSize> bytes_{};
  std::array<char, kBlockSize> mask_{};
  size_t span_ = SIZE_MAX;   // The length of the whole run.
  size_t reach_ = SIZE_MAX;  // `span_` or kBlockSize, whichever is more.
  uint8_t size_ = 0;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_BASE_PATTERN_H_
