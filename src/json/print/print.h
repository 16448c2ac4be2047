// write_json() with the extras that the command needs.

#ifndef DOCPEEK_SRC_JSON_PRINT_PRINT_H_
#define DOCPEEK_SRC_JSON_PRINT_PRINT_H_

#include "docpeek/error.h"
#include "docpeek/to_json.h"
#include "docpeek/view.h"
#include "src/json/print/escape.h"
#include "src/json/print/output_buffer.h"

namespace docpeek::internal {

class Parts;

// Writes `value`, or its `parts`, and flushes if it is sound. `outermost`
// applies if its JSON is one string. If the sink fails this stops early, and
// the result means nothing.
Error print_json(const AnyView& value, ToJsonOptions options,
                 Escaping outermost, OutputBuffer& out, Parts* parts = nullptr);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PRINT_PRINT_H_
