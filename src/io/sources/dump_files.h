// Tells which collections the files of a mongodump directory hold:
//
//   DB/NAME.bson            the documents; a view has none
//   DB/NAME.metadata.json   the collection's real name, and its type
//   oplog.bson              the writes that were made during the dump
//   prelude.json            the versions of the server and the tool
//
// Any of them may be compressed. NAME is escaped as in a URL's query, and if it
// is long it is cut, and ends in "%24" and a hash. Before MongoDB 8.3, the
// documents of a time series are in system.buckets.NAME.bson.

#ifndef DOCPEEK_SRC_IO_SOURCES_DUMP_FILES_H_
#define DOCPEEK_SRC_IO_SOURCES_DUMP_FILES_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "docpeek/io.h"
#include "src/io/bytes/window.h"
#include "src/io/sources/dump_metadata.h"
#include "src/io/sources/passed_folders.h"

namespace docpeek::internal::io {

// One file of a dump, wherever it is stored.
struct DumpFile {
  enum class Role : uint8_t { kNone, kData, kMetadata };

  std::string path() const {
    return folder.empty() ? filename : folder + "/" + filename;
  }

  std::string folder;  // Empty for a file at the top.
  std::string filename;
  std::function<absl::StatusOr<std::unique_ptr<Window>>()> open = nullptr;
  // For a metadata file.
  std::function<DumpMetadata()> metadata = nullptr;
  // For an oplog: what search_oplog() finds in it.
  std::function<std::optional<Notice>()> changes = nullptr;
};

struct Dump {
  // Keeps the error, if it is one, of a file that is not among `files`.
  void add_fault(const std::string& path, const absl::Status& error);
  // Returns the error for a dump with no files. `what` is "a directory", say.
  absl::Status why_empty(const std::string& what) const;

  std::vector<DumpFile> files = {};
  std::string own_name = {};  // The name of its directory.
  // Whether the files can be opened only in their order in `files`.
  bool is_sequential = false;
  // The damage that ended the list of files, which may then lack some.
  absl::Status fault = {};
  std::vector<absl::Status> faults_of_files = {};
  PassedFolders passed = {};
};

// Tells by its name what a file is to a dump.
DumpFile::Role role_of(std::string_view filename);

bool is_oplog(std::string_view filename);
bool is_prelude(std::string_view filename);

// Fails if a file is named as compressed and is empty. With `verifies`, the
// file must be packed just as mongorestore takes it, and any gzip is taken off
// here.
absl::Status check_packing(std::unique_ptr<Window>& window,
                           std::string_view filename, bool verifies);

DumpMetadata read_metadata(std::unique_ptr<Window> window,
                           std::string_view filename,
                           const InputOptions& options);

// These two return why mongorestore would fail at a file, or OK. `metadata` is
// that of the file's collection.
absl::Status check_prelude(std::unique_ptr<Window> window,
                           std::string_view filename);
absl::Status check_names(const DumpFile& file, const DumpMetadata& metadata);

struct DumpCollection {
  std::string name;  // As "db.collection".
  // Its position in the list of files. That is its metadata if it has no data.
  size_t file = 0;
  bool is_missing = false;  // Whether its data file is lost.
  // The name as the file spells it, by which it may be asked for too.
  std::string alias = {};
  bool is_view = false;
  std::optional<size_t> metadata = std::nullopt;  // The position of that file.
};

// Returns the collections, sorted by name. The files at the
// top belong to the database `own_name`, unless there are files in folders.
absl::StatusOr<std::vector<DumpCollection>> collections_of(
    const std::vector<DumpFile>& files, const std::string& own_name);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_DUMP_FILES_H_
