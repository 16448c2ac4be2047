#include "src/platform/paths.h"

#include <cstdlib>
#include <filesystem>
#include <string>
#include <string_view>
#include <system_error>
#include <vector>

#include "src/platform/windows/system.h"

namespace docpeek::internal {
namespace {

namespace fs = std::filesystem;

#ifdef _WIN32
fs::path to_path(std::string_view text) { return to_utf16(text); }
std::string text_of(const fs::path& path) { return to_utf8(path.native()); }
fs::path real_path(const std::string& path) { return final_path(path); }
#else
fs::path to_path(std::string_view text) { return text; }
std::string text_of(const fs::path& path) { return path.native(); }
fs::path real_path(const std::string& path) {
  std::error_code ignored;
  return fs::canonical(path, ignored);
}
#endif

}  // namespace

std::string path_beside(const std::string& path, std::string_view name) {
  return text_of(to_path(path).replace_filename(to_path(name)));
}

std::string follow_links(const std::string& path) {
#ifdef _WIN32
  const fs::path real = real_path(path);
  return text_of(real.empty() ? to_path(path) : real);
#else
  constexpr int kMaxHops = 40;
  fs::path end = to_path(path);
  std::error_code error;
  for (int hops = 0; hops < kMaxHops && fs::is_symlink(end, error) &&
                     !names_a_descriptor(text_of(end));
       ++hops) {
    end = end.parent_path() / fs::read_symlink(end, error);
  }
  return text_of(end);
#endif
}

bool names_a_descriptor(const std::string& path) {
  std::error_code ignored;
  const std::string folder = text_of(fs::canonical(
      fs::absolute(to_path(path), ignored).parent_path(), ignored));
  // On Linux /dev/fd is a link into /proc.
  return folder == "/dev/fd" ||
         (folder.starts_with("/proc/") && folder.ends_with("/fd"));
}

std::vector<std::string> path_and_ancestors(const std::string& path) {
  std::vector<std::string> paths;
  for (fs::path place = real_path(path); place.has_relative_path();
       place = place.parent_path()) {
    paths.push_back(text_of(place));
  }
  return paths;
}

bool is_empty_folder(const std::string& path) {
  std::error_code ignored;
  return fs::is_directory(to_path(path), ignored) &&
         fs::is_empty(to_path(path), ignored);
}

std::string temporary_folder() {
#ifdef _WIN32
  std::error_code ignored;
  const wchar_t* const named = _wgetenv(L"TMPDIR");
  return text_of(named != nullptr && *named != L'\0'
                     ? named
                     : fs::temp_directory_path(ignored));
#else
  const char* const named = std::getenv("TMPDIR");
  return named != nullptr && *named != '\0' ? named : "/tmp";
#endif
}

}  // namespace docpeek::internal
