// JsonbOutput: what Tokens writes JSON to.

#ifndef DOCPEEK_SRC_JSON_PARSE_JSONB_OUTPUT_H_
#define DOCPEEK_SRC_JSON_PARSE_JSONB_OUTPUT_H_

#include <string>
#include <string_view>

#include "docpeek/internal/value/text.h"
#include "docpeek/internal/value/wrapper_reader.h"
#include "src/formats/jsonb/encoder.h"

namespace docpeek::internal {

// Writes any JSON as JSONB, as it is, one record at a time, and notes whether
// it has the keys of Extended JSON wrappers. Each call returns false to give
// up. Strings and keys come without their quotes, and with their escapes not
// yet decoded.
class JsonbOutput {
 public:
  bool has_wrappers = false;
  bool has_number_wrappers = false;

  void start() {
    bytes_.clear();
    buffer_.begin_record();
    encoder_.begin_record();
    has_wrappers = has_number_wrappers = false;
  }
  bool finish() { return buffer_.finish_record().ok(); }
  std::string_view bytes() const { return bytes_; }

  DOCPEEK_INLINE bool begin(bool is_array) {
    return encoder_.begin(is_array ? Kind::kArray : Kind::kObject,
                          Kind::kError) == nullptr;
  }
  DOCPEEK_INLINE bool end() { return encoder_.end() == nullptr; }
  DOCPEEK_INLINE bool constant(Kind kind) {
    return encoder_.constant(kind) == nullptr;
  }

  DOCPEEK_INLINE bool key(std::string_view text, bool has_escapes) {
    if (!write(text, has_escapes)) return false;
    if (text.starts_with('$') && WrapperReader::is_first_key(text))
        [[unlikely]] {
      has_wrappers = true;
      has_number_wrappers = has_number_wrappers || text.starts_with("$number");
    }
    return true;
  }

  DOCPEEK_INLINE bool string(std::string_view text, bool has_escapes) {
    return write(text, has_escapes);
  }

  DOCPEEK_INLINE bool number(std::string_view digits, Kind kind) {
    return encoder_.scalar(
               kind == Kind::kIntegerText ? jsonb::kInt : jsonb::kFloat,
               digits) == nullptr;
  }

 private:
  // Writes a string or a key, and sets `text` to its decoded form.
  DOCPEEK_INLINE bool write(std::string_view& text, bool has_escapes) {
    if (ABSL_PREDICT_TRUE(!has_escapes)) {
      return encoder_.scalar(jsonb::kText, text) == nullptr;
    }
    const Result<std::string_view> decoded = write_escaped(text);
    text = decoded.value_or("");
    return decoded || decoded.error().code == ErrorCode::kInvalidUtf8;
  }

  DOCPEEK_OUTLINE Result<std::string_view> write_escaped(
      std::string_view text) {
    const Result<std::string_view> decoded =
        decode_text(Node::of(Kind::kJsonText, text), scratch_);
    // Text with a lone surrogate keeps its escapes.
    decoded ? encoder_.text(*decoded) : encoder_.scalar(jsonb::kTextJ, text);
    return decoded;
  }

  std::string bytes_;
  RecordBuffer buffer_{bytes_, 0};
  jsonb::Encoder encoder_{buffer_, {}};
  std::string scratch_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_JSONB_OUTPUT_H_
