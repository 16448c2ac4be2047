// Everything that comes before the contents of a BEVE value.

#ifndef DOCPEEK_SRC_FORMATS_BEVE_HEAD_H_
#define DOCPEEK_SRC_FORMATS_BEVE_HEAD_H_

#include <cstdint>
#include <optional>

#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/base/reader.h"
#include "docpeek/internal/wire/kind.h"

namespace docpeek::internal::beve {

struct Head {
  uint8_t header = 0;
  Kind kind = Kind::kError;
  uint8_t detail = 0;  // As in Node.
  std::optional<uint64_t> count;
  std::optional<uint64_t> contents_size;
  std::optional<uint64_t> variant_index;
};

// Moves to the contents, which need not be there.
Fault read_head(Reader& in, Head& head);

}  // namespace docpeek::internal::beve

#endif  // DOCPEEK_SRC_FORMATS_BEVE_HEAD_H_
