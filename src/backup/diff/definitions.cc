#include "src/backup/diff/definitions.h"

#include <array>
#include <cstddef>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/collections.h"
#include "docpeek/from_json.h"
#include "docpeek/internal/base/compose_status.h"

namespace docpeek::internal::backup {
namespace {

using Subject = DatasetChange::Subject;

AnyView options_of(const DescribedCollection& collection) {
  const AnyView options = collection.metadata.options();
  return options.error().is_absent() || options.is_null()
             ? io::DumpMetadata::empty_object()
             : options;
}

// The order of members counts only in the key of an index and in a pipeline.
absl::Status give_if_changed(DatasetChange change, TakeChange take) {
  if (!change.before || !change.after) return take(change);
  absl::StatusOr<std::vector<Difference>> found =
      differences(*change.before, *change.after);
  if (!found.ok()) return found.status();
  for (const std::string member : {"key", "pipeline"}) {
    const AnyView before = (*change.before)[member];
    const AnyView after = (*change.after)[member];
    if (before != after && equivalent(before, after)) {
      found->push_back({"/" + member, before, after});
    }
  }
  change.differences = *found;
  return found->empty() ? absl::OkStatus() : take(change);
}

absl::Status diff_indexes(std::string_view name,
                          const DescribedCollection& before,
                          const DescribedCollection& after, TakeChange take) {
  std::map<std::string, DatasetChange> by_name;
  for (const DescribedCollection* const side : {&before, &after}) {
    for (const AnyView index : side->metadata.indexes().elements_or_empty()) {
      if (!index.ok()) return absl::DataLossError("its indexes are no array");
      DatasetChange& change =
          by_name[index["name"].get<std::string>().value_or("")];
      change = {Subject::kIndex, name,
                index["name"].ok() ? index["name"] : index, change.before,
                change.after};
      (side == &before ? change.before : change.after) = index;
    }
  }
  for (const auto& entry : by_name) {
    if (absl::Status status = give_if_changed(entry.second, take);
        !status.ok()) {
      return status;
    }
  }
  return absl::OkStatus();
}

// Either side may be null.
absl::Status diff_collection(std::string_view name,
                             const DescribedCollection* before,
                             const DescribedCollection* after,
                             TakeChange take) {
  DatasetChange change{Subject::kCollection, name};
  for (const DescribedCollection* const side : {before, after}) {
    if (side == nullptr) continue;
    if (!side->metadata.fault.ok()) return side->metadata.fault;
    if (!options_of(*side).ok()) return options_of(*side).status();
    (side == before ? change.before : change.after) = options_of(*side);
  }
  const std::string word(to_string((after != nullptr ? after : before)->kind));
  const std::string kind = *from_json<Jsonb>('"' + word + '"');
  change.key = JsonbView(kind);
  const absl::Status status = give_if_changed(change, take);
  return status.ok() && before != nullptr && after != nullptr
             ? diff_indexes(name, *before, *after, take)
             : status;
}

}  // namespace

absl::Status diff_definitions(const Sides& sides, TakeChange take) {
  if (!sides.each[0].is_dump || !sides.each[1].is_dump) return absl::OkStatus();
  std::map<std::string_view, std::array<const DescribedCollection*, 2>> all;
  for (size_t side = 0; side < sides.each.size(); ++side) {
    for (const auto& [name, collection] : sides.each[side].collections) {
      all[name][side] = &collection;
    }
  }
  for (const auto& [name, both] : all) {
    if (const absl::Status status =
            diff_collection(name, both[0], both[1], take);
        !status.ok()) {
      return with_prefix(name, status);
    }
  }
  return absl::OkStatus();
}

}  // namespace docpeek::internal::backup
