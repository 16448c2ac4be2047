// RecordBuffer: the bytes of the record being written.
//
// A JSONB or BEVE header is as wide as its size needs, and that is known only
// at the container's end. Making room then would move a byte once for each of
// its ancestors. So a header starts as a short placeholder, and those that
// prove too short are widened in one pass at the end of the record.

#ifndef DOCPEEK_SRC_WRITE_RECORD_BUFFER_H_
#define DOCPEEK_SRC_WRITE_RECORD_BUFFER_H_

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/base/macros.h"
#include "absl/base/optimization.h"
#include "absl/status/status.h"
#include "docpeek/destination.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/load.h"
#include "src/write/stack.h"

namespace docpeek::internal {

// Writes one record at a time to a Destination. If the destination runs out of
// room, writes are dropped but still counted, so that the record's full size is
// known at the end.
//
// A container that already holds bytes is not touched until the record is
// finished. Growing it earlier could free what the record is being made from.
class RecordBuffer {
 public:
  // The bytes that replace a placeholder, such as a container's header.
  struct Field {
    std::array<char, 16> bytes{};
    uint8_t size = 1;

    std::string_view view() const { return {bytes.data(), size}; }
  };

  // A count byte and that many bytes after it, which align what follows them.
  struct Padding {
    uint8_t alignment = 0;
    // How far after the padding the aligned byte lies, modulo `alignment`.
    uint8_t distance = 0;
    uint8_t count_shift = 0;  // How far left the count is shifted in its byte.
    char fill = 0;
  };

  // Returns how many bytes lie from `offset` up to a multiple of `alignment`.
  static size_t gap(size_t offset, size_t alignment) {
    return (alignment - offset % alignment) % alignment;
  }

  RecordBuffer(Destination destination, size_t first_offset)
      : destination_(destination), destination_offset_(first_offset) {}
  RecordBuffer(const RecordBuffer&) = delete;
  RecordBuffer& operator=(const RecordBuffer&) = delete;
  ~RecordBuffer() { cancel(); }

  // Makes padding and delimiters depend on all the records written so far, and
  // not on how many of them the destination still holds.
  void write_as_one_file() { is_one_file_ = true; }
  // Says where in that file the next record will lie.
  void set_next_offset(size_t offset) { next_offset_ = offset; }
  // Whether the last record has padding, which depends on where it lies.
  bool has_padding() const { return has_padding_; }

  void begin_record();
  absl::Status finish_record();
  void cancel();

  // Whether the destination is a container, which always has room.
  bool can_grow() const { return destination_.container_ != nullptr; }

  // Makes room for a record of about this size, to save growing by steps.
  void reserve(size_t size) { has_room(size); }
  // Whether these bytes lie in the part of a span that the record may
  // overwrite.
  bool may_overwrite(std::string_view bytes) const {
    return !destination_.memory_.empty() && overlaps_rest_of_span(bytes);
  }

  // The size of all the finished records, in bytes.
  size_t total() const { return total_; }
  bool is_at_start_of_file() const { return position_in_file() == 0; }
  size_t position() const { return size_; }
  // Where the next byte lies in the file, if no placeholder comes before it.
  size_t position_in_file() const { return first_offset_ + size_; }
  // What position() will be once the placeholders filled so far are widened.
  size_t widened_position() const { return size_ + growth_; }

  // Returns a place where up to `size` bytes may be written. Call advance_to()
  // with the end of those to keep. The buffer must be one that can_grow().
  DOCPEEK_INLINE char* room_for(size_t size) {
    ABSL_ASSERT(can_grow());
    has_room(size);
    return data_ + size_;
  }
  DOCPEEK_INLINE void advance_to(const char* end) {
    ABSL_ASSERT(end >= data_ + size_ && end <= data_ + capacity_);
    size_ = static_cast<size_t>(end - data_);
  }

  DOCPEEK_INLINE void put(std::string_view bytes) {
    if (has_room(bytes.size())) copy_bytes(data_ + size_, bytes);
    size_ += bytes.size();
  }

  template <class T>
  DOCPEEK_INLINE void put_number(T number) {
    if (has_room(sizeof(T))) {
      std::memcpy(data_ + size_, to_bytes(number).data(), sizeof(T));
    }
    size_ += sizeof(T);
  }
  DOCPEEK_INLINE void put_byte(uint8_t byte) { put_number(byte); }

  DOCPEEK_INLINE void put(const Field& field) {
    if (has_room(field.size)) {
      std::copy_n(field.bytes.data(), field.size, data_ + size_);
    }
    size_ += field.size;
  }

  // Writes the number `head`, `bytes`, and `Zeros` zero bytes, with one test
  // for room.
  template <size_t Zeros = 0, class T>
  DOCPEEK_INLINE void put_framed(T head, std::string_view bytes) {
    const size_t size = sizeof(T) + bytes.size() + Zeros;
    const bool fits = has_room(size);
    const size_t at = std::exchange(size_, size_ + size);
    if (!fits) return;
    char* const out = data_ + at;
    std::memcpy(out, to_bytes(head).data(), sizeof(T));
    copy_bytes(out + sizeof(T), bytes);
    std::memset(out + sizeof(T) + bytes.size(), 0, Zeros);
  }

  template <class T>
  DOCPEEK_INLINE void overwrite(size_t at, T number) {
    if (at + sizeof(T) <= capacity_) {
      std::memcpy(data_ + at, to_bytes(number).data(), sizeof(T));
    }
  }

  // Removes the byte at `at`, which no patch may follow. The buffer must be one
  // that can_grow().
  DOCPEEK_INLINE void erase(size_t at) {
    ABSL_ASSERT(can_grow() && at < size_);
    if (--size_ > at) std::memmove(data_ + at, data_ + at + 1, size_ - at);
  }

  // Leaves `width` bytes for a field that is not known yet, and returns their
  // position. Fill them with overwrite() or widen(). Placeholders may nest.
  DOCPEEK_INLINE size_t put_placeholder(size_t width) {
    has_room(width);
    return std::exchange(size_, size_ + width);
  }

  // Has the placeholder of `width` bytes at `at` replaced by a wider field when
  // the record is finished.
  DOCPEEK_INLINE void widen(size_t at, uint8_t width, const Field& field) {
    ABSL_ASSERT(field.size > width);
    growth_ += size_t{field.size} - width;
    patches_.push() = {at, field, width, {}};
  }

  // Reserves room for padding, whose size is worked out when the record is
  // finished.
  void put_padding(const Padding& padding) {
    ABSL_ASSERT(padding.alignment > 0 &&
                padding.alignment <= sizeof(Field::bytes));
    has_padding_ = true;
    patches_.push() = {put_placeholder(1), {}, 1, padding};
  }

 private:
  // A placeholder that is yet to be replaced: by `field`, or by `padding` if
  // that has an alignment.
  struct Patch {
    size_t at;
    Field field;
    uint8_t width;  // Of the placeholder.
    Padding padding;
  };

  DOCPEEK_INLINE bool has_room(size_t size) {
    return ABSL_PREDICT_TRUE(size_ + size <= capacity_) || grow(size);
  }
  bool grow(size_t size);
  bool overlaps_rest_of_span(std::string_view bytes) const;
  void resize(size_t size);
  void apply_patches();

  Destination destination_;
  size_t destination_offset_;  // Where its first byte lies in the file.
  size_t first_offset_ = 0;    // Where data_[0] lies in the file.
  bool is_staged_ = false;     // Whether data_ is in `staged_`.
  std::string staged_;
  bool is_one_file_ = false;
  std::optional<size_t> next_offset_;  // Known only if `is_one_file_`.
  bool has_padding_ = false;
  char* data_ = nullptr;
  size_t size_ = 0;
  size_t capacity_ = 0;
  size_t record_start_ = 0;
  bool is_open_ = false;
  size_t total_ = 0;
  // The room that a record starts with: enough for the last few records.
  size_t usual_room_ = 0;
  size_t growth_ = 0;
  Stack<Patch> patches_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_WRITE_RECORD_BUFFER_H_
