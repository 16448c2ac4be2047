#include "src/dataset/indexes/index_picker.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/file_index.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/dataset/indexes/bucket_filter.h"
#include "src/io/expand/bucket_reader.h"
#include "src/platform/file.h"
#include "src/platform/lost_pages.h"

namespace docpeek::internal::dataset {
namespace {

// Past a sixteenth of the records a scan is about as quick. The upper limit
// keeps a list of places within 48 MiB.
size_t most_candidates(uint64_t records) {
  constexpr uint64_t kFewest = 256;
  constexpr uint64_t kMost = uint64_t{1} << 21;
  return static_cast<size_t>(std::clamp(records / 16, kFewest, kMost));
}

Bounds bounds_of_plan(const Plan& plan, IsIndexed is_indexed) {
  if (plan.filter) return bounds_of(*plan.filter, is_indexed);
  if (plan.mongo_filter) return bounds_of(*plan.mongo_filter, is_indexed);
  return plan.pipeline ? bounds_of(*plan.pipeline, is_indexed) : Bounds();
}

// Returns the plan's bounds on the paths that `file` has an index of.
Bounds indexed_bounds(const Plan& plan, const std::string& file) {
  constexpr size_t kMaxNamesTried = 256;
  std::map<std::string, bool> exists;
  const auto is_indexed = [&](const Path& path) {
    const auto [entry, is_new] =
        exists.try_emplace(default_index_name(file, path), false);
    if (is_new && exists.size() <= kMaxNamesTried) {
      entry->second = file_status(entry->first).has_value();
    }
    return entry->second;
  };
  return bounds_of_plan(plan, is_indexed);
}

}  // namespace

// To skip and count bad records is to look at all of them.
void IndexPicker::attach_to(Input& input) {
  if (!plan_.options.use_indexes || plan_.options.skip_invalid) return;
  io::InputAccess::pick_with(input, std::bind_front(&IndexPicker::pick, this));
  io::InputAccess::pick_buckets_with(
      input, std::bind_front(&IndexPicker::pick_buckets, this));
}

io::BucketTest IndexPicker::pick_buckets(const io::SeriesFields& fields) {
  Bounds bounds =
      bounds_of_plan(plan_, std::bind_front(BucketFilter::can_test, fields));
  if (bounds.empty()) return nullptr;
  return [this, fields, filter = BucketFilter(fields, std::move(bounds))](
             const AnyView& bucket) mutable {
    if (filter.may_pass(bucket)) return true;
    left_out_ += io::count_measurements(bucket, fields).value_or(0);
    narrowed_by_ = "among the measurements that were unpacked";
    return false;
  };
}

Candidates IndexPicker::pick(const std::string& path,
                             const io::PickableFile& file) {
  const Bounds bounds = indexed_bounds(plan_, path);
  if (bounds.empty()) return std::nullopt;
  const auto stamp = file_index::stamp_of(file.descriptor);
  if (!stamp.ok() || stamp->size != file.size) return std::nullopt;
  Candidates best;
  uint64_t records = 0;
  for (const PathBounds& each : bounds) {
    const std::string name = default_index_name(path, each.path);
    const auto index = file_index::StoredIndex::open(
        name, {file.format, each.path.to_string(), *stamp});
    absl::Status status = index.status();
    if (index.ok()) {
      std::optional<LostPageGuard> guard;
      if (plan_.options.input.catch_sigbus) guard.emplace(index->file.bytes());
      absl::StatusOr<Candidates> found = find_candidates(
          *index, each,
          best ? best->size() : most_candidates(index->header.records));
      if (guard && guard->lost_a_page()) {
        found = absl::DataLossError("a part of the index could not be read");
      }
      status = with_prefix(name, found.status());
      if (found.ok() && found->has_value()) {
        best = *std::move(found);
        records = index->header.records;
      }
    }
    if (!status.ok()) {
      notices_.push_back({std::string(status.message()) +
                          "; it is not used until it is built again"});
    }
  }
  if (best) {
    left_out_ += records - best->size();
    narrowed_by_ = "among the records that an index left";
  }
  return best;
}

}  // namespace docpeek::internal::dataset
