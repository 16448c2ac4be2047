// What a dump says of a collection besides its documents. A directory has that
// in NAME.metadata.json, and an archive has the same text in its header.

#ifndef DOCPEEK_SRC_IO_SOURCES_DUMP_METADATA_H_
#define DOCPEEK_SRC_IO_SOURCES_DUMP_METADATA_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/io.h"

namespace docpeek::internal::io {

// Metadata of more than this is taken for damage.
inline constexpr size_t kLargestMetadata = size_t{16} << 20;

// The names that a time series' measurements give to their time, and to the
// value that a whole bucket shares. Each is empty if it is not stated.
struct SeriesFields {
  std::string time = {};
  std::string meta = {};
};

// What a dump says of itself: in an archive's first document, or in
// prelude.json.
struct DumpHeader {
  // Takes either of those.
  static DumpHeader of(const AnyView& document);

  // Each is empty if it is not stated.
  std::string server_version = {};
  std::string tool_version = {};
  // How many collections an archive may have begun and not ended.
  int32_t concurrent_collections = 1;
  // Why prelude.json could not be read.
  absl::Status fault = {};
};

struct DumpMetadata {
  // The collection's options, and the array of its indexes, in JSONB with the
  // Extended JSON wrappers of the text. They last as long as this object. They
  // are absent if the dump does not state them, and hold kTooLarge if a
  // MetadataBudget has dropped them.
  AnyView options() const { return member("options"); }
  AnyView indexes() const { return member("indexes"); }
  AnyView member(std::string_view key) const;
  static AnyView empty_object() {
    return {Format::kJsonb, std::string_view("\x0C")};
  }

  // About how much memory it takes, without `document`.
  size_t size() const {
    return name.size() + view_on.size() + locale.size() + series.time.size() +
           series.meta.size() + fault.message().size();
  }

  std::string name = {};  // Empty if it does not say, as old dumps do not.
  bool is_view = false;
  // The collection that a view is of. It is empty if the view's documents were
  // dumped, with --viewsAsCollections.
  std::string view_on = {};
  bool is_time_series = false;
  SeriesFields series = {};
  std::string locale = {};  // Of the default collation, if there is one.
  // Why it cannot be read, or why mongorestore would refuse it.
  absl::Status fault = {};
  // Why mongorestore would refuse the name of the collection's file.
  absl::Status name_fault = {};
  // All of the text as JSONB, or null if it is damaged or has been dropped.
  std::shared_ptr<const std::string> document = nullptr;
  bool is_document_dropped = false;
};

// Bounds the memory of the metadata in an archive or a tar, which cannot be
// read again when it is asked for.
class MetadataBudget {
 public:
  // Enough for about 20,000 usual collections.
  static constexpr size_t kMaxBytes = size_t{8} << 20;

  // Drops the metadata's document if that does not fit in what is left. Reading
  // the collection needs only the other members.
  void charge(DumpMetadata& metadata);

 private:
  size_t left_ = kMaxBytes;
};

// Text that is damaged says nothing but its fault. Only with `verifies` is
// sound text held to the rules of mongorestore.
DumpMetadata parse_metadata(std::string_view text, bool verifies);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_DUMP_METADATA_H_
