// Reader: the bounds-checked position through which formats read their input.

#ifndef DOCPEEK_INTERNAL_BASE_READER_H_
#define DOCPEEK_INTERNAL_BASE_READER_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/base/macros.h"
#include "absl/base/optimization.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/load.h"
#include "docpeek/internal/base/simd.h"

namespace docpeek::internal {

inline constexpr size_t kCacheLine = 64;

// A position in a range of bytes. No method reads outside the range, and one
// that returns false has not moved. Numbers are little-endian unless stated.
class Reader {
 public:
  Reader() = default;  // Uninitialized, so that stacks of readers cost nothing.
  Reader(const char* begin, const char* end) : pos_(begin), end_(end) {}
  explicit Reader(std::string_view bytes)
      : Reader(bytes.data(), bytes.data() + bytes.size()) {}

  const char* pos() const { return pos_; }
  const char* end() const { return end_; }
  size_t remaining() const { return static_cast<size_t>(end_ - pos_); }
  bool empty() const { return pos_ == end_; }
  std::string_view rest() const { return {pos_, remaining()}; }

  // Returns a copy to pass to a function that is not inlined. Passing the
  // reader itself makes GCC keep it in memory throughout the caller.
  Reader copy() const { return {pos_, end_}; }

  template <class T>
  [[nodiscard]] DOCPEEK_INLINE bool peek(T& value) const {
    if (ABSL_PREDICT_FALSE(sizeof(T) == 1 ? empty() : !has(sizeof(T)))) {
      return false;
    }
    value = load<T>(pos_);
    return true;
  }

  template <class T>
  [[nodiscard]] DOCPEEK_INLINE bool read(T& value) {
    return peek(value) && skip_unchecked(sizeof(T));
  }

  // Reads an unsigned number of `width` bytes, at most 8.
  [[nodiscard]] DOCPEEK_INLINE bool read_big_endian(size_t width,
                                                    uint64_t& value) {
    ABSL_ASSERT(width <= sizeof(uint64_t));
    if (ABSL_PREDICT_FALSE(!has(width))) return false;
    value = 0;
    for (size_t i = 0; i < width; ++i) {
      value = value << 8 | load<uint8_t>(pos_ + i);
    }
    return skip_unchecked(width);
  }

  [[nodiscard]] DOCPEEK_INLINE bool skip(uint64_t n) {
    return ABSL_PREDICT_TRUE(has(n)) && skip_unchecked(n);
  }

  // Moves forward to `next`, a position found by a copy of this reader.
  DOCPEEK_INLINE void resume_at(const char* next) {
    pos_ = next >= pos_ && next <= end_ ? next : end_;
  }

  // Skips `c` if it is next.
  DOCPEEK_INLINE bool skip_if(char c) {
    return !empty() && *pos_ == c && skip_unchecked(1);
  }

  // Skips `text` if it is next.
  DOCPEEK_INLINE bool skip_if(std::string_view text) {
    return has(text.size()) && equal_bytes(pos_, text.data(), text.size()) &&
           skip_unchecked(text.size());
  }

  // Skips a byte and then `text`, if they are next.
  DOCPEEK_INLINE bool skip_if(uint8_t first, std::string_view text) {
    return has(text.size() + 1) && load<uint8_t>(pos_) == first &&
           equal_bytes(pos_ + 1, text.data(), text.size()) &&
           skip_unchecked(text.size() + 1);
  }

  // Skips `text` and then a zero, if they are next.
  DOCPEEK_INLINE bool skip_if_c_string(std::string_view text) {
    return has(text.size() + 1) &&
           equal_bytes(pos_, text.data(), text.size()) &&
           pos_[text.size()] == 0 && skip_unchecked(text.size() + 1);
  }

  // Skips `n` bytes that end in a zero. Returns false if `n` is 0, if fewer are
  // left, or if the last is not zero.
  [[nodiscard]] DOCPEEK_INLINE bool skip_terminated(uint64_t n) {
    return ABSL_PREDICT_TRUE(n - 1 < remaining()) &&
           ABSL_PREDICT_TRUE(pos_[n - 1] == 0) && skip_unchecked(n);
  }

  // Skips past the next zero byte.
  [[nodiscard]] DOCPEEK_INLINE bool skip_c_string() {
    const char* const start = pos_;
    for (; ABSL_PREDICT_TRUE(has(kBlockSize)); skip_unchecked(kBlockSize)) {
      const size_t nul = simd::find_nul(pos_);
      if (ABSL_PREDICT_TRUE(nul < kBlockSize)) return skip_unchecked(nul + 1);
    }
    if (uint64_t word = 0; peek(word)) {
      const size_t nul = portable::find_nul_in_word(word);
      if (nul < sizeof(word)) return skip_unchecked(nul + 1);
    }
    for (char c = 0; read(c);) {
      if (c == 0) return true;
    }
    pos_ = start;
    return false;
  }

  // Takes the bytes before the first one that is_special_in_json().
  DOCPEEK_INLINE std::string_view take_plain_ascii() {
    const char* const start = pos_;
    for (size_t run = kBlockSize; run == kBlockSize && has(kBlockSize);
         skip_unchecked(run)) {
      run = simd::find_special_in_json(pos_);
    }
    while (!empty() && !is_special_in_json(*pos_)) ++pos_;
    return {start, pos_};
  }

  // Moves to the next double quote or backslash, or to the end if there is
  // none.
  DOCPEEK_INLINE void skip_to_quote_or_backslash() {
    for (size_t run = kBlockSize; run == kBlockSize && has(kBlockSize);
         skip_unchecked(run)) {
      run = simd::find_quote_or_backslash(pos_);
    }
    while (!empty() && *pos_ != '"' && *pos_ != '\\') ++pos_;
  }

  // Takes the bytes before the first one that fails `accept`.
  template <class Predicate>
  DOCPEEK_INLINE std::string_view take_while(Predicate accept) {
    const char* const start = pos_;
    while (!empty() && accept(*pos_)) ++pos_;
    return {start, pos_};
  }

  // Asks for the next few cache lines, if there are that many. A scan hops from
  // header to header, and would otherwise wait for each line in turn.
  DOCPEEK_INLINE void prefetch() const {
    constexpr size_t kLines = 4;
    if (!has(kLines * kCacheLine + 1)) return;
    DOCPEEK_UNROLL
    for (size_t line = 1; line <= kLines; ++line) {
      DOCPEEK_PREFETCH(pos_ + line * kCacheLine);
    }
  }

 private:
  DOCPEEK_INLINE bool has(uint64_t n) const { return n <= remaining(); }

  // Moves `n` bytes on without a check, so has(n) must hold. Always returns
  // true, so that it can end a chain of &&.
  DOCPEEK_INLINE bool skip_unchecked(uint64_t n) {
    ABSL_ASSERT(has(n));
    pos_ += n;
    return true;
  }

  const char* pos_;
  const char* end_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_BASE_READER_H_
