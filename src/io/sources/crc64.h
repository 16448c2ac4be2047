// CRC-64/XZ, the checksum in mongodump's archives.

#ifndef DOCPEEK_SRC_IO_SOURCES_CRC64_H_
#define DOCPEEK_SRC_IO_SOURCES_CRC64_H_

#include <cstdint>
#include <string_view>

namespace docpeek::internal::io {

// The CRC of what `crc` was for, followed by `bytes`. That of nothing is 0.
uint64_t extend_crc64(uint64_t crc, std::string_view bytes);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_CRC64_H_
