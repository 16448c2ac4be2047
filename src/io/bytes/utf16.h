// Reads UTF-16 text as UTF-8.

#ifndef DOCPEEK_SRC_IO_BYTES_UTF16_H_
#define DOCPEEK_SRC_IO_BYTES_UTF16_H_

#include <memory>

#include "src/io/bytes/window.h"

namespace docpeek::internal::io {

// What is not UTF-16 becomes bytes that are not UTF-8.
std::unique_ptr<Window> from_utf16(std::unique_ptr<Window> text,
                                   bool is_big_endian);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_BYTES_UTF16_H_
