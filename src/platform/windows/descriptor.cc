// A lock on Windows belongs to the handle that took it, so closing another
// handle does no harm.

#ifdef _WIN32

#include "src/platform/descriptor.h"

#include <cerrno>
#include <string>

#include "src/platform/file.h"
#include "src/platform/windows/system.h"

namespace docpeek::internal {

Descriptor Descriptor::open(const std::string& path, Mode mode) {
  Descriptor opened;
  opened.number_ = open_shared(
      path, mode == Mode::kRead ? GENERIC_READ : GENERIC_READ | GENERIC_WRITE,
      OPEN_EXISTING);
  return opened;
}

Descriptor::~Descriptor() {
  const int reason = errno;
  if (is_open()) close_file(number_);
  errno = reason;
}

}  // namespace docpeek::internal

#endif  // _WIN32
