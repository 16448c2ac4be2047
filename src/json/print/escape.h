// Writes text safely: decodes its escapes, checks its UTF-8, and escapes what
// the destination cannot take.

#ifndef DOCPEEK_SRC_JSON_PRINT_ESCAPE_H_
#define DOCPEEK_SRC_JSON_PRINT_ESCAPE_H_

#include <cstdint>
#include <string_view>

#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/value/text_scanner.h"
#include "docpeek/internal/wire/kind.h"
#include "docpeek/to_json.h"
#include "src/json/print/output_buffer.h"

namespace docpeek::internal {

// Whether each " is written once, or twice as in a quoted cell of CSV.
enum class Quotes : uint8_t { kSingle, kDoubled };

// Writes the text in `bytes` to `out`, with no quotes around it. `kind` is a
// string kind, and says which escapes the bytes may hold.
Fault write_text(std::string_view bytes, Kind kind, Escaping escaping,
                 InvalidUtf8 invalid_utf8, OutputBuffer& out,
                 const TextScanner& scanner = {},
                 Quotes quotes = Quotes::kSingle);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PRINT_ESCAPE_H_
