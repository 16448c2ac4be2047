// Tells which collections the files of a mongodump directory hold:
//
//   DB/NAME.bson            the documents; a view has none
//   DB/NAME.metadata.json   the collection's real name, and its type
//   oplog.bson              the writes that were made during the dump
//   prelude.json            the versions of the server and the tool
//
// Any of them may be compressed. NAME is escaped as in a URL's query, and if it
// is long it is cut, and ends in "%24" and a hash. The buckets of a time series
// are in system.buckets.NAME.bson, or in some dumps of MongoDB 8.3 in
// NAME.bson.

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

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/io.h"
#include "src/io/bytes/window.h"
#include "src/io/sources/catalog.h"
#include "src/io/sources/dump_metadata.h"
#include "src/io/sources/oplog.h"
#include "src/io/sources/skipped_folders.h"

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
  // Set for a metadata file: returns what it says.
  std::function<DumpMetadata()> metadata = nullptr;
  // Set for an oplog: returns what search_oplog() finds in it.
  std::function<OplogChanges()> changes = nullptr;
  std::string path_on_disk = {};  // Empty for a file in a tar.
};

struct Dump {
  // Takes what read_prelude() has returned. With `verifies`, an error is a
  // fault.
  void add_prelude(const std::string& path,
                   const absl::StatusOr<DumpHeader>& read, bool verifies);
  // Returns the error for a dump with no files. `what` is "a directory", say.
  absl::Status why_empty(const std::string& what) const;

  std::vector<DumpFile> files = {};
  std::string own_name = {};  // The name of its directory.
  // Whether the files can be opened only in their order in `files`.
  bool is_sequential = false;
  // The damage that ended the list of files, which may then lack some.
  absl::Status fault = {};
  std::vector<absl::Status> faults_of_files = {};
  SkippedFolders skipped = {};
  DumpHeader header = {};
};

// Tells by its name what a file is to a dump.
DumpFile::Role role_of(std::string_view filename);

// macOS keeps a file's attributes in ._NAME where the disk cannot hold them.
inline bool is_attributes_file(std::string_view filename) {
  return filename.starts_with("._");
}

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

// Returns what a prelude.json says, or why mongorestore would fail at it.
absl::StatusOr<DumpHeader> read_prelude(std::unique_ptr<Window> window,
                                        std::string_view filename);

// Escapes a collection's name as mongodump does, so that it cannot lead out of
// its folder.
std::string escaped_name(std::string_view collection);
// Returns the name of a collection's files without their extensions: the
// escaped name, cut and hashed if it is long.
std::string file_stem_of(std::string_view collection);

// The catalog of a directory or a tar, and where its collections lie.
struct CatalogOfFiles {
  Catalog catalog;  // It is sorted by name.
  // For each collection: the position in Dump::files of its data file, or of
  // its metadata if it has none.
  std::vector<size_t> files = {};
};

// Pairs the data files of a dump with its metadata files. Those at the top
// belong to the database Dump::own_name, unless there are files in folders. The
// elements of `dump.files` must stay in place as long as the catalog is used.
// With `verifies`, the catalog also knows the names that mongorestore refuses.
absl::StatusOr<CatalogOfFiles> catalog_of(const Dump& dump, bool verifies);

// A collection that has been chosen for reading.
struct DumpCollection {
  std::string name;
  size_t file = 0;          // As in CatalogOfFiles::files.
  bool is_missing = false;  // Whether its data file is lost.
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_DUMP_FILES_H_
