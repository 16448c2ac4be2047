// SideReader: reads one side of a comparison on threads of its own.

#ifndef DOCPEEK_SRC_BACKUP_DIFF_SIDE_READER_H_
#define DOCPEEK_SRC_BACKUP_DIFF_SIDE_READER_H_

#include <cstdint>
#include <memory>
#include <string>

#include "absl/status/status.h"
#include "docpeek/path.h"
#include "src/backup/diff/sides.h"
#include "src/dataset/producer.h"

namespace docpeek::internal::backup {

// Consecutive documents of one collection.
struct Parcel {
  std::string collection;
  std::string documents = {};  // KeyedDocuments, back to back.
  bool ends_collection = false;
  uint64_t keyless = 0;             // How many others had no key.
  absl::Status first_keyless = {};  // Which one was the first.
};

using SideReader = dataset::Producer<std::unique_ptr<Parcel>>;

// Takes over the side's input. The arguments must outlive the reader. The
// collections in `Sides::time_series` need no key.
std::unique_ptr<SideReader> read_side(Side& side, const Sides& sides,
                                      const Path& key);

}  // namespace docpeek::internal::backup

#endif  // DOCPEEK_SRC_BACKUP_DIFF_SIDE_READER_H_
