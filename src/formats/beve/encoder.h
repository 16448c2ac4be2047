// Writes BEVE's framing; see docpeek/internal/formats/beve/wire.h.

#ifndef DOCPEEK_SRC_FORMATS_BEVE_ENCODER_H_
#define DOCPEEK_SRC_FORMATS_BEVE_ENCODER_H_

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/beve/values.h"
#include "docpeek/internal/formats/beve/policy.h"
#include "src/write/encoder.h"

namespace docpeek::internal::beve {

// Encodes `count` as a BEVE SIZE, in the fewest bytes.
RecordBuffer::Field size_field(uint64_t count);

// Encodes `count` as a BEVE SIZE of 1, 2, 4 or 8 bytes, which must hold it.
DOCPEEK_INLINE RecordBuffer::Field size_field(uint64_t count, size_t bytes) {
  ABSL_ASSERT(std::has_single_bit(bytes) && bytes >= beve_size_width(count) &&
              bytes <= sizeof(count));
  RecordBuffer::Field field{{}, static_cast<uint8_t>(bytes)};
  std::ranges::copy(to_bytes(count << kSizeShift |
                             static_cast<uint64_t>(std::countr_zero(bytes))),
                    field.bytes.begin());
  return field;
}

// The encoder for BEVE. The Encoder concept in src/write/encoder.h describes
// the calls that all formats share.
class Encoder {
 public:
  static constexpr Format kFormat = Format::kBeve;

  Encoder(RecordBuffer& out, const WriteOptions& options)
      : out_(out),
        aligns_(options.align_arrays),
        delimits_(options.delimited) {}

  void begin_record();
  size_t depth() const { return levels_.size(); }

  // Opens a container. For a typed array, `children` is the elements' kind: a
  // number's, kTrue for bools, or kText. For an object with integer keys it is
  // the keys' kind, and otherwise it is kError.
  const Cause* begin(Kind container, Kind children);
  const Cause* end();
  // Writes a member's key. In an object with integer keys, `text` must be the
  // integer in decimal.
  const Cause* key(std::string_view text);
  const Cause* text(std::string_view text);
  const Cause* constant(Kind kind);
  const Cause* number(const Node& value);
  const Cause* filler(std::string_view name, std::string_view next_key,
                      Kind number);
  const Cause* copy(const Node& value);
  Error copy_children(const Cursor& first, const char* end, uint64_t count);

  // Writes a complex number, or a packed array of real or complex numbers, by
  // copying its contents in bulk.
  void packed(const Node& array);

  // The kind that all the elements of an array can be stored as, or kError.
  // With `may_widen`, integers in text that mix int32 and int64 count as int64.
  static Kind uniform_kind(const Node& array, bool may_widen);

 private:
  struct Level {
    size_t size_field;
    uint64_t count;
    Kind keys;      // The kind of integer keys, or kError.
    Kind elements;  // The kind of a typed array's elements, or kError.
    uint8_t bits;   // The bits of a bool array that are not yet written.
  };
  class Repadder;

  // Counts one more child of the open container. In a typed array, returns the
  // kind that the child must be stored as. Elsewhere returns kError: the child
  // needs a header of its own.
  Kind next_value();
  void put_size(uint64_t size);
  void put_array_header(Kind number, bool aligned);
  void put_numbers(const Node& array, bool aligned);
  const Cause* put_integer(const Integer& value, Kind kind);

  RecordBuffer& out_;
  bool aligns_;
  bool delimits_;
  Stack<Level> levels_;
};

}  // namespace docpeek::internal::beve

#endif  // DOCPEEK_SRC_FORMATS_BEVE_ENCODER_H_
