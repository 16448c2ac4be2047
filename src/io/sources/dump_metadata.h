// What a dump says of a collection besides its documents. A directory has that
// in NAME.metadata.json, and an archive has the same text in its header.

#ifndef DOCPEEK_SRC_IO_SOURCES_DUMP_METADATA_H_
#define DOCPEEK_SRC_IO_SOURCES_DUMP_METADATA_H_

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/io.h"

namespace docpeek::internal::io {

// Metadata of more than this is taken for damage.
inline constexpr size_t kLargestMetadata = size_t{16} << 20;

struct DumpMetadata {
  // About how much memory it takes.
  size_t size() const {
    return name.size() + view_on.size() + locale.size() +
           fault.message().size();
  }

  std::string name = {};  // Empty if it does not say, as old dumps do not.
  bool is_view = false;
  // The collection that a view is of. It is empty if the view's documents were
  // dumped, with --viewsAsCollections.
  std::string view_on = {};
  bool is_time_series = false;
  std::string locale = {};  // Of the default collation, if there is one.
  // Why it cannot be read, or why mongorestore would refuse it.
  absl::Status fault = {};
};

// Text that is damaged says nothing but its fault. Only with `verifies` is
// sound text held to the rules of mongorestore.
DumpMetadata parse_metadata(std::string_view text, bool verifies);

// Says that the collection `name` is a view, which has no documents to read.
std::string describe_view(const std::string& name,
                          const DumpMetadata& metadata);

// Says where the records of a collection, or the answers to a question about
// them, are not what the server would give.
std::vector<Notice> notices_about(const std::string& name,
                                  const DumpMetadata& metadata);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_DUMP_METADATA_H_
