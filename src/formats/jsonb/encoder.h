// Writes JSONB's framing, with the narrowest headers; see
// docpeek/internal/formats/jsonb/wire.h.

#ifndef DOCPEEK_SRC_FORMATS_JSONB_ENCODER_H_
#define DOCPEEK_SRC_FORMATS_JSONB_ENCODER_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>

#include "absl/base/macros.h"
#include "docpeek/internal/formats/jsonb/policy.h"
#include "docpeek/internal/value/getter.h"
#include "docpeek/limits.h"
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
  Reader in(text);
  for (uint8_t byte = 0; in.take_plain_ascii(), in.read(byte);) {
    if (byte < 0x7F) return true;
  }
  return false;
}

// The encoder for JSONB. The Encoder concept in src/write/encoder.h describes
// the calls that all formats share.
class Encoder {
 public:
  static constexpr Format kFormat = Format::kJsonb;

  Encoder(RecordBuffer& out, const WriteOptions& options)
      : out_(out), mode_(options.mode) {}

  void begin_record() { levels_.clear(); }
  size_t depth() const { return levels_.size(); }

  DOCPEEK_INLINE const Cause* begin(Kind container,
                                    Kind /*children*/ = Kind::kError) {
    Level& level = levels_.push();
    level.header = out_.put_placeholder();
    level.start = out_.widened_position();
    level.type = is_array(container) ? kArray : kObject;
    return nullptr;
  }

  DOCPEEK_INLINE const Cause* end() {
    const Level& level = levels_.top();
    out_.fill_placeholder(
        level.header,
        header_for(level.type, out_.widened_position() - level.start));
    levels_.pop();
    return nullptr;
  }

  const Cause* key(std::string_view name) { return text(name); }

  const Cause* text(std::string_view text) {
    return scalar(needs_escape(text) ? kTextRaw : kText, text);
  }

  DOCPEEK_INLINE const Cause* constant(Kind kind) {
    ABSL_ASSERT(kind == Kind::kNull || is_bool(kind));
    if (kind == Kind::kNull) return scalar(kNull, "");
    return scalar(kind == Kind::kTrue ? kTrue : kFalse, "");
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
      out_.put_framed(static_cast<uint8_t>(payload.size() << kSizeShift | type),
                      payload);
    } else if (payload.size() <= UINT8_MAX) {
      out_.put_framed(static_cast<uint16_t>(payload.size() << 8 |
                                            kOneSizeByte << kSizeShift | type),
                      payload);
    } else {
      out_.put(header_for(type, payload.size()));
      out_.put(payload);
    }
    return nullptr;
  }

 private:
  struct Level {
    size_t header;
    size_t start;
    uint8_t type;
  };

  const Cause* wrapper(std::string_view name, std::string_view word) {
    if (depth() == kMaxDepth) return &kTooDeep;
    begin(Kind::kObject);
    scalar(kText, name);
    scalar(kText, word);
    return end();
  }

  RecordBuffer& out_;
  JsonMode mode_;
  NumberText number_;
  Stack<Level> levels_;
};

}  // namespace docpeek::internal::jsonb

#endif  // DOCPEEK_SRC_FORMATS_JSONB_ENCODER_H_
