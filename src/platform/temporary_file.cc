#include "src/platform/temporary_file.h"

#include <cerrno>
#include <cstdint>
#include <functional>
#include <memory>
#include <string>
#include <utility>

#include "absl/strings/str_cat.h"
#include "src/platform/file.h"
#include "src/platform/nameless_file.h"
#include "src/platform/process.h"

namespace docpeek::internal {
namespace {

// Calls `claim(path)` with one new path after another, for as long as it fails
// with EEXIST. Returns the path that it has taken, or nothing.
template <class Claim>
std::string claim_name(const std::string& prefix, const Claim& claim) {
  // The names are hard to guess, but need not be: a taken one is passed over.
  for (uint64_t number = random_number();; ++number) {
    std::string path = absl::StrCat(prefix, absl::Hex(number));
    if (claim(path)) return path;
    if (errno != EEXIST) return "";
  }
}

}  // namespace

std::string make_temporary_folder(const std::string& prefix) {
  return claim_name(prefix, create_folder);
}

std::unique_ptr<TemporaryFile> TemporaryFile::create(std::string prefix,
                                                     Named named,
                                                     uint32_t mode) {
  std::unique_ptr<TemporaryFile> file(new TemporaryFile);
  file->prefix_ = std::move(prefix);
  if (named != Named::kAtOnce) {
    file->descriptor_ = create_nameless_file(
        file->prefix_, /*may_get_name=*/named == Named::kOnRename, mode);
    if (file->descriptor_ >= 0) return file;
  }
  file->path_ = claim_name(file->prefix_, [&](const std::string& path) {
    file->descriptor_ = create_file(path, mode);
    return file->descriptor_ >= 0;
  });
  if (file->path_.empty()) return nullptr;
  if (named == Named::kNever) remove_file(std::exchange(file->path_, {}));
  return file;
}

TemporaryFile::~TemporaryFile() {
  close();
  if (!path_.empty()) remove_file(path_);
}

void TemporaryFile::close() {
  if (descriptor_ >= 0) close_file(std::exchange(descriptor_, -1));
}

bool TemporaryFile::rename_to(const std::string& target) {
  // A link cannot replace a file, so a nameless one first gets a name of its
  // own.
  if (path_.empty()) {
    path_ = claim_name(prefix_, std::bind_front(give_name, descriptor_));
  }
  if (path_.empty() || !rename_file(path_, target)) return false;
  path_.clear();
#ifdef _WIN32
  close();  // Nobody could replace the file while it is open.
#endif
  return true;
}

}  // namespace docpeek::internal
