// DeltaStream: a value, and the differences that make the values after it.
//
//   type                       the number that a difference is added to
//   int32, int64, bool         the value
//   double                     its bits, or the value times a power of ten
//   date, timestamp, ObjectId  the step from the value before
//   decimal128                 its 128 bits
//   binary of up to 16 bytes   those bytes, lowest first
//   string or code, likewise   its bytes, lowest last
//
// The other types can only be repeated, by a difference of zero.

#ifndef DOCPEEK_SRC_COLUMN_DELTA_STREAM_H_
#define DOCPEEK_SRC_COLUMN_DELTA_STREAM_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/formats/bson/wire.h"
#include "src/column/simple8b.h"

namespace docpeek::internal::column {

// A BSON value without its key.
struct Cell {
  bool is_missing() const { return type == 0; }

  uint8_t type = 0;
  std::string_view bytes = {};
};

// clang-format off
inline constexpr Cause kBadWord{ErrorCode::kMalformed, "unknown selector in a compressed column"};
inline constexpr Cause kBadDifference{ErrorCode::kMalformed, "a difference in a compressed column does not suit the value before it"};
// clang-format on

class DeltaStream {
 public:
  // How many powers of ten a double may be scaled by, and one for none.
  static constexpr size_t kScales = 6;

  // Begins anew at a value, whose framing must be sound. Its bytes must last
  // until the next call.
  void restart(Cell value);

  // Takes more Simple-8b words. `scale` is below kScales: 0 for the bits of a
  // double and for every other type. Returns false if it does not suit.
  bool resume(std::string_view words, size_t scale);

  bool has_next() const { return slots_.has_next(); }

  // Sets `cell` to the next value, which lasts until the next call.
  DOCPEEK_INLINE Fault next(Cell& cell) {
    if (!slots_.next()) [[unlikely]] {
      return {&kBadWord, slots_.position() - sizeof(uint64_t)};
    }
    if (slots_.is_missing()) {
      cell = {};
      return {};
    }
    if ((!slots_.is_zero() || step_ != 0) && !add_difference()) [[unlikely]] {
      return {&kBadDifference, slots_.position() - sizeof(uint64_t)};
    }
    cell = last();
    return {};
  }

 private:
  // The longest computed value: a binary with its length and subtype.
  static constexpr size_t kLongest = bson::kLengthSize + 1 + 16;

  Cell last() const {
    return {type_, {stored_ != nullptr ? stored_ : computed_.data(), size_}};
  }

  bool add_difference();
  bool add_wide_difference();
  // Makes `computed_` the place of the value, for a change to a part of it.
  void copy_stored();

  Simple8bReader slots_;
  const char* stored_ = nullptr;  // The value, unless it is in `computed_`.
  size_t size_ = 0;
  uint64_t number_ = 0;
  uint64_t high_ = 0;  // The upper half of a number of 128 bits.
  uint64_t step_ = 0;
  std::array<char, kLongest> computed_{};
  uint8_t type_ = 0;
  uint8_t scale_ = 0;
};

}  // namespace docpeek::internal::column

#endif  // DOCPEEK_SRC_COLUMN_DELTA_STREAM_H_
