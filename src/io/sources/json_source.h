// What a Source of JSON text can be asked, and no other.

#ifndef DOCPEEK_SRC_IO_SOURCES_JSON_SOURCE_H_
#define DOCPEEK_SRC_IO_SOURCES_JSON_SOURCE_H_

#include <string>
#include <vector>

#include "src/io/sources/source.h"

namespace docpeek::internal::io {

// Before the first batch: does what InputAccess::read_only_keys() says, for a
// source of which is_json_text() holds.
void read_only_keys_of_json(Source& source,
                            const std::vector<std::string>& keys);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_JSON_SOURCE_H_
