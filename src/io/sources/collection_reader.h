// CollectionReader: reads some collections of a mongodump directory, one after
// another.

#ifndef DOCPEEK_SRC_IO_SOURCES_COLLECTION_READER_H_
#define DOCPEEK_SRC_IO_SOURCES_COLLECTION_READER_H_

#include <deque>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/io.h"
#include "src/io/sources/dump_files.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::io {

class CollectionReader {
 public:
  // An error that ended one collection, and left the others readable.
  struct Failure {
    std::string collection;
    absl::Status error;
  };

  // `dump` and `options` must outlive the reader. `needs_all` says whether a
  // collection whose data file is lost is a failure, or only a notice.
  CollectionReader(const Dump& dump, const InputOptions& options,
                   bool needs_all);

  void add(DumpCollection collection) {
    left_.push_back(std::move(collection));
  }
  void pick_with(Picker picker) { picker_ = std::move(picker); }

  // These two work as Source::plan() and Source::next(). Each collection begins
  // with an empty batch, and ends with one unless it fails.
  void plan(BatchData& batch);
  absl::StatusOr<bool> next(BatchData& batch);

  const std::vector<Failure>& failures() const { return failures_; }

 private:
  absl::StatusOr<bool> open(const DumpFile& file);

  const Dump& dump_;
  InputOptions file_options_;
  bool verifies_;
  bool needs_all_;
  std::deque<DumpCollection> left_;  // The first is being read.
  Picker picker_;                    // It may be null.
  std::unique_ptr<Source> file_;
  std::vector<Failure> failures_;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_COLLECTION_READER_H_
