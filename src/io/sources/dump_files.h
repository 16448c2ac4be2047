// Tells which collections the files of a mongodump directory hold:
//
//   DB/NAME.bson            the documents; a view has none
//   DB/NAME.metadata.json   the collection's real name, and its type
//   oplog.bson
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
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "docpeek/io.h"
#include "src/io/bytes/window.h"

namespace docpeek::internal::io {

// What a metadata file says.
struct DumpMetadata {
  std::string name;  // Empty if the file does not say, as old ones do not.
  bool is_view = false;
};

// One file of a dump, wherever it is stored.
struct DumpFile {
  enum class Role : uint8_t { kNone, kData, kMetadata };

  std::string folder;  // Empty for a file at the top.
  std::string filename;
  std::function<absl::StatusOr<std::unique_ptr<Window>>()> open = nullptr;
  // For a metadata file. It is called only where the names do not tell enough.
  std::function<DumpMetadata()> metadata = nullptr;
};

struct Dump {
  std::vector<DumpFile> files = {};
  std::string own_name = {};  // The name of its directory.
  // Whether the files can be opened only in their order in `files`.
  bool is_sequential = false;
  // The damage that ended the list of files, which may then lack some.
  absl::Status fault = {};
};

// Tells by its name what a file is to a dump.
DumpFile::Role role_of(std::string_view filename);

// Reads a metadata file. One that is damaged says nothing.
DumpMetadata read_metadata(std::unique_ptr<Window> window);

struct DumpCollection {
  std::string name;  // As "db.collection".
  // Its position in the list of files. That is its metadata if `is_missing`.
  size_t file = 0;
  bool is_missing = false;  // Whether its data file is lost.
  // The name as the file spells it, by which it may be asked for too.
  std::string alias = {};
};

// Returns the collections, sorted by name and without views. The files at the
// top belong to the database `own_name`, unless there are files in folders.
absl::StatusOr<std::vector<DumpCollection>> collections_of(
    const std::vector<DumpFile>& files, const std::string& own_name);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_DUMP_FILES_H_
