// Writes BSON's framing; see docpeek/internal/formats/bson/wire.h.

#ifndef DOCPEEK_SRC_FORMATS_BSON_ENCODER_H_
#define DOCPEEK_SRC_FORMATS_BSON_ENCODER_H_

#include <algorithm>
#include <array>
#include <charconv>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <utility>

#include "absl/base/macros.h"
#include "docpeek/internal/formats/bson/policy.h"
#include "docpeek/internal/value/getter.h"
#include "src/write/encoder.h"

namespace docpeek::internal::bson {

// clang-format off
inline constexpr Cause kRootNotDocument{ErrorCode::kWrongType, "a BSON root must be an object"};
inline constexpr Cause kNulInKey{ErrorCode::kOutOfRange, "a BSON key cannot hold a NUL"};
inline constexpr Cause kPastInt64{ErrorCode::kOutOfRange, "BSON cannot hold an integer beyond int64"};
inline constexpr Cause kDocumentTooLarge{ErrorCode::kTooLarge, "a BSON document must be below 2 GiB"};
inline constexpr Cause kNoSuchNumber{ErrorCode::kWrongType, "BSON can align only an int32_t, an int64_t or a double"};
// clang-format on

// The encoder for BSON. The Encoder concept in src/write/encoder.h describes
// the calls that all formats share.
class Encoder {
 public:
  static constexpr Format kFormat = Format::kBson;

  Encoder(RecordBuffer& out, const WriteOptions& /*options*/) : out_(out) {}

  void begin_record() { levels_.clear(); }
  size_t depth() const { return levels_.size(); }

  DOCPEEK_INLINE const Cause* begin(Kind container, Kind /*children*/) {
    if (levels_.empty() && is_array(container)) return &kRootNotDocument;
    if (!levels_.empty()) put_type(is_array(container) ? kArray : kDocument);
    open(is_array(container), kNoScope);
    return nullptr;
  }

  // Writes the code of a code-with-scope value, and opens its scope. The caller
  // then writes the scope's members, and calls end().
  const Cause* begin_code_with_scope(std::string_view source);

  DOCPEEK_INLINE const Cause* end() {
    const Level& level = levels_.top();
    levels_.pop();
    out_.put_byte(0);
    if (level.code_start != kNoScope) set_size(level.code_start);
    set_size(level.start);
    return std::in_range<int32_t>(out_.position() - level.start)
               ? nullptr
               : &kDocumentTooLarge;
  }

  DOCPEEK_INLINE const Cause* key(std::string_view text) {
    if (Reader(text).skip_c_string()) return &kNulInKey;
    plain_key(text);
    return nullptr;
  }

  // Writes a key that the caller knows to hold no NUL. The type byte before it
  // is a placeholder, which the member's value fills in.
  DOCPEEK_INLINE void plain_key(std::string_view text) {
    type_at_ = out_.position();
    out_.put_framed<1>(uint8_t{0}, text);
  }

  DOCPEEK_INLINE const Cause* text(std::string_view text) {
    return string(kString, text);
  }

  DOCPEEK_INLINE const Cause* constant(Kind kind) {
    ABSL_ASSERT(kind == Kind::kNull || is_bool(kind));
    if (kind == Kind::kNull) return payload(kNull, "");
    return fixed(kBool, static_cast<uint8_t>(kind == Kind::kTrue));
  }

  DOCPEEK_INLINE const Cause* number(const Node& value) {
    if (value.kind() == Kind::kFloat64) return payload(kDouble, value.bytes());
    if (is_float(value.kind())) {
      if (double quick = 0; read_short_float(value, quick)) {
        return fixed(kDouble, quick);
      }
      const std::optional<double> real = to_stored_double(value);
      return real ? fixed(kDouble, *real) : &kNoSuchDouble;
    }
    const Result<int64_t> integer = Getter<int64_t>::get(value);
    if (!integer) return &kPastInt64;
    if (prefers_int32(value.kind()) && std::in_range<int32_t>(*integer)) {
      return fixed(kInt32, static_cast<int32_t>(*integer));
    }
    return fixed(kInt64, *integer);
  }

  // Writes a scalar of a type that only BSON has, such as an ObjectId.
  const Cause* special(const Node& value) {
    const uint8_t type = type_for(value.kind());
    if (type == kCode || type == kSymbol) return string(type, value.bytes());
    if (type == kBinary) return binary(value.detail(), value.bytes());
    if (type == kRegex) return regex(value.bytes());
    return payload(type, value.bytes());
  }

  const Cause* filler(std::string_view name, std::string_view next_key,
                      Kind number);

  const Cause* copy(const Node& value) {
    const std::string_view bytes = Policy::raw(value)->payload;
    if (!levels_.empty() || value.tag() != kDocument) {
      return payload(value.tag(), bytes);
    }
    out_.put(bytes);
    return nullptr;
  }

  Error copy_children(const Cursor& first, const char* end, uint64_t count);

 private:
  static constexpr size_t kNoScope = SIZE_MAX;

  struct Level {
    size_t start;
    size_t code_start;
    uint32_t next_index;
    bool is_array;
  };

  DOCPEEK_INLINE void open(bool is_array, size_t code_start) {
    Level& level = levels_.push();
    level.start = out_.position();
    level.code_start = code_start;
    level.next_index = 0;
    level.is_array = is_array;
    out_.put_number(int32_t{0});
  }

  void set_size(size_t start) {
    out_.overwrite(start, static_cast<uint32_t>(out_.position() - start));
  }

  DOCPEEK_INLINE void put_type(uint8_t type) {
    if (levels_.top().is_array) {
      put_type_and_index(type);
    } else {
      out_.overwrite(type_at_, type);
    }
  }

  void put_type_and_index(uint8_t type) {
    RecordBuffer::Field head{{static_cast<char>(type)}};
    const char* const nul = std::to_chars(&head.bytes[1], &head.bytes.back(),
                                          levels_.top().next_index++)
                                .ptr;
    head.size = static_cast<uint8_t>(nul + 1 - head.bytes.data());
    out_.put(head);
  }

  // Writes a length as 32 bits, unchecked. A length that does not fit makes its
  // document too large as well, which end() reports.
  void put_length(size_t length) {
    out_.put_number(static_cast<uint32_t>(length));
  }

  DOCPEEK_INLINE void put_string(std::string_view text) {
    out_.put_framed<1>(static_cast<uint32_t>(text.size() + 1), text);
  }

  DOCPEEK_INLINE const Cause* payload(uint8_t type, std::string_view bytes) {
    if (levels_.empty()) return &kRootNotDocument;
    put_type(type);
    if (!bytes.empty()) out_.put(bytes);
    return nullptr;
  }

  template <class T>
  DOCPEEK_INLINE const Cause* fixed(uint8_t type, T number) {
    return payload(type, {to_bytes(number).data(), sizeof(T)});
  }

  DOCPEEK_INLINE const Cause* string(uint8_t type, std::string_view text) {
    const Cause* const cause = payload(type, "");
    put_string(text);
    return cause;
  }

  const Cause* binary(uint8_t subtype, std::string_view bytes);
  const Cause* regex(std::string_view bytes);

  RecordBuffer& out_;
  // The position of the type byte of the member whose key was written last.
  size_t type_at_ = 0;
  Stack<Level> levels_;
};

}  // namespace docpeek::internal::bson

#endif  // DOCPEEK_SRC_FORMATS_BSON_ENCODER_H_
