// Quick tests for the texts of the commonest Extended JSON wrappers, as MongoDB
// writes them. True means that WrapperReader accepts the text, and false proves
// nothing. Two blocks must be readable from the start of the text on.

#ifndef DOCPEEK_SRC_JSON_PARSE_COMMON_WRAPPERS_H_
#define DOCPEEK_SRC_JSON_PARSE_COMMON_WRAPPERS_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/simd.h"
#include "src/json/parse/byte_block.h"

namespace docpeek::internal {

inline constexpr unsigned kWholeBlock = (1U << kBlockSize) - 1;
inline constexpr size_t kObjectIdDigits = 24;
inline constexpr size_t kShortestDate = 20;

// Whether `text` begins with the digits of an ObjectId.
DOCPEEK_INLINE bool is_common_object_id(const char* text) {
  const auto is_hex = [&](size_t at) DOCPEEK_INLINE_LAMBDA {
    const ByteBlock bytes = byte_block_at(text + at);
    return (bytes - '0' <= 9) | ((bytes | 0x20) - 'a' <= 5);
  };
  return bits_of(is_hex(0) & is_hex(kObjectIdDigits - kBlockSize)) ==
         kWholeBlock;
}

// As in 2012-12-24T12:15:30Z, perhaps with one to three digits of a fraction.
DOCPEEK_INLINE bool is_common_date(std::string_view text) {
  constexpr size_t kLongest = 24;
  if (text.size() < kShortestDate || text.size() == kShortestDate + 1 ||
      text.size() > kLongest || !text.ends_with('Z')) {
    return false;
  }
  const auto lie_between = [&](size_t at, const char* lowest,
                               const char* highest) DOCPEEK_INLINE_LAMBDA {
    return bits_of(byte_block_at(text.data() + at) - byte_block_at(lowest) <=
                   byte_block_at(highest) - byte_block_at(lowest));
  };
  constexpr size_t kSecond = kLongest - 1 - kBlockSize;
  const unsigned before_zone = (1U << (text.size() - 1 - kSecond)) - 1;
  if (lie_between(0, "0000-00-00T00:00", "9999-19-39T29:59") != kWholeBlock ||
      (~lie_between(kSecond, "-00T00:00:00.000", "-39T29:59:59.999") &
       before_zone) != 0) {
    return false;
  }
  const auto two_digits = [&](size_t at) {
    return static_cast<unsigned>((text[at] - '0') * 10 + (text[at + 1] - '0'));
  };
  // By the month's number, which is below 20. A leap day is not common.
  static constexpr std::array<uint8_t, 20> kDays = {0,  31, 28, 31, 30, 31, 30,
                                                    31, 31, 30, 31, 30, 31};
  return two_digits(8) - 1 < kDays[two_digits(5)] && two_digits(11) < 24;
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_COMMON_WRAPPERS_H_
