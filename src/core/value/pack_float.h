// The reverse of unpack_float(). It is in binary_float.cc, beside that.

#ifndef DOCPEEK_SRC_CORE_VALUE_PACK_FLOAT_H_
#define DOCPEEK_SRC_CORE_VALUE_PACK_FLOAT_H_

#include <optional>

#include "absl/numeric/int128.h"
#include "docpeek/internal/value/binary_float.h"

namespace docpeek::internal {

// Returns the bits of `value` as a float of this kind, which must satisfy
// is_binary_float(), or nullopt where that would have to round.
std::optional<absl::uint128> pack_float(const BinaryFloat& value, Kind kind);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CORE_VALUE_PACK_FLOAT_H_
