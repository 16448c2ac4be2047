// Prints a value as JSON, for the functions of to_json.h.

#ifndef DOCPEEK_SRC_JSON_PRINT_PRINT_H_
#define DOCPEEK_SRC_JSON_PRINT_PRINT_H_

#include "docpeek/error.h"
#include "docpeek/to_json.h"
#include "docpeek/view.h"
#include "src/core/value/item_stream.h"
#include "src/json/print/output_buffer.h"

namespace docpeek::internal {

// Writes `value` as JSON, and flushes if it is sound. `parts` is built from
// options.parts, or is null to print everything. If the sink fails this stops
// early and the result means nothing, so check out.status() first.
Error print_json(const AnyView& value, const ToJsonOptions& options,
                 Parts* parts, OutputBuffer& out);

// Writes the value that a new stream goes through, as print_json() does.
Error print_items(ItemStream& items, const ToJsonOptions& options,
                  OutputBuffer& out);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PRINT_PRINT_H_
