// CRC-64/XZ, the checksum in mongodump's archives and in stored indexes.

#ifndef DOCPEEK_SRC_CORE_CRC64_H_
#define DOCPEEK_SRC_CORE_CRC64_H_

#include <cstdint>
#include <string_view>

namespace docpeek::internal {

// Given the CRC of some data, returns the CRC of that data followed by `bytes`.
// Start with 0, the CRC of no data.
uint64_t extend_crc64(uint64_t crc, std::string_view bytes);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_CRC64_H_
