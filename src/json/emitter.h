// JSON's punctuation and indentation.

#ifndef DOCPEEK_SRC_JSON_EMITTER_H_
#define DOCPEEK_SRC_JSON_EMITTER_H_

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "docpeek/internal/fault.h"
#include "docpeek/internal/kind.h"
#include "docpeek/to_json.h"
#include "src/json/escape.h"
#include "src/json/output_buffer.h"

namespace docpeek::internal {

// Writes one value. The caller sees to it that the calls nest properly.
class JsonEmitter {
 public:
  // `outermost` applies if the whole value is a string.
  JsonEmitter(OutputBuffer& out, JsonOptions options, Escaping outermost)
      : out_(out), options_(options), outermost_(outermost) {}

  void begin_object() { begin('{'); }
  void end_object() { end('}'); }
  void begin_array() { begin('['); }
  void end_array() { end(']'); }

  // A number, true, false or null.
  void literal(std::string_view text) {
    separate();
    out_.put(text);
  }

  // A string that needs no escaping.
  void word(std::string_view text) {
    separate();
    const bool quoted = escaping() == Escaping::kJson;
    if (quoted) out_.put('"');
    out_.put(text);
    if (quoted) out_.put('"');
  }

  Fault text(std::string_view bytes, Kind kind = Kind::kText) {
    separate();
    return write_text(bytes, kind, escaping(), options_.invalid_utf8, out_);
  }

  // Makes a key of the string just written.
  void colon() {
    out_.put(':');
    if (options_.pretty) out_.put(' ');
    next_ = Next::kValue;
  }

  void name(std::string_view key) {
    word(key);
    colon();
  }

 private:
  enum class Next : uint8_t { kValue, kFirstChild, kSibling };

  Escaping escaping() const {
    return depth_ == 0 ? outermost_ : Escaping::kJson;
  }

  void begin(char bracket) {
    separate();
    out_.put(bracket);
    ++depth_;
    next_ = Next::kFirstChild;
  }

  void end(char bracket) {
    --depth_;
    if (options_.pretty && next_ == Next::kSibling) new_line();
    out_.put(bracket);
    next_ = Next::kSibling;
  }

  void separate() {
    if (next_ == Next::kSibling) out_.put(',');
    if (options_.pretty && next_ != Next::kValue) new_line();
    next_ = Next::kSibling;
  }

  void new_line() {
    out_.put('\n');
    for (size_t i = 0; i < depth_; ++i) out_.put("  ");
  }

  OutputBuffer& out_;
  JsonOptions options_;
  Escaping outermost_;
  Next next_ = Next::kValue;
  size_t depth_ = 0;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_EMITTER_H_
