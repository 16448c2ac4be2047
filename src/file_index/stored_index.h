// StoredIndex: an index file whose header has been read.

#ifndef DOCPEEK_SRC_FILE_INDEX_STORED_INDEX_H_
#define DOCPEEK_SRC_FILE_INDEX_STORED_INDEX_H_

#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "docpeek/mapped_file.h"
#include "src/file_index/index_header.h"
#include "src/file_index/tree.h"

namespace docpeek::internal::file_index {

struct StoredIndex {
  // Maps the file `name`, which must be an index of `subject`. It is kNotFound
  // if there is no such file. An error names the file.
  static absl::StatusOr<StoredIndex> open(const std::string& name,
                                          const Subject& subject);
  // Reads an index in memory, which must outlive the result.
  static absl::StatusOr<StoredIndex> over(std::string_view bytes);

  IndexHeader header;
  Tree tree;
  MappedFile file = {};
};

}  // namespace docpeek::internal::file_index

#endif  // DOCPEEK_SRC_FILE_INDEX_STORED_INDEX_H_
