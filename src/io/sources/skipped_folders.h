// SkippedFolders: the folders in a directory or a tar that are no databases of
// its dump, and so are not read.

#ifndef DOCPEEK_SRC_IO_SOURCES_SKIPPED_FOLDERS_H_
#define DOCPEEK_SRC_IO_SOURCES_SKIPPED_FOLDERS_H_

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/io.h"

namespace docpeek::internal::io {

// Whether only a server's data directory has a file of this name.
inline bool is_server_file(std::string_view filename) {
  return filename == "WiredTiger" || filename == "WiredTiger.wt" ||
         filename == "WiredTiger.turtle" || filename == "mongod.lock";
}
// The one file of a data directory that could pass for a collection.
inline constexpr std::string_view kServerSettingsFile = "storage.bson";

// Each `folder` is a path from the top, which itself is "".
class SkippedFolders {
 public:
  void add_without_dump_files(const std::string& folder) {
    if (++harmless_count_ <= kMaxNamed) harmless_.push_back(folder);
  }
  // `dump` is the path that opens what the folder holds.
  void add_with_dump_files(const std::string& folder, const std::string& dump) {
    errors_.push_back(absl::InvalidArgumentError(
        absl::StrCat("the folder ", folder,
                     " has files of a dump, but lies too deep to be read; "
                     "name ",
                     dump)));
  }
  void add_data_directory(const std::string& folder) {
    errors_.push_back(absl::InvalidArgumentError(absl::StrCat(
        folder.empty() ? "it" : "the folder " + folder,
        " is a server's data directory, and no dump; start mongod on a copy "
        "of it, and run mongodump")));
  }

  // Returns an error for each folder that holds data, so that a reader of the
  // whole dump does not miss it unawares.
  const std::vector<absl::Status>& errors() const { return errors_; }

  // Returns a notice for each folder that holds no data, up to a limit.
  std::vector<Notice> notices() const {
    std::vector<Notice> all;
    all.reserve(harmless_.size() + 1);
    for (const std::string& folder : harmless_) {
      all.push_back(
          {"the folder " + folder +
           " is passed over, since no file of a dump was found in it"});
    }
    if (harmless_count_ > kMaxNamed) {
      all.push_back({absl::StrCat("and so are ", harmless_count_ - kMaxNamed,
                                  " more folders")});
    }
    return all;
  }

 private:
  static constexpr size_t kMaxNamed = 10;

  std::vector<absl::Status> errors_;
  std::vector<std::string> harmless_;
  size_t harmless_count_ = 0;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_SKIPPED_FOLDERS_H_
