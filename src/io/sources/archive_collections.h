// ArchiveCollections: the Catalog of what a mongodump archive has named so far,
// and how far each of its collections has been read.

#ifndef DOCPEEK_SRC_IO_SOURCES_ARCHIVE_COLLECTIONS_H_
#define DOCPEEK_SRC_IO_SOURCES_ARCHIVE_COLLECTIONS_H_

#include <cstddef>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/view.h"
#include "src/io/sources/catalog.h"
#include "src/io/sources/dump_metadata.h"

namespace docpeek::internal::io {

// Collections are known by their positions in the catalog.
class ArchiveCollections {
 public:
  struct Progress {
    std::string described_as;  // The name in its metadata.
    uint64_t records = 0;
    uint64_t crc = 0;
    // Whether its blocks may name it with or without "system.buckets.".
    bool has_two_names = false;
    bool has_begun = false;          // Whether a block has named it.
    bool has_been_reported = false;  // Whether its notices have been given.
    bool has_ended = false;
    bool has_gap = false;  // Whether damage was skipped among its records.
  };

  // With `verifies`, it looks for what mongorestore would refuse.
  explicit ArchiveCollections(bool verifies) : verifies_(verifies) {}

  // Takes the archive's first document, which has the server's version.
  void add_header(AnyView header);
  absl::Status add_metadata(AnyView metadata);
  // Returns the position of the collection that a block's header names, which
  // need have had no metadata.
  absl::StatusOr<size_t> add_block(AnyView header);

  void end(size_t position);

  // The collection that is the only one still to have records, if there is one.
  std::optional<size_t> only_unfinished() const;

  const absl::Status& fault_of_header() const { return fault_of_header_; }
  const Catalog& catalog() const { return catalog_; }
  Progress& operator[](size_t position) {
    ABSL_ASSERT(position < progress_.size());
    return progress_[position];
  }

 private:
  absl::StatusOr<size_t> find_or_add(const std::string& name);

  bool verifies_;
  absl::Status fault_of_header_;
  bool has_bucket_names_ = true;  // Whether the server is older than 8.3.
  Catalog catalog_;
  std::vector<Progress> progress_;  // For each collection of the catalog.
  MetadataBudget metadata_budget_;
  std::set<size_t> unfinished_;
  size_t name_bytes_ = 0;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_ARCHIVE_COLLECTIONS_H_
