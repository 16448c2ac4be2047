// Writes JSONB's framing, with the narrowest headers; see
// docpeek/internal/formats/jsonb/wire.h.

#ifndef DOCPEEK_SRC_FORMATS_JSONB_ENCODER_H_
#define DOCPEEK_SRC_FORMATS_JSONB_ENCODER_H_

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/internal/formats/jsonb/policy.h"
#include "docpeek/internal/value/getter.h"
#include "docpeek/internal/value/text_scanner.h"
#include "docpeek/limits.h"
#include "src/json/extended/digits.h"
#include "src/json/extended/number_text.h"
#include "src/write/encoder.h"

namespace docpeek::internal::jsonb {

inline constexpr Cause kNumbersAreText{
    ErrorCode::kWrongType,
    "JSONB stores numbers as text, which cannot be aligned or atomic"};

// Returns a header with 2^log2_bytes size bytes, which must hold `size`.
DOCPEEK_INLINE RecordBuffer::Field wide_header(uint8_t type, uint64_t size,
                                               unsigned log2_bytes) {
  RecordBuffer::Field header{
      {static_cast<char>((kOneSizeByte + log2_bytes) << kSizeShift | type)},
      static_cast<uint8_t>(1 + (1U << log2_bytes))};
  for (size_t i = header.size - 1U; i > 0; --i, size >>= 8) {
    header.bytes[i] = static_cast<char>(size);
  }
  return header;
}

// Returns the narrowest header.
DOCPEEK_INLINE RecordBuffer::Field header_for(uint8_t type, uint64_t size) {
  ABSL_ASSERT(type <= kObject);
  if (size < kOneSizeByte) {
    return {{static_cast<char>(size << kSizeShift | type)}, 1};
  }
  if (size <= UINT8_MAX) {
    return {{static_cast<char>(kOneSizeByte << kSizeShift | type),
             static_cast<char>(size)},
            2};
  }
  unsigned log2_bytes = 1;
  while (log2_bytes < 3 && size >> (8U << log2_bytes) != 0) ++log2_bytes;
  return wide_header(type, size, log2_bytes);
}

// Whether JSON would escape a character of `text`, so that it is no kText.
inline bool needs_escape(std::string_view text) {
  const auto is_escaped = [](char c) {
    return is_special_in_json(c) && static_cast<uint8_t>(c) < 0x7F;
  };
  for (; text.size() >= kBlockSize; text.remove_prefix(kBlockSize)) {
    if ((simd::special_bits(text.data()) & ~simd::high_bits(text.data())) !=
            0 &&
        std::ranges::any_of(text.substr(0, kBlockSize), is_escaped)) {
      return true;
    }
  }
  return std::ranges::any_of(text, is_escaped);
}

// The encoder for JSONB. The Encoder concept in src/write/encoder.h describes
// the calls that all formats share.
class Encoder {
 public:
  static constexpr Format kFormat = Format::kJsonb;

  Encoder(RecordBuffer& out, const WriteOptions& options)
      : out_(out), mode_(options.mode), placeholder_(out.can_grow() ? 2 : 1) {}

  void begin_record() { levels_.clear(); }
  size_t depth() const { return levels_.size(); }

  DOCPEEK_INLINE const Cause* begin(Kind container,
                                    Kind /*children*/ = Kind::kError) {
    Level& level = levels_.push();
    level.header = out_.put_placeholder(placeholder_);
    level.start = out_.widened_position();
    level.type = is_array(container) ? kArray : kObject;
    return nullptr;
  }

  DOCPEEK_INLINE const Cause* end() {
    const Level& level = levels_.top();
    const size_t size = out_.widened_position() - level.start;
    if (size < kOneSizeByte) {
      out_.overwrite(level.header, tiny_header(level.type, size));
      if (placeholder_ == 2) out_.erase(level.header + 1);
    } else if (size <= UINT8_MAX && placeholder_ == 2) {
      out_.overwrite(level.header, short_header(level.type, size));
    } else {
      widen_header(level, size);
    }
    levels_.pop();
    return nullptr;
  }

  const Cause* key(std::string_view name) { return text(name); }

  const Cause* text(std::string_view text) {
    return scalar(needs_escape(text) ? kTextRaw : kText, text);
  }

  DOCPEEK_INLINE const Cause* constant(Kind kind) {
    ABSL_ASSERT(kind == Kind::kNull || is_bool(kind));
    const uint8_t truth = kind == Kind::kTrue ? kTrue : kFalse;
    out_.put_byte(kind == Kind::kNull ? kNull : truth);
    return nullptr;
  }

  const Cause* number(const Node& value) {
    if (const Fault fault = number_.spell(value)) return fault.cause;
    const std::string_view digits = number_.text();
    if (is_integer(value.kind())) {
      const bool would_shrink =
          !prefers_int32(value.kind()) && Getter<int32_t>::get(value).ok();
      if (would_shrink && mode_ == JsonMode::kCanonical) {
        return wrapper("$numberLong", digits);
      }
      return scalar(kInt, digits);
    }
    if (digits == "NaN") {
      return mode_ == JsonMode::kPlain ? scalar(kNull, "")
                                       : wrapper("$numberDouble", digits);
    }
    if (!number_.is_finite()) {
      return scalar(kFloat, digits[0] == '-' ? "-9e999" : "9e999");
    }
    if (digits.find_first_of(".eE") != std::string_view::npos) {
      return scalar(kFloat, digits);
    }
    return scalar(kFloat, std::string(digits) + ".0");
  }

  static const Cause* filler(std::string_view /*name*/,
                             std::string_view /*next_key*/, Kind /*number*/) {
    return &kNumbersAreText;
  }

  const Cause* copy(const Node& value) {
    out_.put(std::string_view(value.start(), value.end));
    return nullptr;
  }

  Error copy_children(const Cursor& first, const char* end,
                      uint64_t /*count*/) {
    out_.put(std::string_view(first.in.pos(), end));
    return {};
  }

  // Writes a header of this type, and then `payload` unchecked. The caller must
  // see to it that the payload is valid for the type.
  DOCPEEK_INLINE const Cause* scalar(uint8_t type, std::string_view payload) {
    if (payload.size() < kOneSizeByte) {
      out_.put_framed(tiny_header(type, payload.size()), payload);
    } else if (payload.size() <= UINT8_MAX) {
      out_.put_framed(short_header(type, payload.size()), payload);
    } else {
      out_.put(header_for(type, payload.size()));
      out_.put(payload);
    }
    return nullptr;
  }

  // The calls of a QuickEncoder.

  DOCPEEK_INLINE bool try_key(std::string_view name,
                              const TextScanner& scanner) {
    return try_text(name, scanner);
  }

  DOCPEEK_INLINE bool try_text(std::string_view text,
                               const TextScanner& scanner) {
    if (text.size() > UINT8_MAX) return false;
    char* const out = write_header(out_.room_for(2 + text.size() + kBlockSize),
                                   kText, text.size());
    if (scanner.copy_ordinary_prefix(text, out) != text.size()) return false;
    out_.advance_to(out + text.size());
    return true;
  }

  DOCPEEK_INLINE bool try_number(const Node& value) {
    char* const out = out_.room_for(2 + kRoomForDigits);
    char* const digits = out + 1;
    const char* end = nullptr;
    if (value.kind() == Kind::kInt32) {
      end = write_integer(digits, value.load<int32_t>());
    } else if (value.kind() == Kind::kFloat64) {
      end = write_short_double(digits, value.load<double>());
    } else if (value.kind() == Kind::kInt64 && mode_ != JsonMode::kCanonical) {
      end = write_integer(digits, value.load<int64_t>());
    }
    if (end == nullptr) return false;
    const auto size = static_cast<size_t>(end - digits);
    const uint8_t type = value.kind() == Kind::kFloat64 ? kFloat : kInt;
    if (size < kOneSizeByte) {
      store(out, tiny_header(type, size));
      out_.advance_to(end);
    } else {
      std::memmove(digits + 1, digits, kRoomForDigits);
      store(out, short_header(type, size));
      out_.advance_to(end + 1);
    }
    return true;
  }

  template <class Write>
  DOCPEEK_INLINE void wrapped_word(std::string_view name, const Write& write) {
    char* const object = out_.room_for(5 + name.size() + kRoomForDigits);
    char* const key = write_header(object + 2, kText, name.size());
    copy_bytes(key, name);
    char* const word = key + name.size() + 2;
    char* const end = write(word);
    ABSL_ASSERT(name.size() < kOneSizeByte && end >= word + kOneSizeByte);
    store(word - 2, short_header(kText, static_cast<size_t>(end - word)));
    store(object, short_header(kObject, static_cast<size_t>(end - object) - 2));
    out_.advance_to(end);
  }

 private:
  struct Level {
    size_t header;
    size_t start;
    uint8_t type;
  };

  // The headers of one byte and of two, as little-endian numbers.
  static uint8_t tiny_header(uint8_t type, size_t size) {
    return static_cast<uint8_t>(size << kSizeShift | type);
  }
  static uint16_t short_header(uint8_t type, size_t size) {
    return static_cast<uint16_t>(size << 8 | kOneSizeByte << kSizeShift | type);
  }

  // Writes the header for a size below 256, in two bytes of room, and returns
  // its end.
  DOCPEEK_INLINE static char* write_header(char* out, uint8_t type,
                                           size_t size) {
    const size_t code = std::min<size_t>(size, kOneSizeByte);
    store(out, static_cast<uint16_t>(size << 8 | code << kSizeShift | type));
    return out + 1 + static_cast<size_t>(size >= kOneSizeByte);
  }

  DOCPEEK_OUTLINE void widen_header(const Level& level, size_t size) {
    out_.widen(level.header, placeholder_, header_for(level.type, size));
  }

  const Cause* wrapper(std::string_view name, std::string_view word) {
    if (depth() == kMaxDepth) return &kTooDeep;
    begin(Kind::kObject);
    scalar(kText, name);
    scalar(kText, word);
    return end();
  }

  RecordBuffer& out_;
  JsonMode mode_;
  // The bytes left for a container's header. Most need two, but a span may have
  // room only for the one that is needed.
  uint8_t placeholder_;
  NumberText number_;
  Stack<Level> levels_;
};

}  // namespace docpeek::internal::jsonb

#endif  // DOCPEEK_SRC_FORMATS_JSONB_ENCODER_H_
