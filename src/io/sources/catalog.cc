#include "src/io/sources/catalog.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/io/sources/collections.h"

namespace docpeek::internal::io {
size_t Catalog::add(const std::string& name) {
  ABSL_ASSERT(!by_name_.contains(name));
  const size_t position = entries_.size();
  entries_.push_back({name});
  ++stored_;
  by_name_[name] = position;
  return position;
}

void Catalog::describe(size_t position, Documents documents,
                       LoadMetadata metadata) {
  ABSL_ASSERT(position < entries_.size());
  if (entries_[position].documents == Documents::kStored) --stored_;
  if (documents == Documents::kStored) ++stored_;
  entries_[position].documents = documents;
  entries_[position].metadata = std::move(metadata);
}

void Catalog::rename(size_t position, const std::string& name) {
  ABSL_ASSERT(!by_name_.contains(name));
  by_name_.erase(at(position).name);
  entries_[position].name = name;
  by_name_[name] = position;
}

void Catalog::add_alias(size_t position, const std::string& alias) {
  if (alias != name(position)) by_alias_.try_emplace(alias, position);
}

std::optional<size_t> Catalog::find(const std::string& name) const {
  const auto found = by_name_.find(name);
  if (found == by_name_.end()) return std::nullopt;
  return found->second;
}

DumpMetadata Catalog::metadata(size_t position) const {
  const Entry& entry = at(position);
  return entry.metadata ? entry.metadata() : DumpMetadata();
}

Catalog::Kind Catalog::kind(size_t position) const {
  const DumpMetadata stated = metadata(position);
  if (stated.is_time_series || names_buckets(name(position))) {
    return Kind::kTimeSeries;
  }
  return stated.is_view ? Kind::kView : Kind::kCollection;
}

std::string Catalog::shown_name(size_t position) const {
  const std::string& stored = name(position);
  const bool is_shown_otherwise = names_buckets(stored) &&
                                  !find(series_name(stored)) &&
                                  !metadata(position).series.time.empty();
  return is_shown_otherwise ? series_name(stored) : stored;
}

std::optional<size_t> Catalog::look_up(const std::string& name) const {
  if (const std::optional<size_t> position = find(name)) return position;
  if (const auto alias = by_alias_.find(name); alias != by_alias_.end()) {
    return alias->second;
  }
  const std::optional<size_t> other =
      find(names_buckets(name) ? series_name(name) : buckets_name(name));
  return other && kind(*other) == Kind::kTimeSeries ? other : std::nullopt;
}

std::vector<absl::Status> Catalog::restore_faults(size_t position) const {
  const DumpMetadata stated = metadata(position);
  std::vector<absl::Status> faults;
  if (!stated.name_fault.ok()) faults.push_back(stated.name_fault);
  if (!stated.fault.ok()) faults.push_back(stated.fault);
  return faults;
}

}  // namespace docpeek::internal::io
