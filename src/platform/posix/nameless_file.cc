#ifndef _WIN32

#include "src/platform/nameless_file.h"

#include <fcntl.h>
#include <sys/types.h>
#include <unistd.h>

#include <cstdint>
#include <string>

#include "absl/strings/str_cat.h"
#include "src/platform/paths.h"

namespace docpeek::internal {
namespace {

// The path through which linkat() can give a nameless file a name.
std::string link_to(int descriptor) {
  return absl::StrCat("/proc/self/fd/", descriptor);
}

}  // namespace

int create_nameless_file([[maybe_unused]] const std::string& prefix,
                         [[maybe_unused]] bool may_get_name,
                         [[maybe_unused]] uint32_t mode) {
#ifdef O_TMPFILE
  const int descriptor =
      open(path_beside(prefix, ".").c_str(),
           O_TMPFILE | O_RDWR | O_CLOEXEC | (may_get_name ? 0 : O_EXCL), mode);
  // Without /proc, the file could never be given a name.
  if (descriptor < 0 || !may_get_name ||
      access(link_to(descriptor).c_str(), F_OK) == 0) {
    return descriptor;
  }
  close(descriptor);
#endif
  return -1;
}

bool give_name(int descriptor, const std::string& path) {
  return linkat(AT_FDCWD, link_to(descriptor).c_str(), AT_FDCWD, path.c_str(),
                AT_SYMLINK_FOLLOW) == 0;
}

}  // namespace docpeek::internal

#endif  // _WIN32
