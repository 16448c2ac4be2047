// ByteBlock: 16 bytes that are compared at once, in the compilers' own vectors,
// which every CPU has or is given in plain code.
//
//   const ByteBlock bytes = byte_block_at(text);
//   const unsigned signs = bits_of((bytes == '+') | (bytes == '-'));

#ifndef DOCPEEK_SRC_JSON_PARSE_BYTE_BLOCK_H_
#define DOCPEEK_SRC_JSON_PARSE_BYTE_BLOCK_H_

#include <cstdint>
#include <cstring>

#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/simd.h"

namespace docpeek::internal {

using ByteBlock [[gnu::vector_size(kBlockSize)]] = uint8_t;

// The caller guarantees that the whole block is readable.
DOCPEEK_INLINE ByteBlock byte_block_at(const char* bytes) {
  ByteBlock block;
  std::memcpy(&block, bytes, kBlockSize);
  return block;
}

// Returns a bit for each byte of which a comparison holds, with the first byte
// in the lowest bit.
template <class Comparison>
DOCPEEK_INLINE unsigned bits_of(const Comparison& holds) {
  static_assert(sizeof(holds) == kBlockSize);
  return simd::high_bits(reinterpret_cast<const char*>(&holds));
}

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PARSE_BYTE_BLOCK_H_
