// Lists the files of a mongodump directory, or of one database's folder, for
// dump_source().

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include "src/io/sources/dump_files.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::io {
namespace {

namespace fs = std::filesystem;

absl::StatusOr<std::vector<fs::path>> entries_of(const fs::path& folder) {
  std::vector<fs::path> entries;
  std::error_code error;
  for (fs::directory_iterator it(folder, error);
       !error && it != fs::directory_iterator(); it.increment(error)) {
    entries.push_back(it->path());
  }
  if (error) {
    return system_error(error.value(), "cannot list " + folder.string());
  }
  std::ranges::sort(entries);
  return entries;
}

DumpFile file_on_disk(std::string folder, const fs::path& path,
                      bool catch_sigbus, Signals& signals) {
  return {std::move(folder), path.filename(),
          [=, &signals] { return Window::open(path, catch_sigbus, signals); },
          [=] {
            // Opening a pipe would wait for its writer.
            std::error_code ignored;
            if (!fs::is_regular_file(path, ignored)) return DumpMetadata();
            Signals uncounted;
            auto window = Window::open(path, catch_sigbus, uncounted);
            return window.ok() ? read_metadata(*std::move(window))
                               : DumpMetadata();
          }};
}

}  // namespace

SourceOr directory_source(const std::string& path, const InputOptions& options,
                          Signals& signals) {
  const auto entries = entries_of(path);
  if (!entries.ok()) return entries.status();
  std::vector<DumpFile> files;
  std::vector<fs::path> paths;  // Parallel to `files`.
  const auto add = [&](const std::string& folder, const fs::path& file) {
    if (role_of(file.filename().native()) == DumpFile::Role::kNone) return;
    files.push_back(file_on_disk(folder, file, options.catch_sigbus, signals));
    paths.push_back(file);
  };
  std::error_code error;
  for (const fs::path& entry : *entries) {
    if (!fs::is_directory(entry, error)) {
      add("", entry);
      continue;
    }
    const auto inner = entries_of(entry);
    if (!inner.ok()) return inner.status();
    for (const fs::path& file : *inner) add(entry.filename(), file);
  }
  if (files.empty()) {
    return absl::InvalidArgumentError(
        "it is a directory, and no dump: it has no .bson files");
  }
  const std::string own_name = fs::canonical(path, error).filename();
  return dump_source({std::move(files), own_name}, options, [&](size_t chosen) {
    const uint64_t size = fs::file_size(paths[chosen], error);
    signals.bytes_in_all += error ? 0 : size;
  });
}

}  // namespace docpeek::internal::io
