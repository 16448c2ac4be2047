// Reads UTF-16 text as UTF-8.

#ifndef DOCPEEK_SRC_IO_BYTES_UTF16_H_
#define DOCPEEK_SRC_IO_BYTES_UTF16_H_

#include <memory>

#include "src/io/bytes/window.h"

namespace docpeek::internal::io {

// Returns a window on `text` converted to UTF-8. A lone surrogate becomes the
// byte 0xFF, so that it is later found as invalid UTF-8.
std::unique_ptr<Window> from_utf16(std::unique_ptr<Window> text,
                                   bool is_big_endian);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_BYTES_UTF16_H_
