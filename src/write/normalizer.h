// Makes what is read from a document fit to be written.

#ifndef DOCPEEK_SRC_WRITE_NORMALIZER_H_
#define DOCPEEK_SRC_WRITE_NORMALIZER_H_

#include <string>
#include <string_view>

#include "docpeek/internal/value/check.h"
#include "docpeek/internal/value/text.h"
#include "docpeek/internal/wire/node.h"
#include "docpeek/json_mode.h"

namespace docpeek::internal {

// Checks strings and other scalars before they are encoded, decodes escapes,
// and replaces invalid UTF-8 if asked to. What a method puts in its argument
// may point into the Normalizer, and lasts until the next call.
class Normalizer {
 public:
  explicit Normalizer(InvalidUtf8 invalid_utf8) : invalid_utf8_(invalid_utf8) {}

  // Sets `text` to a string or a key as decoded UTF-8. `is_sound` says that the
  // node is known to be valid, so that literal text needs no check.
  DOCPEEK_INLINE Fault text(const Node& node, bool is_sound,
                            std::string_view& text,
                            const TextScanner& scanner = {}) {
    text = node.bytes();
    if (is_literal_text(node.kind()) &&
        (is_sound || !check_text(text, node.kind(), scanner))) {
      return {};
    }
    return decode(node, text);
  }

  // Checks a scalar that is not a string. With InvalidUtf8::kReplace, it sets
  // `value` to a mended copy if text inside it is not UTF-8.
  Fault scalar(Node& value);

 private:
  Fault decode(Node node, std::string_view& text);

  InvalidUtf8 invalid_utf8_;
  std::string text_;
  std::string bytes_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_WRITE_NORMALIZER_H_
