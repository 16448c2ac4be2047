#include "src/write/temporary_file.h"

#include <fcntl.h>
#include <sys/random.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>
#include <tuple>
#include <utility>

#include "absl/strings/str_cat.h"

namespace docpeek::internal {
namespace {

// The path through which linkat() can give a nameless file a name.
std::string link_to(int descriptor) {
  return absl::StrCat("/proc/self/fd/", descriptor);
}

// Calls `claim(path)` with one new path after another, for as long as it fails
// with EEXIST. Returns the path that it has taken, or nothing.
template <class Claim>
std::string claim_name(const std::string& prefix, const Claim& claim) {
  // The names are hard to guess, but need not be: a taken one is passed over.
  auto number = static_cast<uint64_t>(getpid()) << 32;
  std::ignore = getrandom(&number, sizeof(number), GRND_NONBLOCK);
  for (;; ++number) {
    std::string path = absl::StrCat(prefix, absl::Hex(number));
    if (claim(path.c_str())) return path;
    if (errno != EEXIST) return "";
  }
}

}  // namespace

std::string make_temporary_folder(const std::string& prefix) {
  return claim_name(prefix,
                    [](const char* path) { return mkdir(path, 0777) == 0; });
}

bool sync_folder_of(const std::string& file) {
  const std::filesystem::path folder =
      std::filesystem::path(file).replace_filename(".");
  const int descriptor =
      ::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return errno == EACCES;
  const int error = fsync(descriptor) == 0 ? 0 : errno;
  close(descriptor);
  errno = error;
  return error == 0 || error == EINVAL || error == ENOTSUP;
}

std::unique_ptr<TemporaryFile> TemporaryFile::create(std::string prefix,
                                                     Named named, mode_t mode) {
  std::unique_ptr<TemporaryFile> file(new TemporaryFile);
  file->prefix_ = std::move(prefix);
  if (named != Named::kAtOnce &&
      file->open_nameless(/*may_get_name=*/named == Named::kOnRename, mode)) {
    return file;
  }
  const auto open_new = [&](const char* path) {
    file->descriptor_ = open(path, O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, mode);
    return file->descriptor_ >= 0;
  };
  file->path_ = claim_name(file->prefix_, open_new);
  if (file->path_.empty()) return nullptr;
  if (named == Named::kNever) unlink(std::exchange(file->path_, {}).c_str());
  return file;
}

TemporaryFile::~TemporaryFile() {
  close();
  if (!path_.empty()) unlink(path_.c_str());
}

bool TemporaryFile::open_nameless([[maybe_unused]] bool may_get_name,
                                  [[maybe_unused]] mode_t mode) {
#ifdef O_TMPFILE
  const std::filesystem::path folder =
      std::filesystem::path(prefix_).replace_filename(".");
  descriptor_ =
      open(folder.c_str(),
           O_TMPFILE | O_RDWR | O_CLOEXEC | (may_get_name ? 0 : O_EXCL), mode);
  // Without /proc, the file could never be given a name.
  if (descriptor_ >= 0 && may_get_name &&
      access(link_to(descriptor_).c_str(), F_OK) != 0) {
    close();
  }
#endif
  return descriptor_ >= 0;
}

void TemporaryFile::close() {
  if (descriptor_ >= 0) ::close(std::exchange(descriptor_, -1));
}

bool TemporaryFile::rename_to(const std::string& target) {
  // A link cannot replace a file, so a nameless one first gets a name of its
  // own.
  const auto link_as = [this](const char* path) {
    return linkat(AT_FDCWD, link_to(descriptor_).c_str(), AT_FDCWD, path,
                  AT_SYMLINK_FOLLOW) == 0;
  };
  if (path_.empty()) path_ = claim_name(prefix_, link_as);
  if (path_.empty() || std::rename(path_.c_str(), target.c_str()) != 0) {
    return false;
  }
  path_.clear();
  return true;
}

}  // namespace docpeek::internal
