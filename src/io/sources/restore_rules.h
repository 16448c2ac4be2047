// What mongorestore, and the server behind it, ask of the parts of a dump that
// docpeek can read without. Each function returns kDataLoss for the first rule
// that is broken. scripts/compare-mongorestore holds them to the real tools.

#ifndef DOCPEEK_SRC_IO_SOURCES_RESTORE_RULES_H_
#define DOCPEEK_SRC_IO_SOURCES_RESTORE_RULES_H_

#include <cstddef>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/view.h"

namespace docpeek::internal::io {

// The longest document that mongorestore reads. An entry of the oplog may be a
// little longer than the 16 MiB of any other.
inline constexpr size_t kLongestRestored = (size_t{16} << 20) + (16 << 10);

// Checks a collection's metadata: its options and its indexes.
absl::Status check_metadata(const BsonView& metadata);
// Checks the first document of an archive, or a directory's prelude.json.
absl::Status check_dump_header(const AnyView& header);
// Checks the document that describes a collection in an archive.
absl::Status check_archive_entry(const AnyView& entry);

absl::Status check_database_name(std::string_view name);
absl::Status check_collection_name(std::string_view name);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_RESTORE_RULES_H_
