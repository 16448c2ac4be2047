// JsonFormatter: writes JSON's tokens with their punctuation and indentation.

#ifndef DOCPEEK_SRC_JSON_PRINT_FORMATTER_H_
#define DOCPEEK_SRC_JSON_PRINT_FORMATTER_H_

#include <cstddef>
#include <cstring>
#include <string_view>
#include <utility>

#include "absl/base/macros.h"
#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/value/text_scanner.h"
#include "docpeek/internal/wire/kind.h"
#include "docpeek/to_json.h"
#include "src/json/print/escape.h"
#include "src/json/print/output_buffer.h"

namespace docpeek::internal {

// Writes one JSON value, token by token, and adds the commas, colons and
// indentation. The caller sees to it that the calls nest properly.
template <Quotes Q>
class JsonFormatter {
 public:
  JsonFormatter(OutputBuffer& out, const ToJsonOptions& options,
                TextScanner scanner)
      : out_(out),
        scanner_(scanner),
        is_pretty_(options.pretty),
        invalid_utf8_(options.invalid_utf8),
        escaping_(options.lone_string) {}

  // Prepares for another value, which must be a container.
  void restart(TextScanner scanner) {
    scanner_ = scanner;
    separator_ = kDone;
    depth_ = 0;
  }

  DOCPEEK_INLINE void begin_object() { begin('{'); }
  DOCPEEK_INLINE void end_object() { end('}'); }
  DOCPEEK_INLINE void begin_array() { begin('['); }
  DOCPEEK_INLINE void end_array() { end(']'); }

  // Writes a number, true, false or null.
  DOCPEEK_INLINE void literal(std::string_view text) {
    out_.advance_to(begin_token());
    out_.put(text);
    separator_ = ',';
  }

  // Lets `write(char*)` write a number, true, false or null in place, in up to
  // kLongestQuick bytes. `write` returns the end of the text, or null to
  // decline; then this returns false, and the caller writes the value another
  // way.
  template <class Write>
  DOCPEEK_INLINE bool try_literal(const Write& write) {
    char* const start = begin_token();
    char* const end = write(start);
    out_.advance_to(end != nullptr ? end : start);
    separator_ = end != nullptr ? ',' : kDone;
    return end != nullptr;
  }

  // Writes a string that needs no escaping.
  DOCPEEK_INLINE void word(std::string_view text) {
    if (escaping_ == Escaping::kJson && text.size() <= kLongestQuick)
        [[likely]] {
      short_word(text, ',');
      return;
    }
    out_.advance_to(begin_token());
    if (escaping_ == Escaping::kJson) out_.advance_to(quote(out_.reserve()));
    out_.put(text);
    if (escaping_ == Escaping::kJson) out_.advance_to(quote(out_.reserve()));
    separator_ = ',';
  }

  DOCPEEK_INLINE Fault text(std::string_view bytes, Kind kind = Kind::kText) {
    return string(bytes, kind, ',');
  }
  DOCPEEK_INLINE Fault key(std::string_view bytes, Kind kind) {
    return string(bytes, kind, ':');
  }

  // Writes a key that the library made, which is short and needs no escaping.
  DOCPEEK_INLINE void name(std::string_view key) { short_word(key, ':'); }

 private:
  static constexpr size_t kLongestQuick =
      OutputBuffer::kMaxReserved - 2 * kBlockSize;
  // Two values of `separator_` that are not printed: kFirst before a
  // container's first child, and kDone where no separator is due.
  static constexpr char kFirst = '\1';
  static constexpr char kDone = '\0';

  // Writes a quote, and returns its end.
  DOCPEEK_INLINE static char* quote(char* out) {
    constexpr size_t kSize = Q == Quotes::kDoubled ? 2 : 1;
    std::memset(out, '"', kSize);
    return out + kSize;
  }

  // Writes the separator and indentation before a token, and returns where the
  // token goes.
  DOCPEEK_INLINE char* begin_token() {
    if (is_pretty_) [[unlikely]] {
      lay_out();
    }
    char* const out = out_.reserve();
    const char separator = separator_;
    *out = separator;
    return out + (separator > kFirst ? 1 : 0);
  }

  DOCPEEK_INLINE void short_word(std::string_view text, char next_separator) {
    ABSL_ASSERT(text.size() <= kLongestQuick);
    char* const out = quote(begin_token());
    copy_bytes(out, text);
    out_.advance_to(quote(out + text.size()));
    separator_ = next_separator;
  }

  DOCPEEK_INLINE Fault string(std::string_view bytes, Kind kind,
                              char next_separator) {
    char* out = begin_token();
    size_t done = 0;
    if (escaping_ == Escaping::kJson) [[likely]] {
      out = quote(out);
      if (bytes.size() <= kLongestQuick) [[likely]] {
        done = scanner_.copy_ordinary_prefix(bytes, out);
      }
      if (done == bytes.size()) [[likely]] {
        out_.advance_to(quote(out + done));
        separator_ = next_separator;
        return {};
      }
    }
    out_.advance_to(out + done);
    separator_ = next_separator;
    return finish_string(bytes.substr(done), kind);
  }

  DOCPEEK_OUTLINE Fault finish_string(std::string_view rest, Kind kind) {
    const Fault fault =
        write_text(rest, kind, escaping_, invalid_utf8_, out_, scanner_, Q);
    if (escaping_ == Escaping::kJson) out_.advance_to(quote(out_.reserve()));
    return fault;
  }

  DOCPEEK_INLINE void begin(char bracket) {
    char* const out = begin_token();
    *out = bracket;
    out_.advance_to(out + 1);
    ++depth_;
    escaping_ = Escaping::kJson;
    separator_ = kFirst;
  }

  DOCPEEK_INLINE void end(char bracket) {
    ABSL_ASSERT(depth_ > 0);
    --depth_;
    if (is_pretty_ && separator_ != kFirst) [[unlikely]] {
      new_line();
    }
    out_.put(bracket);
    separator_ = ',';
  }

  DOCPEEK_OUTLINE void lay_out() {
    const char separator = std::exchange(separator_, kDone);
    if (separator > kFirst) out_.put(separator);
    if (separator == ':') out_.put(' ');
    if (separator == ',' || separator == kFirst) new_line();
  }

  DOCPEEK_OUTLINE void new_line() {
    out_.put('\n');
    for (size_t i = 0; i < depth_; ++i) out_.put("  ");
  }

  OutputBuffer& out_;
  TextScanner scanner_;
  bool is_pretty_;
  InvalidUtf8 invalid_utf8_;
  Escaping escaping_;
  char separator_ = kDone;
  size_t depth_ = 0;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PRINT_FORMATTER_H_
