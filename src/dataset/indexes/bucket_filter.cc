#include "src/dataset/indexes/bucket_filter.h"

#include <algorithm>
#include <cstddef>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "src/io/expand/bucket_reader.h"

namespace docpeek::internal::dataset {
namespace {

// Whether a key from `low` to `high`, both included, is in one of the ranges.
bool overlaps(const KeyRanges& ranges, std::string_view low,
              std::string_view high) {
  const auto first = std::ranges::partition_point(
      ranges, [low](const KeyRange& range) { return range.high <= low; });
  return first != ranges.end() && first->low <= high;
}

}  // namespace

bool BucketFilter::can_test(const io::SeriesFields& fields, const Path& path) {
  if (path.steps().empty()) return false;
  const std::string& field = path.steps()[0].key;
  return field == fields.time ? path.steps().size() == 1
                              : !fields.meta.empty() && field == fields.meta;
}

bool BucketFilter::may_pass(const AnyView& bucket) {
  return std::ranges::all_of(bounds_, [&](const PathBounds& bounds) {
    keys_.clear();
    return bounds.path.steps()[0].key == fields_.time
               ? has_time_in(bucket, bounds.of_value)
               : has_meta_in(bucket, bounds);
  });
}

bool BucketFilter::has_time_in(const AnyView& bucket, const KeyRanges& ranges) {
  const std::optional<io::TimeBounds> times =
      io::time_bounds_of(bucket, fields_);
  if (!times) return true;
  for (const DateTime time : {times->min, times->max}) {
    const auto bytes = to_bytes(time.milliseconds);
    if (!keys_.append(Node::of(Kind::kDateTime, {bytes.data(), bytes.size()}))
             .ok()) {
      return true;
    }
  }
  const size_t half = keys_.size() / 2;
  return overlaps(ranges, keys_.bytes().substr(0, half),
                  keys_.bytes().substr(half));
}

// Only a value that is no array, and that no array leads to, is sure to be the
// path's one value. Undefined equals null, though their keys differ.
bool BucketFilter::has_meta_in(const AnyView& bucket,
                               const PathBounds& bounds) {
  AnyView value = bucket["meta"];
  for (const Path::Step& step : std::span(bounds.path.steps()).subspan(1)) {
    if (!value.is_object()) return true;
    value = value[step.key];
  }
  if (!value.ok() || value.is_array() || value.type() == Type::kUndefined ||
      !keys_.append(NodeAccess::node(value)).ok()) {
    return true;
  }
  return overlaps(bounds.of_value, keys_.bytes(), keys_.bytes());
}

}  // namespace docpeek::internal::dataset
