#include "src/dataset/indexes/use_index.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/file_index.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/dataset/indexes/candidates.h"
#include "src/io/input_access.h"

namespace docpeek::internal::dataset {
namespace {

// Past an eighth of the records a scan is quicker. The upper limit keeps the
// list of places within 48 MiB.
size_t most_candidates(uint64_t records) {
  constexpr uint64_t kFewest = 64;
  constexpr uint64_t kMost = uint64_t{1} << 21;
  return static_cast<size_t>(std::clamp(records / 8, kFewest, kMost));
}

}  // namespace

// To skip and count bad records is to look at all of them.
Bounds bounds_of(const Plan& plan) {
  if (!plan.options.use_indexes || plan.options.skip_invalid) return {};
  if (plan.filter) return bounds_of(*plan.filter);
  if (plan.mongo_filter) return bounds_of(*plan.mongo_filter);
  return plan.pipeline ? bounds_of(*plan.pipeline) : Bounds();
}

uint64_t use_index(const Bounds& bounds, const std::string& path, Input& input,
                   absl::FunctionRef<void(const Notice&)> on_notice) {
  if (bounds.empty() || path == "-") return 0;
  const std::optional<io::PickableFile> file =
      io::InputAccess::pickable_file(input);
  if (!file) return 0;
  const auto stamp = file_index::stamp_of(file->descriptor);
  if (!stamp.ok() || stamp->size != file->size) return 0;

  Candidates best;
  uint64_t records = 0;
  for (const PathBounds& each : bounds) {
    const std::string name = default_index_name(path, each.path);
    const auto index = file_index::StoredIndex::open(
        name, {file->format, each.path.to_string(), *stamp});
    absl::Status status = index.status();
    if (index.ok()) {
      absl::StatusOr<Candidates> found = find_candidates(
          *index, each,
          best ? best->size() : most_candidates(index->header.records));
      status = with_prefix(name, found.status());
      if (found.ok() && found->has_value()) {
        best = *std::move(found);
        records = index->header.records;
      }
    }
    if (!status.ok() && !absl::IsNotFound(status)) {
      on_notice({std::string(status.message()) + "; it is not used"});
    }
  }
  if (!best) return 0;
  const uint64_t left_out = records - best->size();
  io::InputAccess::pick(input, *std::move(best));
  return left_out;
}

}  // namespace docpeek::internal::dataset
