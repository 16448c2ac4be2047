// QuickParser: parses everyday JSON text into JSONB in one pass, and checks its
// Extended JSON wrappers on the way.
//
// It knows no errors. It gives up on whatever is bad or rare, and leaves that
// to its plain twin, TextParser::parse() with check_wrappers(). What it does
// accept has the same bytes by either route, which fuzz/json_quick.cc tests.

#ifndef DOCPEEK_SRC_JSON_PARSE_QUICK_PARSER_H_
#define DOCPEEK_SRC_JSON_PARSE_QUICK_PARSER_H_

#include <cstddef>
#include <string_view>
#include <vector>

#include "docpeek/internal/value/wrapper_reader.h"
#include "src/json/parse/key_set.h"

namespace docpeek::internal {

// A JSON text as JSONB, with every wrapper as it is spelled.
struct ParsedText {
  std::string_view bytes;
  // Whether the text has a key of a wrapper, such as "$oid".
  bool has_wrappers = false;
  // Whether it has the key of a number's wrapper, such as "$numberInt".
  bool has_number_wrappers = false;
};

class QuickParser {
 public:
  // It gives up on a longer text, since its buffers take four times the size.
  static constexpr size_t kMaxSize = size_t{1} << 20;
  // It gives up on deeper text, since it recurses, and may move a byte once for
  // each container around it.
  static constexpr size_t kMaxLevels = 64;

  // Sets `parsed` to JSONB that lasts until the next call, or gives up and
  // returns false. It accepts only strict JSON with no lone surrogate, in which
  // each wrapper's key is in a well-formed wrapper of today's spelling, below
  // the top level. Code with a scope is left to the twin too.
  //
  // If `kept` is not null and the text is an object, its members with other
  // keys are checked and left out.
  bool parse(std::string_view text, const KeySet* kept, ParsedText& parsed);

 private:
  class Pass;

  std::vector<char> text_;
  std::vector<char> jsonb_;
  WrapperReader wrapper_reader_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_QUICK_PARSER_H_
