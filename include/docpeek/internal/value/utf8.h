// Reads and encodes UTF-8, one character at a time.

#ifndef DOCPEEK_INTERNAL_VALUE_UTF8_H_
#define DOCPEEK_INTERNAL_VALUE_UTF8_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/base/reader.h"

namespace docpeek::internal {

inline constexpr Cause kBadUtf8{
    ErrorCode::kInvalidUtf8, "the text is not UTF-8", OptionId::kInvalidUtf8};

inline constexpr char32_t kNotUtf8 = 0xFFFFFFFF;
inline constexpr char32_t kReplacementCharacter = 0xFFFD;

constexpr bool is_surrogate(char32_t c) { return c >= 0xD800 && c <= 0xDFFF; }

// Whether `c` is a C0 control, DEL or a C1 control, which a terminal might obey
// instead of showing.
constexpr bool is_control(char32_t c) {
  return c < 0x20 || (c >= 0x7F && c <= 0x9F);
}

// Reads a character, or gives 0 at the end. Bad bytes give kNotUtf8, and
// as many are passed as Unicode replaces with one U+FFFD: at least one.
DOCPEEK_INLINE char32_t read_utf8(Reader& in) {
  uint8_t lead = 0;
  if (!in.read(lead) || lead < 0x80) return lead;
  if (lead < 0xC2 || lead > 0xF4) return kNotUtf8;
  int more =
      1 + static_cast<int>(lead >= 0xE0) + static_cast<int>(lead >= 0xF0);
  char32_t c = lead & (0x3FU >> more);
  // The second byte's range excludes overlong forms, surrogates, and whatever
  // lies past U+10FFFF.
  uint8_t low = 0x80;
  uint8_t high = 0xBF;
  if (lead == 0xE0) low = 0xA0;
  if (lead == 0xED) high = 0x9F;
  if (lead == 0xF0) low = 0x90;
  if (lead == 0xF4) high = 0x8F;
  for (; more > 0; --more, low = 0x80, high = 0xBF) {
    uint8_t next = 0;
    if (!in.peek(next) || next < low || next > high || !in.skip(1)) {
      return kNotUtf8;
    }
    c = c << 6 | (next & 0x3FU);
  }
  return c;
}

// Counts the code points in `text`, which must be valid UTF-8.
inline size_t count_characters(std::string_view text) {
  size_t count = 0;
  for (const char c : text) count += (c & 0xC0) != 0x80 ? 1 : 0;
  return count;
}

// Holds the one to four bytes that encode a character in UTF-8.
class Utf8Character {
 public:
  explicit Utf8Character(char32_t c)
      : size_(1 + static_cast<size_t>(c >= 0x80) +
              static_cast<size_t>(c >= 0x800) +
              static_cast<size_t>(c >= 0x10000)) {
    ABSL_ASSERT(c <= 0x10FFFF);
    for (size_t i = size_ - 1; i > 0; --i, c >>= 6) {
      bytes_[i] = static_cast<char>(0x80 | (c & 0x3F));
    }
    bytes_[0] = static_cast<char>(size_ == 1 ? c : (0xFF00U >> size_) | c);
  }

  std::string_view text() const { return {bytes_.data(), size_}; }

 private:
  std::array<char, 4> bytes_{};
  size_t size_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_INTERNAL_VALUE_UTF8_H_
