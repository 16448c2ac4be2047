// Writes BEVE's framing; see docpeek/internal/formats/beve/wire.h.

#ifndef DOCPEEK_SRC_FORMATS_BEVE_ENCODER_H_
#define DOCPEEK_SRC_FORMATS_BEVE_ENCODER_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "docpeek/beve/values.h"
#include "docpeek/internal/formats/beve/policy.h"
#include "src/write/encoder.h"

namespace docpeek::internal::beve {

RecordBuffer::Field size_field(uint64_t count);

class Encoder {
 public:
  static constexpr Format kFormat = Format::kBeve;

  Encoder(RecordBuffer& out, const WriteOptions& options)
      : out_(out),
        aligns_(options.align_arrays),
        delimits_(options.delimited) {}

  void begin_record();
  size_t depth() const { return levels_.size(); }

  // Uniform elements are of a number's kind, kTrue for bools, or kText.
  const Cause* begin(Kind container, Kind children);
  const Cause* end();
  // In an object with integer keys, it is the integer in decimal.
  const Cause* key(std::string_view text);
  const Cause* text(std::string_view text);
  const Cause* constant(Kind kind);
  const Cause* number(const Node& value);
  const Cause* copy(const Node& value);

  // A complex number, or a packed array of numbers or of those, in bulk.
  void packed(const Node& array);

  // The kind that all the elements of an array can be stored as, or kError.
  static Kind uniform_kind(const Node& array);

 private:
  struct Level {
    size_t size_field;
    uint64_t count;
    Kind keys;      // If they are integers.
    Kind elements;  // If they have no headers.
    uint8_t bits;   // The last byte of a bool array.
  };
  class Repadder;

  // Counts a value, and returns the kind that it must have, or kError.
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
