// IndexedFile: records and their index, which is what a FileIndex shares.

#ifndef DOCPEEK_SRC_FILE_INDEX_INDEXED_FILE_H_
#define DOCPEEK_SRC_FILE_INDEX_INDEXED_FILE_H_

#include <string>
#include <string_view>

#include "docpeek/mapped_file.h"
#include "docpeek/path.h"
#include "src/file_index/stored_index.h"
#include "src/platform/descriptor.h"

namespace docpeek::internal::file_index {

struct IndexedFile {
  StoredIndex index;
  Path path;
  std::string_view records;

  // The rest is set if the two come from files.
  MappedFile mapping = {};
  Descriptor descriptor = {};  // Of the records.
  std::string index_name = {};
};

}  // namespace docpeek::internal::file_index

#endif  // DOCPEEK_SRC_FILE_INDEX_INDEXED_FILE_H_
