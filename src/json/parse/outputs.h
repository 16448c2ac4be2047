// The two outputs that Tokens writes JSON to: JSONB, and a quick route to BSON.
// A "wrapper" is an Extended JSON object such as {"$oid": "..."}.

#ifndef DOCPEEK_SRC_JSON_PARSE_OUTPUTS_H_
#define DOCPEEK_SRC_JSON_PARSE_OUTPUTS_H_

#include <cstddef>
#include <string>
#include <string_view>

#include "docpeek/internal/value/text.h"
#include "docpeek/internal/value/wrapper_reader.h"
#include "docpeek/view.h"
#include "src/formats/bson/encoder.h"
#include "src/formats/jsonb/encoder.h"
#include "src/json/parse/tokens.h"

namespace docpeek::internal {

// The base of both outputs. It encodes one record at a time with `E`, into a
// string of its own.
template <class E>
class EncodingOutput {
 public:
  void start() {
    bytes_.clear();
    buffer_.begin_record();
    encoder_.begin_record();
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

 protected:
  E& encoder() { return encoder_; }
  Result<std::string_view> decode(std::string_view text) {
    return decode_text(Node::of(Kind::kJsonText, text), scratch_);
  }

 private:
  std::string bytes_;
  RecordBuffer buffer_{bytes_, 0};
  E encoder_{buffer_, {}};
  std::string scratch_;
};

// Writes any JSON as JSONB, as it is, and notes whether it has the keys of
// wrappers.
class JsonbOutput : public EncodingOutput<jsonb::Encoder> {
 public:
  bool has_wrappers = false;
  bool has_number_wrappers = false;

  void start() {
    EncodingOutput::start();
    has_wrappers = has_number_wrappers = false;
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
    return encoder().scalar(
               kind == Kind::kIntegerText ? jsonb::kInt : jsonb::kFloat,
               digits) == nullptr;
  }

 private:
  // Writes a string or a key, and sets `text` to its decoded form.
  DOCPEEK_INLINE bool write(std::string_view& text, bool has_escapes) {
    if (ABSL_PREDICT_TRUE(!has_escapes)) {
      return encoder().scalar(jsonb::kText, text) == nullptr;
    }
    const Result<std::string_view> decoded = write_escaped(text);
    text = decoded.value_or("");
    return decoded || decoded.error().code == ErrorCode::kInvalidUtf8;
  }

  DOCPEEK_OUTLINE Result<std::string_view> write_escaped(
      std::string_view text) {
    const Result<std::string_view> decoded = decode(text);
    // Text with a lone surrogate keeps its escapes.
    decoded ? encoder().text(*decoded) : encoder().scalar(jsonb::kTextJ, text);
    return decoded;
  }
};

// Writes JSON straight to BSON, with the same result as transcoding
// JsonbOutput's bytes. It gives up on any error and on rare cases, and the
// caller then takes the route through JSONB.
class BsonOutput : public EncodingOutput<bson::Encoder> {
 public:
  DOCPEEK_INLINE bool key(std::string_view text, bool has_escapes) {
    if (ABSL_PREDICT_FALSE(has_escapes)) {
      return false;  // An escape in a key may hide a $ or a NUL.
    }
    if (text.starts_with('$') && !is_plain_ &&
        WrapperReader::is_reserved_key(text)) [[unlikely]] {
      return false;  // Only the top level may have such a key.
    }
    encoder().plain_key(text);
    return true;
  }

  DOCPEEK_INLINE bool string(std::string_view text, bool has_escapes) {
    if (ABSL_PREDICT_FALSE(has_escapes)) {
      const Result<std::string_view> decoded = decode(text);
      if (!decoded) return false;
      text = *decoded;
    }
    return encoder().text(text) == nullptr;
  }

  DOCPEEK_INLINE bool number(std::string_view digits, Kind kind) {
    return encoder().number(Node::of(kind, digits)) == nullptr;
  }

  bool is_diverted(std::string_view first_key) const {
    return !is_plain_ && WrapperReader::is_first_key(first_key);
  }

  // NOLINTNEXTLINE(misc-no-recursion): the other output diverts nothing.
  DOCPEEK_OUTLINE bool divert(Tokens& tokens, size_t outer) {
    wrapper_.start();
    if (!wrapper_.begin(/*is_array=*/false) ||
        !tokens.read_children(wrapper_, outer) || !wrapper_.finish()) {
      return false;
    }
    const Node value =
        wrapper_reader_.parse(NodeAccess::node(JsonbView(wrapper_.bytes())));
    if (is_integer(value.kind()) || is_float(value.kind())) {
      return encoder().number(value) == nullptr;
    }
    return value.ok() && !is_container(value.kind()) &&
           value.kind() != Kind::kCodeWithScope &&
           encoder().special(value) == nullptr;
  }

  void set_lenient(bool lenient) { wrapper_reader_.set_lenient(lenient); }
  // Makes every object an object, whatever its keys.
  void set_plain(bool plain) { is_plain_ = plain; }

 private:
  bool is_plain_ = false;
  JsonbOutput wrapper_;
  WrapperReader wrapper_reader_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_OUTPUTS_H_
