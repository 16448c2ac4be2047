// An oracle for JSON's grammar. The parsers at hand refuse some of it: integers
// past 64 bits, 1e400, lone surrogates, or more than 1000 levels.

#ifndef DOCPEEK_FUZZ_JSON_SYNTAX_H_
#define DOCPEEK_FUZZ_JSON_SYNTAX_H_

#include <string_view>

namespace docpeek::fuzz {

// Whether `text` is one value of RFC 8259, in UTF-8.
bool is_json(std::string_view text);

}  // namespace docpeek::fuzz

#endif  // DOCPEEK_FUZZ_JSON_SYNTAX_H_
