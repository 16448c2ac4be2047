// QuickParser and LineParser: parse everyday JSON text into JSONB in one pass,
// and check its Extended JSON wrappers on the way.
//
// They know no errors. They give up on whatever is bad or rare, and leave that
// to their plain twin, TextParser::parse() with check_wrappers(). What they do
// accept has the same bytes by either route, which fuzz/json_quick.cc tests.
//
// They accept strict JSON of at most 64 levels that has no lone surrogate, if
// each wrapper's key in it belongs to a well-formed wrapper of today's spelling
// below the top level. Code with a scope is left to the twin too.
//
// With a KeyFilter, a top-level object loses the members that it does not keep.
// They are checked like the others.

#ifndef DOCPEEK_SRC_JSON_PARSE_QUICK_PARSER_H_
#define DOCPEEK_SRC_JSON_PARSE_QUICK_PARSER_H_

#include <cstddef>
#include <memory>
#include <string_view>

#include "docpeek/internal/value/wrapper_reader.h"
#include "src/json/parse/key_filter.h"

namespace docpeek::internal {

// A JSON text as JSONB, with every wrapper as it is spelled.
struct ParsedText {
  std::string_view bytes;
  // Whether the text has a key of a wrapper, such as "$oid".
  bool has_wrappers = false;
  // Whether it has the key of a number's wrapper, such as "$numberInt".
  bool has_number_wrappers = false;
};

// Bytes that are not set, so that only those that are used take up memory.
class RawBuffer {
 public:
  // Returns room for `size` bytes, or null if there is no memory. It may lose
  // what was written.
  char* with_room_for(size_t size);

 private:
  std::unique_ptr<char[]> bytes_;  // NOLINT(*-c-arrays)
  size_t size_ = 0;
};

// Parses one text at a time, from a copy.
class QuickParser {
 public:
  // It gives up on a longer text, since it reserves four times the size.
  static constexpr size_t kMaxSize = size_t{64} << 20;

  // Sets `parsed` to JSONB that lasts until the next call, or gives up and
  // returns false. `kept` may be null.
  bool parse(std::string_view text, const KeyFilter* kept, ParsedText& parsed);

 private:
  RawBuffer text_;
  RawBuffer jsonb_;
  WrapperReader wrapper_reader_;
};

// Parses the lines of a text where they lie, and so learns where each value
// ends without a search of its own.
class LineParser {
 public:
  struct Value {
    size_t size = 0;  // Of its text; 0 after giving up.
    std::string_view jsonb;
  };

  // Turns to another text, and ends the life of all earlier results. The text
  // must not change, and `kept`, which may be null, must last.
  void start(std::string_view text, const KeyFilter* kept);

  // Parses the object that begins at `offset`, which is past the last one that
  // was accepted. It also gives up if the object goes on in the next line, or
  // if its line ends in the last few bytes of the text.
  Value parse_object_at(size_t offset);

 private:
  std::string_view text_;
  const KeyFilter* kept_ = nullptr;
  size_t lines_end_ = 0;  // Past the last line that can be parsed.
  RawBuffer buffer_;
  char* jsonb_ = nullptr;  // In `buffer_`.
  size_t used_ = 0;        // From `jsonb_` on.
  WrapperReader wrapper_reader_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_QUICK_PARSER_H_
