// Writes to a file descriptor until all is written.

#ifndef DOCPEEK_SRC_WRITE_WRITE_ALL_H_
#define DOCPEEK_SRC_WRITE_WRITE_ALL_H_

#include <string_view>

#include "absl/status/status.h"

namespace docpeek::internal {

// Returns the error "cannot write to NAME", with the reason that errno gives.
absl::Status cannot_write(std::string_view name);

// Writes all of `bytes`, waiting if the descriptor would block. A closed pipe
// gives Stop::kReaderGone, and any other error gives cannot_write(name).
absl::Status write_all(int descriptor, std::string_view bytes,
                       std::string_view name);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_WRITE_WRITE_ALL_H_
