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
namespace {

bool is_time_series(std::string_view name, const DumpMetadata& metadata) {
  return metadata.is_time_series ||
         name.substr(name.find('.') + 1).starts_with(kBucketsPrefix);
}

// Says why the name that was asked for, which may be empty, chooses none of the
// `names`.
std::string why_no_choice(const std::string& asked,
                          const std::vector<std::string>& names) {
  if (asked.empty()) return "there are several collections";
  std::string buckets = asked;
  buckets.insert(buckets.find('.') + 1, kBucketsPrefix);
  if (std::ranges::count(names, buckets) == 0) {
    return "there is no collection " + asked;
  }
  return absl::StrCat(asked,
                      " is a time series, whose measurements are not "
                      "unpacked; their buckets are in ",
                      buckets);
}

}  // namespace

size_t Catalog::add(const std::string& name) {
  ABSL_ASSERT(!by_name_.contains(name));
  const size_t position = entries_.size();
  entries_.push_back({name});
  by_name_[name] = position;
  return position;
}

void Catalog::describe(size_t position, Documents documents,
                       LoadMetadata metadata) {
  ABSL_ASSERT(position < entries_.size());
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
  if (is_time_series(name(position), stated)) return Kind::kTimeSeries;
  return stated.is_view ? Kind::kView : Kind::kCollection;
}

std::vector<size_t> Catalog::select(const InputOptions& options) const {
  std::vector<size_t> selected;
  for (size_t i = 0; i < size(); ++i) {
    if (is_wanted(name(i), options)) selected.push_back(i);
  }
  if (const auto alias = by_alias_.find(options.collection);
      selected.empty() && alias != by_alias_.end()) {
    selected.push_back(alias->second);
  }
  return selected;
}

absl::Status Catalog::check_choice(const InputOptions& options) const {
  const bool is_unnamed = options.collection.empty();
  // An archive asks at every block, so this case must take constant time.
  if (is_unnamed && (options.all_collections || size() <= 1)) {
    return absl::OkStatus();
  }
  std::vector<std::string> names;
  bool has_match = false;
  for (const Entry& entry : entries_) {
    if (choices_ == Choices::kAll || entry.documents == Documents::kStored) {
      names.push_back(entry.name);
      has_match = has_match || is_wanted(entry.name, options);
    }
  }
  if (is_unnamed ? names.size() <= 1 : has_match) return absl::OkStatus();
  const std::string why = why_no_choice(options.collection, names);
  return with_hint(absl::FailedPreconditionError(why),
                   {OptionId::kCollection, std::move(names)});
}

absl::Status Catalog::refuse_views(std::span<const size_t> selected,
                                   const InputOptions& options) const {
  const bool wants_all = options.all_collections && options.collection.empty();
  const auto is_view = [this](size_t position) {
    return documents(position) == Documents::kNone;
  };
  if (selected.empty() || wants_all || options.verify_dump ||
      !std::ranges::all_of(selected, is_view)) {
    return absl::OkStatus();
  }
  return absl::FailedPreconditionError(describe_view(selected.front()));
}

std::string Catalog::describe_view(size_t position) const {
  const std::string& view = name(position);
  const std::string database = view.substr(0, view.find('.') + 1);
  const std::string view_on = metadata(position).view_on;
  return absl::StrCat(view, " is a view",
                      view_on.empty() ? "" : " of " + database + view_on,
                      ", and the dump holds no documents of it");
}

std::vector<Notice> Catalog::notices(size_t position) const {
  const std::string& collection = name(position);
  const DumpMetadata stated = metadata(position);
  std::vector<Notice> all;
  if (is_time_series(collection, stated)) {
    all.push_back({collection +
                   " is a time series, and its records are buckets of "
                   "measurements, which are not unpacked"});
  }
  if (!stated.locale.empty()) {
    all.push_back(
        {.message = absl::StrCat(
             collection, " has a default collation (locale ", stated.locale,
             "), which is not applied: text is compared by its bytes, so "
             "the server may answer otherwise"),
         .is_about_collation = true});
  }
  return all;
}

std::vector<absl::Status> Catalog::restore_faults(size_t position) const {
  const DumpMetadata stated = metadata(position);
  std::vector<absl::Status> faults;
  if (!stated.name_fault.ok()) faults.push_back(stated.name_fault);
  if (!stated.fault.ok()) faults.push_back(stated.fault);
  return faults;
}

}  // namespace docpeek::internal::io
