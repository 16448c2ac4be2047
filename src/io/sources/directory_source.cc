// Lists the files of a mongodump directory, or of one database's folder, for
// dump_source().

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <optional>
#include <string>
#include <system_error>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "src/io/sources/dump_files.h"
#include "src/io/sources/oplog.h"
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

bool is_dump_file(const fs::path& path) {
  return role_of(path.filename().native()) != DumpFile::Role::kNone;
}

// Gives `use` a window on a file that is read besides the records, and so does
// not count as progress.
template <class Use>
auto with_side_file(const fs::path& path, bool catch_sigbus, const Use& use) {
  Signals uncounted;
  // Opening a pipe would wait for its writer.
  std::error_code ignored;
  return use(fs::is_regular_file(path, ignored)
                 ? Window::open(path, catch_sigbus, uncounted)
                 : absl::DataLossError("it is no regular file"));
}

class DirectoryLister {
 public:
  DirectoryLister(const InputOptions& options, Signals& signals)
      : options_(options), signals_(signals) {}

  absl::Status list(const fs::path& top) {
    const auto entries = entries_of(top);
    if (!entries.ok()) return entries.status();
    std::error_code ignored;
    dump_.own_name = fs::canonical(top, ignored).filename();
    for (const fs::path& folder : add_files("", *entries)) {
      const auto inner = entries_of(folder);
      if (!inner.ok()) return inner.status();
      add_database(folder.filename(), *inner);
    }
    return absl::OkStatus();
  }

  Dump& dump() { return dump_; }

 private:
  void add_database(const std::string& name,
                    const std::vector<fs::path>& entries) {
    const size_t found = dump_.files.size() + dump_.skipped.errors().size();
    std::vector<std::string> harmless;
    for (const fs::path& deeper : add_files(name, entries)) {
      const std::string folder = name / deeper.filename();
      if (const std::optional<fs::path> file = find_dump_file(deeper)) {
        dump_.skipped.add_with_dump_files(folder, dump_around(*file));
      } else {
        harmless.push_back(folder);
      }
    }
    if (found == dump_.files.size() + dump_.skipped.errors().size()) {
      harmless = {name};
    }
    for (const std::string& folder : harmless) {
      dump_.skipped.add_without_dump_files(folder);
    }
  }

  // Returns the entries that are folders.
  std::vector<fs::path> add_files(const std::string& folder,
                                  const std::vector<fs::path>& entries) {
    const bool is_of_server =
        std::ranges::any_of(entries, [](const auto& path) {
          return is_server_file(path.filename().native());
        });
    if (is_of_server) dump_.skipped.add_data_directory(folder);
    std::vector<fs::path> folders;
    for (const fs::path& path : entries) {
      const std::string filename = path.filename();
      if (std::error_code ignored; fs::is_directory(path, ignored)) {
        folders.push_back(path);
      } else if (is_prelude(filename)) {
        const auto read = [&](auto window) {
          return window.ok() ? read_prelude(*std::move(window), filename)
                             : window.status();
        };
        dump_.add_prelude(fs::path(folder) / filename,
                          with_side_file(path, options_.catch_sigbus, read),
                          options_.verify_dump);
      } else if (is_dump_file(path) &&
                 !(is_of_server && filename == kServerSettingsFile)) {
        dump_.files.push_back(file_on_disk(folder, path));
      }
    }
    return folders;
  }

  DumpFile file_on_disk(const std::string& folder, const fs::path& path) const {
    const auto open = [path, &options = options_, &signals = signals_] {
      return Window::open(path, options.catch_sigbus, signals);
    };
    const auto metadata = [path, &options = options_] {
      return with_side_file(path, options.catch_sigbus, [&](auto window) {
        return window.ok() ? read_metadata(*std::move(window),
                                           path.filename().native(), options)
                           : DumpMetadata{.fault = window.status()};
      });
    };
    const auto changes = [path, &options = options_] {
      return with_side_file(path, options.catch_sigbus, [&](auto window) {
        return window.ok() ? search_oplog(*std::move(window), options)
                           : OplogChanges();
      });
    };
    return {folder, path.filename(), open, metadata, changes, path};
  }

  // Returns a file of a dump that lies anywhere in the folder. All searches
  // together look at a bounded number of entries, and follow no links.
  std::optional<fs::path> find_dump_file(const fs::path& folder) {
    std::error_code error;
    for (fs::recursive_directory_iterator it(
             folder, fs::directory_options::skip_permission_denied, error);
         !error && it != fs::end(it) && entries_left_ > 0;
         it.increment(error), --entries_left_) {
      if (is_dump_file(it->path())) return it->path();
    }
    return std::nullopt;
  }

  static fs::path dump_around(const fs::path& file) {
    return is_oplog(file.filename().native())
               ? file.parent_path()
               : file.parent_path().parent_path();
  }

  const InputOptions& options_;
  Signals& signals_;
  Dump dump_;
  size_t entries_left_ = 100'000;
};

}  // namespace

SourceOr directory_source(const std::string& path, const InputOptions& options,
                          Signals& signals) {
  DirectoryLister lister(options, signals);
  if (absl::Status status = lister.list(path); !status.ok()) return status;
  Dump& dump = lister.dump();
  if (dump.files.empty()) return dump.why_empty("a directory");
  // Moving the dump leaves its files in place.
  const DumpFile* const files = dump.files.data();
  return dump_source(std::move(dump), options, [&](size_t chosen) {
    std::error_code error;
    const uint64_t size = fs::file_size(files[chosen].path_on_disk, error);
    signals.bytes_in_all += error ? 0 : size;
  });
}

}  // namespace docpeek::internal::io
