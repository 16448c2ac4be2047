// Reads Simple-8b words, as MongoDB extends them. The low four bits of a word
// select how its other bits are cut into slots, which are read from the low
// end.
//
//   selector   1  2  3  4  5  6  7  8  9 10 11 12 13 14
//   slot bits  1  2  3  4  5  6  7  8 10 12 15 20 30 60
//
// A slot of all ones stands for a missing value. Selectors 7 and 8 leave four
// bits over, which come next. Unless those are zero they choose another width,
// and the low bits of each slot then say how far to shift the rest left. In
// selector 15 they count runs of 120 repeats of the slot before.

#ifndef DOCPEEK_SRC_COLUMN_SIMPLE8B_H_
#define DOCPEEK_SRC_COLUMN_SIMPLE8B_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/reader.h"

namespace docpeek::internal::column {

// How a word is cut into slots.
struct WordLayout {
  uint8_t slots = 0;       // Zero for a word that is invalid or a run.
  uint8_t slot_bits = 0;   // With the bits of the shift.
  uint8_t first_bit = 0;   // Of the first slot.
  uint8_t shift_bits = 0;  // How many low bits of a slot are its shift.
  uint8_t shift_unit = 0;  // What one of those counts, in bits.
};

// The layout for each low byte of a word.
inline constexpr std::array<WordLayout, 256> kWordLayouts = [] {
  constexpr std::array<uint8_t, 14> kPlain = {1, 2,  3,  4,  5,  6,  7,
                                              8, 10, 12, 15, 20, 30, 60};
  constexpr std::array<uint8_t, 9> kAfterSeven = {6,  7,  8,  9, 11,
                                                  14, 18, 28, 56};
  constexpr std::array<uint8_t, 13> kAfterEight = {8, 9,  11, 14, 18, 28, 56,
                                                   9, 11, 14, 18, 28, 56};
  std::array<WordLayout, 256> layouts;
  for (size_t byte = 0; byte < layouts.size(); ++byte) {
    const size_t selector = byte % 16;
    const size_t extension = byte / 16;
    WordLayout& layout = layouts[byte];
    if (selector == 0 || selector > kPlain.size()) continue;
    if (selector != 7 && selector != 8) {
      layout = {.slot_bits = kPlain[selector - 1], .first_bit = 4};
    } else if (extension == 0) {
      layout = {.slot_bits = kPlain[selector - 1], .first_bit = 8};
    } else if (selector == 7 && extension <= kAfterSeven.size()) {
      layout = {0, kAfterSeven[extension - 1], 8, 4, 1};
    } else if (selector == 8 && extension <= kAfterEight.size()) {
      layout = {0, kAfterEight[extension - 1], 8,
                extension <= 7 ? uint8_t{4} : uint8_t{5}, 4};
    } else {
      continue;
    }
    layout.slots =
        static_cast<uint8_t>((64 - layout.first_bit) / layout.slot_bits);
  }
  return layouts;
}();

// Gives the slots of consecutive words, one at a time.
class Simple8bReader {
 public:
  // Goes on with more words. A run at their start repeats the last slot.
  void resume(std::string_view words) { words_ = Reader(words); }

  bool has_next() const { return left_ > 0 || !words_.empty(); }

  // Moves to the next slot. Returns false at a word that is invalid.
  DOCPEEK_INLINE bool next() {
    if (left_ == 0 && !read_word()) return false;
    --left_;
    if (layout_.slots == 0) return true;
    const uint64_t all_ones = (uint64_t{1} << layout_.slot_bits) - 1;
    const uint64_t slot = bits_ & all_ones;
    bits_ >>= layout_.slot_bits;
    is_missing_ = slot == all_ones;
    digits_ = slot >> layout_.shift_bits;
    shift_ = static_cast<uint8_t>((slot & ((1U << layout_.shift_bits) - 1)) *
                                  layout_.shift_unit);
    return true;
  }

  // These describe the slot at hand, which at first is zero.
  bool is_missing() const { return is_missing_; }
  bool is_zero() const { return digits_ == 0; }

  // Returns the slot as a difference in two's complement, where T is uint64_t
  // or absl::uint128. Its lowest bit is the sign: 0, -1, 1, -2 and so on.
  template <class T>
  T difference() const {
    const T number = shift_ < 8 * sizeof(T) ? T{digits_} << shift_ : T{0};
    return (number & 1U) != 0 ? ~(number >> 1) : number >> 1;
  }

  // The end of the word at hand.
  const char* position() const { return words_.pos(); }

 private:
  bool read_word() {
    constexpr uint8_t kRunSelector = 15;
    constexpr uint32_t kRunLength = 120;
    if (!words_.read(bits_)) return false;
    const auto low_byte = static_cast<uint8_t>(bits_);
    layout_ = kWordLayouts[low_byte];
    left_ = low_byte % 16 == kRunSelector ? (low_byte / 16U + 1) * kRunLength
                                          : layout_.slots;
    bits_ >>= layout_.first_bit;
    return left_ > 0;
  }

  Reader words_{nullptr, nullptr};
  uint64_t bits_ = 0;  // The slots that are left of the word at hand.
  uint64_t digits_ = 0;
  uint32_t left_ = 0;
  WordLayout layout_;
  uint8_t shift_ = 0;
  bool is_missing_ = false;
};

}  // namespace docpeek::internal::column

#endif  // DOCPEEK_SRC_COLUMN_SIMPLE8B_H_
