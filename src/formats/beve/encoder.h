// Writes BEVE's framing; see docpeek/internal/formats/beve/wire.h.

#ifndef DOCPEEK_SRC_FORMATS_BEVE_ENCODER_H_
#define DOCPEEK_SRC_FORMATS_BEVE_ENCODER_H_

#include <algorithm>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <string_view>
#include <utility>

#include "absl/base/macros.h"
#include "docpeek/beve/values.h"
#include "docpeek/internal/formats/beve/policy.h"
#include "src/json/extended/digits.h"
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
  DOCPEEK_INLINE const Cause* begin(Kind container, Kind children) {
    if (children != Kind::kError) return begin_typed(container, children);
    next_value();
    out_.put_byte(is_array(container) ? kGenericArray : kObject);
    open(Kind::kError, Kind::kError);
    return nullptr;
  }

  DOCPEEK_INLINE const Cause* end() {
    const Level& level = levels_.top();
    if (level.elements == Kind::kTrue && level.count % 8 != 0) {
      out_.put_byte(level.bits);
    }
    if (level.count <= kMaxInOneByte) {
      out_.overwrite(level.size_field,
                     static_cast<uint8_t>(level.count << kSizeShift));
    } else {
      out_.widen(level.size_field, 1, size_field(level.count));
    }
    levels_.pop();
    return nullptr;
  }

  // Writes a member's key. In an object with integer keys, `text` must be the
  // integer in decimal.
  const Cause* key(std::string_view text);
  const Cause* text(std::string_view text);
  DOCPEEK_INLINE const Cause* constant(Kind kind) {
    if (next_value() != Kind::kError) return put_bit(kind == Kind::kTrue);
    const uint8_t truth = kind == Kind::kTrue ? kTrue : kFalse;
    out_.put_byte(kind == Kind::kNull ? kNull : truth);
    return nullptr;
  }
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

  // The calls of a QuickEncoder.

  DOCPEEK_INLINE bool try_key(std::string_view text,
                              const TextScanner& scanner) {
    return levels_.top().keys == Kind::kError &&
           try_sized_text(text, scanner, /*has_header=*/false);
  }

  DOCPEEK_INLINE bool try_text(std::string_view text,
                               const TextScanner& scanner) {
    Level& level = levels_.top();
    if (!try_sized_text(text, scanner, level.elements == Kind::kError)) {
      return false;
    }
    ++level.count;
    return true;
  }

  DOCPEEK_INLINE bool try_number(const Node& value) {
    switch (value.kind()) {
      case Kind::kInt32:
        return try_binary<Kind::kInt32>(value.load<uint32_t>());
      case Kind::kInt64:
        return try_binary<Kind::kInt64>(value.load<uint64_t>());
      case Kind::kFloat64:
        return try_binary<Kind::kFloat64>(value.load<uint64_t>());
      case Kind::kIntegerText: {
        int64_t small = 0;
        if (!read_small_integer(value, small)) return false;
        return std::in_range<int32_t>(small)
                   ? try_binary<Kind::kInt32>(static_cast<int32_t>(small))
                   : try_binary<Kind::kInt64>(small);
      }
      case Kind::kFloatText: {
        double real = 0;
        return read_short_float(value, real) &&
               try_binary<Kind::kFloat64>(real);
      }
      default:
        return false;
    }
  }

  template <class Write>
  DOCPEEK_INLINE void wrapped_word(std::string_view name, const Write& write) {
    ++levels_.top().count;
    char* const object = out_.room_for(5 + name.size() + kRoomForDigits);
    store(object, static_cast<uint16_t>(1 << kSizeShift << 8 | kObject));
    store(object + 2, static_cast<uint8_t>(name.size() << kSizeShift));
    copy_bytes(object + 3, name);
    char* const word = object + 3 + name.size() + 2;
    char* const end = write(word);
    store(word - 2,
          static_cast<uint16_t>((end - word) << kSizeShift << 8 | kString));
    out_.advance_to(end);
  }

 private:
  // The largest SIZEs of one byte and of two.
  static constexpr size_t kMaxInOneByte = UINT8_MAX >> kSizeShift;
  static constexpr size_t kMaxInTwoBytes = UINT16_MAX >> kSizeShift;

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
  DOCPEEK_INLINE Kind next_value() {
    if (levels_.empty()) return Kind::kError;
    ++levels_.top().count;
    return levels_.top().elements;
  }

  // Opens a container whose header has been written.
  DOCPEEK_INLINE void open(Kind keys, Kind elements) {
    Level& level = levels_.push();
    level.size_field = out_.put_placeholder(1);
    level.count = 0;
    level.keys = keys;
    level.elements = elements;
    level.bits = 0;
  }

  DOCPEEK_INLINE bool try_sized_text(std::string_view text,
                                     const TextScanner& scanner,
                                     bool has_header) {
    if (text.size() > kMaxInTwoBytes) return false;
    char* out = out_.room_for(3 + text.size() + kBlockSize);
    if (has_header) *out++ = kString;
    const size_t log2_width = text.size() > kMaxInOneByte ? 1 : 0;
    store(out, static_cast<uint16_t>(text.size() << kSizeShift | log2_width));
    out += 1 + log2_width;
    if (scanner.copy_ordinary_prefix(text, out) != text.size()) return false;
    out_.advance_to(out + text.size());
    return true;
  }

  // Writes the bytes of a number of kind K, unless the open container is a
  // typed array of another kind.
  template <Kind K, class T>
  DOCPEEK_INLINE bool try_binary(T number) {
    constexpr uint8_t kHeader = header_of(K, kNumberType);
    Level& level = levels_.top();
    const bool has_header = level.elements == Kind::kError;
    if (!has_header && level.elements != K) return false;
    ++level.count;
    char* out = out_.room_for(1 + sizeof(T));
    if (has_header) *out++ = static_cast<char>(kHeader);
    store(out, number);
    out_.advance_to(out + sizeof(T));
    return true;
  }

  const Cause* begin_typed(Kind container, Kind children);
  const Cause* put_bit(bool bit);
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
