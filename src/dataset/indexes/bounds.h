// PathBounds: which values at a path a record must have to pass a filter.
//
// Bounds may let too much through, since the filter still tests each record
// that an index gives. They must never keep out one that passes.

#ifndef DOCPEEK_SRC_DATASET_INDEXES_BOUNDS_H_
#define DOCPEEK_SRC_DATASET_INDEXES_BOUNDS_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "absl/functional/function_ref.h"
#include "docpeek/mongo.h"
#include "docpeek/path.h"
#include "docpeek/query.h"

namespace docpeek::internal::dataset {

// The order keys from `low` up to, but not including, `high`.
struct KeyRange {
  std::string low;
  std::string high;
};

// Ranges in order, no two of which overlap.
using KeyRanges = std::vector<KeyRange>;

struct PathBounds {
  Path path;  // Each of its steps is a Path::Step::either().
  // A record with one value at the path must have it in these.
  KeyRanges of_value = {};
  // A record with several values, as in an array, must have one in each of
  // these: {a: {$gt: 1, $lt: 5}} holds for [0, 9]. It is empty for JSONPath,
  // which looks into no array.
  std::vector<KeyRanges> of_elements = {};
  size_t tests = 1;  // How many have been offered to add_conjunct().
};

// Bounds on different paths, all of which hold. With none, any record may pass.
using Bounds = std::vector<PathBounds>;

// Says whether there is an index of a path. Other paths get no bounds, which
// for a long $in would take time.
using IsIndexed = absl::FunctionRef<bool(const Path&)>;

Bounds bounds_of(const Filter& filter, IsIndexed is_indexed);
Bounds bounds_of(const docpeek::mongo::Filter& filter, IsIndexed is_indexed);
// Those of its first stage, if that is a $match.
Bounds bounds_of(const docpeek::mongo::Pipeline& pipeline,
                 IsIndexed is_indexed);

// The rest is for those three.

// Returns the keys of a literal's type for which a comparison can hold.
// `true_if` is a set of Outcomes, and `equal` has the keys that may be equal.
// With `is_exact`, all of those are.
KeyRanges ranges_of_comparison(const KeyRange& equal, bool is_exact,
                               uint8_t true_if);
// Sorts the ranges, and joins those that overlap.
void normalize(KeyRanges& ranges);

// Makes `all` the bounds of "all and part".
void add_conjunct(Bounds part, Bounds& all);
// Returns the bounds of "one of these holds".
Bounds any_of(const std::vector<Bounds>& branches);

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_INDEXES_BOUNDS_H_
