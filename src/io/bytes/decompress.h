// Decompresses gzip and zstd as they are read.

#ifndef DOCPEEK_SRC_IO_BYTES_DECOMPRESS_H_
#define DOCPEEK_SRC_IO_BYTES_DECOMPRESS_H_

#include <cstdint>
#include <memory>
#include <string_view>

#include "src/io/bytes/window.h"

namespace docpeek::internal::io {

// kQuickest is ISA-L where it is installed, and otherwise zlib.
enum class Inflater : uint8_t { kQuickest, kZlib };

// Tapes and some uploads pad the last member with zeros, which gzip allows and
// mongorestore does not.
enum class Padding : uint8_t { kAllowed, kRefused };

// Returns a window on the decompressed bytes of one or more gzip members. Input
// that is cut short or damaged gives all that can be had, and then the error.
std::unique_ptr<Window> gunzip(std::unique_ptr<Window> compressed,
                               Inflater inflater = Inflater::kQuickest,
                               Padding padding = Padding::kAllowed);
// Returns a window on the decompressed bytes of one or more zstd frames. Input
// that is cut short or damaged gives all that can be had, and then the error.
std::unique_ptr<Window> unzstd(std::unique_ptr<Window> compressed);

// Whether the start of these bytes decompresses as gzip with no error.
bool inflates(std::string_view bytes);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_BYTES_DECOMPRESS_H_
