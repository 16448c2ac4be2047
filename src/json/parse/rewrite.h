// The slow pass over JSON text that the fast one has refused: it says where the
// text is wrong, or respells lenient text as strict Extended JSON. Lenient text
// has the tokens of lexer.h and the values of shell_values.h.

#ifndef DOCPEEK_SRC_JSON_PARSE_REWRITE_H_
#define DOCPEEK_SRC_JSON_PARSE_REWRITE_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "docpeek/error.h"
#include "docpeek/internal/base/fault.h"
#include "docpeek/json_mode.h"
#include "src/json/parse/lexer.h"

namespace docpeek::internal {

// clang-format off
inline constexpr Cause kAfterElement = malformed("expected ',' or ']'");
inline constexpr Cause kLastComma = malformed("a trailing comma needs the lenient option", OptionId::kLenient);
// clang-format on

struct Rewritten {
  std::string text;
  Error error;
};

// Returns `text` as strict JSON, or its first error. To find where the nth key
// or value of the result lies in `text`, pass n, counting from 1, as `stop_at`:
// that token then gives an error with its offset.
Rewritten rewrite(std::string_view text, bool lenient, InvalidUtf8 invalid_utf8,
                  size_t stop_at = SIZE_MAX, QueryTime now = std::nullopt);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_REWRITE_H_
