// TextParser: parses JSON text into JSONB, which holds any JSON as it is. From
// there it is transcoded like any other document.

#ifndef DOCPEEK_SRC_JSON_PARSE_PARSER_H_
#define DOCPEEK_SRC_JSON_PARSE_PARSER_H_

#include <cstddef>
#include <memory>
#include <optional>
#include <string_view>

#include "docpeek/error.h"
#include "docpeek/json_mode.h"

namespace docpeek::internal {

class TextParser {
 public:
  TextParser(bool lenient, InvalidUtf8 invalid_utf8);
  TextParser(const TextParser&) = delete;
  TextParser& operator=(const TextParser&) = delete;
  ~TextParser();

  // An error's offset is in `text`.
  Error parse(std::string_view text);

  // Straight to BSON, where that is simple. The bytes last until the next call.
  std::optional<std::string_view> try_bson(std::string_view text);

  // Of the last text that was parsed.
  std::string_view bytes() const;
  bool has_wrappers() const;
  bool has_number_wrappers() const;
  // Where the key or value that holds a byte of the JSONB begins in the text.
  size_t offset_in_text(std::string_view text, size_t offset) const;

 private:
  struct State;

  bool lenient_;
  InvalidUtf8 invalid_utf8_;
  std::unique_ptr<State> state_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_PARSER_H_
