#include "docpeek/internal/formats/jsonb/policy.h"

#include <cstddef>
#include <cstdint>
#include <limits>

#include "docpeek/internal/formats/jsonb/wire.h"

namespace docpeek::internal::jsonb {

Result<Header> Policy::peek(Cursor cursor) {
  const char* const start = cursor.in.pos();
  uint8_t type = 0;
  uint64_t size = 0;
  const bool has_header = read_header(cursor.in, type, size);
  if (type > kObject) return cursor.origin.error({&kReservedType, start});
  if (!has_header) return cursor.origin.error({&kCutShort, start});
  const auto header_size = static_cast<size_t>(cursor.in.pos() - start);
  if (size > std::numeric_limits<uint64_t>::max() - header_size) {
    return cursor.origin.error({&kImpossibleSize, start});
  }
  return Header{.tag = type,
                .type = type_of(kKinds[type]),
                .header_size = header_size,
                .byte_size = header_size + size};
}

}  // namespace docpeek::internal::jsonb
