// Lists what a mongodump directory, tar or archive holds.
//
//   auto all = docpeek::list_collections("backup.archive.gz");
//   if (!all.ok()) return all.status();
//   for (const docpeek::CollectionInfo& each : *all) {
//     std::cout << each.name << ' ' << each.documents.value_or(0) << '\n';
//   }
//
// It is in //:io.

#ifndef DOCPEEK_INCLUDE_DOCPEEK_COLLECTIONS_H_
#define DOCPEEK_INCLUDE_DOCPEEK_COLLECTIONS_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/statusor.h"
#include "docpeek/io.h"

namespace docpeek {

enum class CollectionKind : uint8_t { kCollection, kView, kTimeSeries };

// Returns "collection", "view" or "timeseries", as a server calls them.
std::string_view to_string(CollectionKind kind);

struct CollectionInfo {
  std::string name;  // As InputOptions::collection takes it.
  CollectionKind kind = CollectionKind::kCollection;
  // Of a time series, the measurements that its buckets say they have. It is
  // not known for a view, or where damage hides it.
  std::optional<uint64_t> documents = std::nullopt;
  // What the stored documents or buckets take, without any compression of the
  // file.
  uint64_t bytes = 0;
  // A BSON document of the options, which define a view or a time series too.
  std::string options = {};
  // A BSON document for each index.
  std::vector<std::string> indexes = {};
};

// Returns the collections and views of a dump, in the order of their names. It
// reads all of the dump, and no more of a document than its length. Damage is
// an error, or with InputOptions::recover a notice. The options' choice of a
// collection is ignored.
absl::StatusOr<std::vector<CollectionInfo>> list_collections(
    std::string_view path, const InputOptions& options = {});

}  // namespace docpeek

#endif  // DOCPEEK_INCLUDE_DOCPEEK_COLLECTIONS_H_
