// Reads the head of a BEVE value: the header byte, and any size, inner header
// or padding that comes before the contents.

#ifndef DOCPEEK_SRC_FORMATS_BEVE_HEAD_H_
#define DOCPEEK_SRC_FORMATS_BEVE_HEAD_H_

#include <cstdint>
#include <optional>

#include "docpeek/internal/base/fault.h"
#include "docpeek/internal/base/reader.h"
#include "docpeek/internal/wire/kind.h"

namespace docpeek::internal::beve {

// What the head of a value states. An optional field is empty if the head does
// not determine it.
struct Head {
  uint8_t header = 0;
  Kind kind = Kind::kError;
  uint8_t detail = 0;  // What Node::detail() gives for the value.
  std::optional<uint64_t> count;
  std::optional<uint64_t> contents_size;
  std::optional<uint64_t> variant_index;
};

// Reads a value's head into `head`, and moves `in` to the contents. It does not
// check that the contents are in the buffer.
Fault read_head(Reader& in, Head& head);

}  // namespace docpeek::internal::beve

#endif  // DOCPEEK_SRC_FORMATS_BEVE_HEAD_H_
