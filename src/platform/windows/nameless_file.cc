// Every file on Windows has a name.

#ifdef _WIN32

#include "src/platform/nameless_file.h"

#include <cerrno>
#include <cstdint>
#include <string>

namespace docpeek::internal {

int create_nameless_file(const std::string& /*prefix*/, bool /*may_get_name*/,
                         uint32_t /*mode*/) {
  return -1;
}

bool give_name(int /*descriptor*/, const std::string& /*path*/) {
  errno = ENOTSUP;
  return false;
}

}  // namespace docpeek::internal

#endif  // _WIN32
