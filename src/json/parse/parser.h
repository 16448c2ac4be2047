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
#include "src/json/parse/key_filter.h"
#include "src/json/parse/lexer.h"
#include "src/json/parse/quick_parser.h"

namespace docpeek::internal {

// Parses one JSON text at a time, and reuses its buffers. Text that simdjson
// refuses goes through rewrite(), which mends it or finds the error.
class TextParser {
 public:
  TextParser(bool lenient, InvalidUtf8 invalid_utf8,
             QueryTime now = std::nullopt);
  TextParser(const TextParser&) = delete;
  TextParser& operator=(const TextParser&) = delete;
  ~TextParser();

  // Parses `text` into JSONB, for bytes() to return. An error's offset is in
  // `text`.
  Error parse(std::string_view text);
  // Whether the last parse() has failed for lack of memory, in which case the
  // text may well be valid.
  bool has_run_out_of_memory() const { return has_run_out_of_memory_; }

  // Does what parse() and check_wrappers() do together, if the text is one that
  // a QuickParser accepts. Otherwise returns false; use those two then. If
  // `kept` is not null, an object loses the members that it does not keep, and
  // offset_in_text() must not be called.
  bool try_quickly(std::string_view text, const KeyFilter* kept);

  // The JSONB of the last text that parse() or try_quickly() has accepted.
  std::string_view bytes() const { return parsed_.bytes; }
  // Whether that text has a key of an Extended JSON wrapper, such as "$oid".
  bool has_wrappers() const { return parsed_.has_wrappers; }
  // Whether that text has the key of a number's wrapper, such as "$numberInt".
  bool has_number_wrappers() const { return parsed_.has_number_wrappers; }
  // Maps an offset in bytes() back to `text`: returns where the key or value
  // that holds that byte begins.
  size_t offset_in_text(std::string_view text, size_t offset) const;

 private:
  struct State;

  bool read_jsonb(std::string_view text);

  ParsedText parsed_;
  QuickParser quick_;
  bool has_run_out_of_memory_ = false;
  bool lenient_;
  InvalidUtf8 invalid_utf8_;
  QueryTime now_;
  std::unique_ptr<State> state_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_PARSER_H_
