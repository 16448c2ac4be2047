// Compares two files or two whole dumps, document by document.
//
//   docpeek::DatasetDiffResult result = docpeek::diff_datasets(
//       *monday, *tuesday, [](const docpeek::DatasetChange& change) {
//         std::cout << change.collection << ' ' << change.key << '\n';
//         return absl::OkStatus();
//       });
//   if (!result.status.ok()) return result.status;
//
// Make the dataset of a whole dump with Dataset::deferred(), since open() asks
// for one collection.
//
// It is in //:backup. See docs/backups.md.

#ifndef DOCPEEK_DATASET_DIFF_H_
#define DOCPEEK_DATASET_DIFF_H_

#include <cstddef>
#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "docpeek/dataset.h"
#include "docpeek/patch.h"
#include "docpeek/path.h"
#include "docpeek/view.h"

namespace docpeek {

struct DatasetDiffOptions {
  // What makes two documents the same one. By default that is _id, and for the
  // measurements of a time series, which need have no such key, all their
  // fields.
  std::optional<Path> key = std::nullopt;
  DiffOptions values = {};
  // How many bytes it holds before it uses files in $TMPDIR.
  size_t memory = size_t{256} << 20;
};

// A document, an index or a collection that has come, gone or changed. All that
// it points to lasts for the call that receives it.
struct DatasetChange {
  enum class Subject : uint8_t { kDocument, kIndex, kCollection };
  enum class Kind : uint8_t { kAdded, kRemoved, kChanged };

  Kind kind() const {
    if (!before) return Kind::kAdded;
    return after ? Kind::kChanged : Kind::kRemoved;
  }

  Subject subject = Subject::kDocument;
  std::string_view collection = {};  // Empty unless a side is a dump.
  // A document's key, an index's name, or a collection's kind as text.
  AnyView key = {};
  // The document, the index's definition, or the collection's options.
  std::optional<AnyView> before = std::nullopt;
  std::optional<AnyView> after = std::nullopt;
  std::span<const Difference> differences = {};  // Between the two.
};

// Returns "added", "removed" or "changed".
constexpr std::string_view to_string(DatasetChange::Kind kind) {
  if (kind == DatasetChange::Kind::kAdded) return "added";
  return kind == DatasetChange::Kind::kRemoved ? "removed" : "changed";
}

// How many documents of one collection have fared in each way.
struct DiffCounts {
  uint64_t added = 0;
  uint64_t removed = 0;
  uint64_t changed = 0;
  uint64_t unchanged = 0;
  // Those of either side that have no key, or share it with another of their
  // side.
  uint64_t not_compared = 0;
};

struct [[nodiscard]] DatasetDiffResult {
  // OK if every document has been compared.
  absl::Status status = {};
  // By the collection's name. It is filled once all the changes have been
  // given, even if some documents could not be compared, and in part after
  // Stop::kEnough.
  std::map<std::string, DiffCounts> counts = {};
  // Why those could not, for the first few.
  std::vector<absl::Status> key_faults = {};
};

// Gives each change to `take`, up to the first status that is not OK. They come
// once both sides are read: first the collections and indexes, and then the
// documents, by collection and key.
//
// Two dumps are compared whole, unless InputOptions::collection names a part. A
// side that is no dump ignores that option. Each side is read once, and its
// DatasetOptions::on_note and on_wait are called on the caller's thread.
DatasetDiffResult diff_datasets(
    const Dataset& before, const Dataset& after,
    absl::FunctionRef<absl::Status(const DatasetChange&)> take,
    const DatasetDiffOptions& options = {});

}  // namespace docpeek

#endif  // DOCPEEK_DATASET_DIFF_H_
