// Combines the bounds of a filter's parts.

#include "src/dataset/indexes/bounds.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "src/query/quick_compare.h"

namespace docpeek::internal::dataset {
namespace {

// To leave out a bound is always right. These keep the work on a huge filter
// linear, and the files that are looked for few.
constexpr size_t kMaxBoundedPaths = 16;
constexpr size_t kMaxTestsOfPath = 8;

KeyRanges intersection(const KeyRanges& a, const KeyRanges& b) {
  KeyRanges both;
  for (size_t i = 0, j = 0; i < a.size() && j < b.size();) {
    KeyRange range{std::max(a[i].low, b[j].low),
                   std::min(a[i].high, b[j].high)};
    if (range.low < range.high) both.push_back(std::move(range));
    ++(a[i].high < b[j].high ? i : j);
  }
  return both;
}

void append_ranges(const KeyRanges& more, KeyRanges& all) {
  all.insert(all.end(), more.begin(), more.end());
}

}  // namespace

KeyRanges ranges_of_comparison(const KeyRange& equal, bool is_exact,
                               uint8_t true_if) {
  ABSL_ASSERT(!equal.low.empty() && (true_if & kUnordered) == 0);
  const bool keeps_equal = (true_if & kEqual) != 0 || !is_exact;
  KeyRange range = keeps_equal ? equal : KeyRange{equal.high, equal.low};
  // A key begins with the rank of its type.
  const char rank = equal.low[0];
  if ((true_if & kLess) != 0) range.low = rank;
  if ((true_if & kGreater) != 0) range.high = static_cast<char>(rank + 1);
  return {range};
}

void normalize(KeyRanges& ranges) {
  std::ranges::sort(ranges, {}, &KeyRange::low);
  KeyRanges joined;
  for (KeyRange& range : ranges) {
    if (joined.empty() || joined.back().high < range.low) {
      joined.push_back(std::move(range));
    } else if (joined.back().high < range.high) {
      joined.back().high = std::move(range.high);
    }
  }
  ranges = std::move(joined);
}

void add_conjunct(Bounds part, Bounds& all) {
  for (PathBounds& added : part) {
    const auto known = std::ranges::find(all, added.path, &PathBounds::path);
    if (known == all.end()) {
      if (all.size() < kMaxBoundedPaths) all.push_back(std::move(added));
    } else if (++known->tests <= kMaxTestsOfPath) {
      known->of_value = intersection(known->of_value, added.of_value);
      for (KeyRanges& ranges : added.of_elements) {
        if (known->of_elements.size() == kMaxTestsOfPath) break;
        known->of_elements.push_back(std::move(ranges));
      }
    }
  }
}

Bounds any_of(const std::vector<Bounds>& branches) {
  Bounds common;
  if (branches.empty()) return common;
  for (const PathBounds& first : branches[0]) {
    PathBounds joined{first.path};
    joined.of_elements.resize(first.of_elements.empty() ? 0 : 1);
    const bool is_in_all =
        std::ranges::all_of(branches, [&](const Bounds& branch) {
          const auto own =
              std::ranges::find(branch, first.path, &PathBounds::path);
          if (own == branch.end()) return false;
          append_ranges(own->of_value, joined.of_value);
          for (KeyRanges& ranges : joined.of_elements) {
            append_ranges(own->of_elements.front(), ranges);
          }
          return true;
        });
    if (!is_in_all) continue;
    normalize(joined.of_value);
    std::ranges::for_each(joined.of_elements, normalize);
    common.push_back(std::move(joined));
  }
  return common;
}

}  // namespace docpeek::internal::dataset
