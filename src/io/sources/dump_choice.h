// Chooses the collections of a mongodump directory that the options ask for,
// and finds what their reader should be told.

#ifndef DOCPEEK_SRC_IO_SOURCES_DUMP_CHOICE_H_
#define DOCPEEK_SRC_IO_SOURCES_DUMP_CHOICE_H_

#include <cstddef>
#include <deque>
#include <optional>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/io.h"
#include "src/io/sources/dump_files.h"
#include "src/io/sources/selection.h"

namespace docpeek::internal::io {

struct DumpChoice {
  Selection selection;
  std::deque<DumpCollection> collections;  // In the order of their names.
  std::deque<Notice> notices;
  // What is wrong with the dump, though the collections can be read.
  std::vector<absl::Status> faults;
  // The file of an oplog that may change what is read.
  std::optional<size_t> oplog;
};

absl::StatusOr<DumpChoice> choose_from(const Dump& dump,
                                       const CatalogOfFiles& contents,
                                       const InputOptions& options);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_DUMP_CHOICE_H_
