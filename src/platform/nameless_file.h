// The two steps of a TemporaryFile that differ from system to system.

#ifndef DOCPEEK_SRC_PLATFORM_NAMELESS_FILE_H_
#define DOCPEEK_SRC_PLATFORM_NAMELESS_FILE_H_

#include <cstdint>
#include <string>

namespace docpeek::internal {

// Creates a file with no name in the folder of `prefix`, which goes away when
// it is closed. Returns its descriptor, or -1 if that cannot be done here, or
// if the file `may_get_name` and could never be given one.
int create_nameless_file(const std::string& prefix, bool may_get_name,
                         uint32_t mode);

// Gives that file a name. It fails with EEXIST if the name is taken.
bool give_name(int descriptor, const std::string& path);

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_PLATFORM_NAMELESS_FILE_H_
