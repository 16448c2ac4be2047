// Questions about the names of files. A path is UTF-8 on Windows, and any bytes
// elsewhere.

#ifndef DOCPEEK_SRC_PLATFORM_PATHS_H_
#define DOCPEEK_SRC_PLATFORM_PATHS_H_

#include <string>
#include <string_view>
#include <vector>

namespace docpeek::internal {

// The path of the file `name` in the folder that holds `path`.
std::string path_beside(const std::string& path, std::string_view name);

// Returns where a chain of symbolic links ends, whether or not a file is there.
// It stops at a path that names_a_descriptor(). On Windows it follows only a
// link to a file that exists, and gives nothing for a path that is not UTF-8.
std::string follow_links(const std::string& path);

// Whether `path` names a descriptor that is open already, as /dev/fd/1 does.
bool names_a_descriptor(const std::string& path);

// The absolute path of a file with no links in it, and then the paths of the
// folders above it, short of the root. There are none if the file is missing.
std::vector<std::string> path_and_ancestors(const std::string& path);

bool is_empty_folder(const std::string& path);

// The folder for temporary files: TMPDIR, or else the system's own.
std::string temporary_folder();

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_PLATFORM_PATHS_H_
