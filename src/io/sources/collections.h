// The names of collections, and their errors, for every form of dump.

#ifndef DOCPEEK_SRC_IO_SOURCES_COLLECTIONS_H_
#define DOCPEEK_SRC_IO_SOURCES_COLLECTIONS_H_

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/io.h"

namespace docpeek::internal::io {

// What the name of a time series' buckets begins with. A dump may store them
// under that name, or under the series' own.
inline constexpr std::string_view kBucketsPrefix = "system.buckets.";

// Returns the "db." of "db.collection".
inline std::string_view database_part(std::string_view name) {
  return name.substr(0, name.find('.') + 1);
}

inline bool names_buckets(std::string_view name) {
  return name.substr(database_part(name).size()).starts_with(kBucketsPrefix);
}

// These two turn either name of a time series into one of them.
inline std::string series_name(std::string name) {
  return names_buckets(name)
             ? name.erase(database_part(name).size(), kBucketsPrefix.size())
             : name;
}
inline std::string buckets_name(std::string name) {
  return names_buckets(name)
             ? name
             : name.insert(database_part(name).size(), kBucketsPrefix);
}

// Joins the first few names, in order, and counts the rest.
inline std::string list_a_few(std::vector<std::string> names) {
  constexpr size_t kMaxListed = 10;
  std::ranges::sort(names);
  const size_t rest = names.size() - std::min(names.size(), kMaxListed);
  names.resize(names.size() - rest);
  return absl::StrJoin(names, ", ") +
         (rest > 0 ? absl::StrCat(" and ", rest, " more") : "");
}

// The error for a collection that the dump describes, and has nothing of.
inline absl::Status missing_data(const std::string& name,
                                 std::string_view evidence) {
  return absl::DataLossError("the data of " + name +
                             " is missing: " + std::string(evidence));
}

// Collects errors that leave the other collections readable, to be reported
// together at the end of the input.
class DeferredErrors {
 public:
  void add(const absl::Status& error) {
    if (++count_ <= kMaxKept) kept_.push_back(error);
  }

  // Returns one error that tells of the first few, or OK if there is none.
  absl::Status status() const {
    if (kept_.empty()) return absl::OkStatus();
    const size_t shown = std::min(kept_.size(), kMaxInOneMessage);
    absl::Status all = kept_.front();
    for (size_t i = 1; i < shown; ++i) all = join(all, kept_[i]);
    return with_rest(all, shown);
  }

  std::vector<absl::Status> each() const {
    std::vector<absl::Status> all = kept_;
    if (!all.empty()) all.back() = with_rest(all.back(), all.size());
    return all;
  }

 private:
  static constexpr size_t kMaxInOneMessage = 20;
  static constexpr size_t kMaxKept = 10'000;

  absl::Status with_rest(const absl::Status& error, size_t shown) const {
    if (count_ == shown) return error;
    return with_suffix(error, absl::StrCat("; and ", count_ - shown, " more"));
  }

  std::vector<absl::Status> kept_;
  size_t count_ = 0;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_COLLECTIONS_H_
