// Finds the run of text that is sound UTF-8 and needs no escape, a block at a
// time.

#ifndef DOCPEEK_INTERNAL_VALUE_TEXT_SCANNER_H_
#define DOCPEEK_INTERNAL_VALUE_TEXT_SCANNER_H_

#include <algorithm>
#include <array>
#include <bit>
#include <cstddef>
#include <cstring>
#include <string_view>

#include "absl/base/macros.h"
#include "absl/base/optimization.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/load.h"
#include "docpeek/internal/base/simd.h"

namespace docpeek::internal {

// Scans text a block at a time. Most strings are shorter than a block, so the
// scanner knows the buffer around them: a whole block can still be loaded where
// the string lies well inside it, and the bytes past the string's end are then
// ignored.
class TextScanner {
 public:
  // Makes a scanner that knows no buffer, and so loads nothing outside the
  // text.
  TextScanner() = default;
  // Makes a scanner that may load any byte of `buffer`. The text that it is
  // given need not lie in `buffer`.
  explicit TextScanner(std::string_view buffer)
      : begin_(reinterpret_cast<uintptr_t>(buffer.data())),
        starts_(buffer.size() < kBlockSize ? 0
                                           : buffer.size() - kBlockSize + 1) {}

  // The size of a prefix of `text` that holds only whole characters and none
  // that is_special_in_json(). It may stop early at a rare character; see
  // TextBits.
  DOCPEEK_INLINE size_t ordinary_prefix(std::string_view text) const {
    return scan<false>(text, nullptr);
  }

  // Returns ordinary_prefix(text), and copies that prefix to `out`, which has
  // room for `text` and a block more.
  DOCPEEK_INLINE size_t copy_ordinary_prefix(std::string_view text,
                                             char* out) const {
    return scan<true>(text, out);
  }

  // Returns true only if `text` is ASCII. False proves nothing, because short
  // text with no readable block around it gives false too.
  DOCPEEK_INLINE bool is_ascii(std::string_view text) const {
    const char* const end = text.data() + text.size();
    if (text.size() <= kBlockSize) [[likely]] {
      if (has_block_at(text.data()) &&
          none_in_first(text.size(), simd::high_bits(text.data()))) [[likely]] {
        return true;
      }
      return has_block_before(end) &&
             simd::high_bits(end - kBlockSize) >> (kBlockSize - text.size()) ==
                 0;
    }
    const char* const last = end - kBlockSize;
    for (const char* block = text.data(); block < last; block += kBlockSize) {
      if (simd::high_bits(block) != 0) return false;
    }
    return simd::high_bits(last) == 0;
  }

  // Returns true only if `text` is a number of RFC 8259 that fits a block and
  // has no exponent, and no point unless `may_have_point`. After false the text
  // may still be a sound number, so the caller must parse it.
  DOCPEEK_INLINE bool is_short_number(std::string_view text,
                                      bool may_have_point) const {
    if (text.size() - 1 >= kBlockSize) return false;
    unsigned digits = 0;
    if (has_block_at(text.data())) [[likely]] {
      digits = simd::digit_bits(text.data());
    } else if (const char* const end = text.data() + text.size();
               has_block_before(end)) {
      digits = simd::digit_bits(end - kBlockSize) >> (kBlockSize - text.size());
    }
    const size_t sign = text[0] == '-' ? 1 : 0;
    const unsigned others = ~digits & kLowBits[text.size()] & ~kLowBits[sign];
    const auto point =
        static_cast<size_t>(std::countr_zero(others | 1U << text.size()));
    if (point == sign || (point > sign + 1 && text[sign] == '0')) return false;
    return others == 0 || (may_have_point && others == 1U << point &&
                           point + 1 < text.size() && text[point] == '.');
  }

  // If is_short_number() accepts `text`, copies it to `out`, which has room for
  // a block, and returns the end of the copy. Otherwise returns null.
  DOCPEEK_INLINE char* copy_short_number(std::string_view text,
                                         bool may_have_point, char* out) const {
    if (!is_short_number(text, may_have_point)) return nullptr;
    if (has_block_at(text.data())) [[likely]] {
      std::memcpy(out, text.data(), kBlockSize);
    } else {
      copy_bytes(out, text);
    }
    return out + text.size();
  }

 private:
  static constexpr auto kLowBits = [] {
    std::array<unsigned, kBlockSize + 1> table{};
    for (size_t count = 0; count < table.size(); ++count) {
      table[count] = (1U << count) - 1;
    }
    return table;
  }();

  // Whether the lowest `count` bits are all clear; `count` is at most
  // kBlockSize. A table is quicker than a shift by a variable.
  DOCPEEK_INLINE static bool none_in_first(size_t count, unsigned bits) {
    ABSL_ASSERT(count <= kBlockSize);
    return (bits & kLowBits[count]) == 0;
  }

  DOCPEEK_INLINE bool has_block_at(const char* p) const {
    return reinterpret_cast<uintptr_t>(p) - begin_ < starts_;
  }

  DOCPEEK_INLINE bool has_block_before(const char* p) const {
    return reinterpret_cast<uintptr_t>(p) - kBlockSize - begin_ < starts_;
  }

  // Implements ordinary_prefix(), and copies to `out` if `Copies`. It handles
  // plain ASCII itself, and leaves anything else to scan_rest().
  template <bool Copies>
  DOCPEEK_INLINE size_t scan(std::string_view text, char* out) const {
    size_t done = 0;
    for (; text.size() - done > kBlockSize; done += kBlockSize) {
      if (Copies) std::memcpy(out + done, text.data() + done, kBlockSize);
      if (simd::special_bits(text.data() + done) != 0) {
        return scan_rest<Copies>(text, done, out);
      }
    }
    const char* const tail = text.data() + done;
    if (has_block_at(tail)) [[likely]] {
      if (Copies) std::memcpy(out + done, tail, kBlockSize);
      if (none_in_first(text.size() - done, simd::special_bits(tail)))
          [[likely]] {
        return text.size();
      }
    } else if (const char* const end = text.data() + text.size();
               has_block_before(end)) {
      if (Copies) copy_bytes(out + done, {tail, end});
      if (simd::special_bits(end - kBlockSize) >>
              (kBlockSize - (text.size() - done)) ==
          0) {
        return text.size();
      }
    }
    return scan_rest<Copies>(text, done, out);
  }

  // Continues scan() from `done`, and checks UTF-8 as well. It steps by whole
  // blocks, so that no load waits for the block before, and so a character may
  // straddle two blocks.
  template <bool Copies>
  DOCPEEK_OUTLINE size_t scan_rest(std::string_view text, size_t done,
                                   char* out) const {
    unsigned expected = 0;  // Where continuation bytes must be.
    unsigned stops = 0;
    const auto is_ordinary = [&](const char* block) DOCPEEK_INLINE_LAMBDA {
      if (Copies) std::memcpy(out + done, block, kBlockSize);
      const TextBits bits = simd::text_bits(block);
      expected = expected >> kBlockSize | (bits.high ^ bits.continuation) << 1 |
                 bits.three_byte_lead << 2;
      stops = (bits.special_or_rare | (expected ^ bits.continuation)) &
              kLowBits[kBlockSize];
      return stops == 0;
    };
    while (text.size() - done >= kBlockSize &&
           is_ordinary(text.data() + done)) {
      done += kBlockSize;
    }
    if (stops == 0) {
      const std::string_view tail = text.substr(done);
      std::array<char, kBlockSize> padded{};
      const bool is_readable = has_block_at(tail.data());
      if (!is_readable) tail.copy(padded.data(), kBlockSize);
      is_ordinary(is_readable ? tail.data() : padded.data());
      stops |= 1U << tail.size();
    }
    // The prefix must hold whole characters, so it ends where the last one
    // begins that is at or before the first stop.
    const unsigned starts = ~expected & (stops ^ (stops - 1));
    if (starts != 0) {
      return done + static_cast<size_t>(std::bit_width(starts)) - 1;
    }
    return done - ((text[done - 1] & 0xC0) == 0x80 ? 2 : 1);
  }

  uintptr_t begin_ = 0;
  size_t starts_ = 0;  // Offsets from `begin_` that have a whole block.
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_VALUE_TEXT_SCANNER_H_
