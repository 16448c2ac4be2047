// IndexBuilder: sorts the keys of a file's records, and writes the index.

#ifndef DOCPEEK_SRC_FILE_INDEX_INDEX_BUILDER_H_
#define DOCPEEK_SRC_FILE_INDEX_INDEX_BUILDER_H_

#include <cstddef>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "docpeek/file_index.h"
#include "docpeek/format.h"
#include "docpeek/path.h"
#include "src/file_index/file_stamp.h"
#include "src/file_index/index_header.h"
#include "src/file_index/record_keys.h"
#include "src/file_index/tree_writer.h"
#include "src/spill/row_sorter.h"

namespace docpeek::internal::file_index {

// It opens no file but a temporary one. Call read() once, and then write().
class IndexBuilder {
 public:
  // The text of the path must be within kMaxIndexPathSize.
  IndexBuilder(Format format, const Path& path,
               const FileIndexOptions& options);

  // Is told how many bytes are done with. An error ends the reading.
  using OnProgress = absl::FunctionRef<absl::Status(size_t)>;

  // Takes all the records in `data`. An error names the record and the byte.
  absl::Status read(std::string_view data, OnProgress on_progress);

  // Gives `write` the whole index file, piece by piece.
  absl::Status write(const FileStamp& stamp, WritePages write);

 private:
  absl::Status add(const AnyView& record);

  IndexHeader header_;
  RecordKeys keys_;
  RowSorter sorter_;
};

}  // namespace docpeek::internal::file_index

#endif  // DOCPEEK_SRC_FILE_INDEX_INDEX_BUILDER_H_
