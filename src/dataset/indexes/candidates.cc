#include "src/dataset/indexes/candidates.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "src/core/value/order_key.h"

namespace docpeek::internal::dataset {
namespace {

using file_index::Failure;
using file_index::Section;
using file_index::StoredKey;
using file_index::TreeCursor;

StoredKey key_in(Section section, std::string_view key) {
  std::string whole(1, static_cast<char>(section));
  return StoredKey(whole.append(key.substr(0, file_index::kStoredKeySize)));
}

// Gathers the places of entries. Its functions return false once there are too
// many, or the index has proved damaged.
class Gatherer {
 public:
  Gatherer(const file_index::Tree& tree, size_t most)
      : tree_(tree), most_(most) {}

  bool add(Section section, const KeyRange& range, size_t count = SIZE_MAX) {
    if (failure_) return false;
    const StoredKey high = key_in(section, range.high);
    TreeCursor cursor;
    failure_ = tree_.seek(
        key_in(section, range.low), [](const RecordPlace&) { return false; },
        cursor);
    while (!failure_ && !cursor.at_end() && may_be_below(cursor, high)) {
      if (places_.size() == most_) return false;
      places_.push_back(file_index::place_at(cursor));
      if (--count == 0) break;
      failure_ = tree_.advance(cursor);
    }
    return !failure_;
  }

  bool add(Section section, const KeyRanges& ranges) {
    return std::ranges::all_of(
        ranges, [&](const KeyRange& range) { return add(section, range); });
  }

  // Adds the entries of whichever choice has the fewest.
  bool add_fewest(Section section, const std::vector<KeyRanges>& choices) {
    Candidates best;
    for (const KeyRanges& ranges : choices) {
      Gatherer trial(tree_, best ? best->size() : most_ - places_.size());
      if (trial.add(section, ranges)) best = std::move(trial.places_);
      if (trial.failure_) failure_ = trial.failure_;
    }
    if (best) places_.insert(places_.end(), best->begin(), best->end());
    return !failure_ && (best || choices.empty());
  }

  const Failure& failure() const { return failure_; }
  std::vector<RecordPlace>& places() { return places_; }

 private:
  const file_index::Tree& tree_;
  size_t most_;
  std::vector<RecordPlace> places_;
  Failure failure_;
};

// With no record to look at, a Diagnosis would say that none has the path. So
// this adds one that has a value there, of the wanted type if there is any.
void add_witnesses(const PathBounds& bounds, const KeyRange& everything,
                   Gatherer& gatherer) {
  const std::string rank =
      bounds.of_value.empty() ? "" : bounds.of_value[0].low.substr(0, 1);
  const std::string after_null(1, static_cast<char>(Rank::kNumber));
  for (const Section section : {Section::kValues, Section::kReached}) {
    for (const std::string& low : {rank, after_null, everything.low}) {
      gatherer.add(section, {low, everything.high}, /*count=*/1);
    }
  }
}

}  // namespace

absl::StatusOr<Candidates> find_candidates(const file_index::StoredIndex& index,
                                           const PathBounds& bounds,
                                           size_t most) {
  const KeyRange everything{"", key_after("")};
  Gatherer gatherer(index.tree, most);
  const bool are_few =
      gatherer.add(Section::kAlways, everything) &&
      gatherer.add(Section::kValues, bounds.of_value) &&
      gatherer.add_fewest(Section::kReached, bounds.of_elements);
  std::vector<RecordPlace>& places = gatherer.places();
  if (are_few && places.empty()) add_witnesses(bounds, everything, gatherer);
  if (gatherer.failure()) return gatherer.failure().status();
  if (!are_few) return Candidates();

  std::ranges::sort(places);
  places.erase(std::ranges::unique(places).begin(), places.end());
  RecordPlace last;
  for (const RecordPlace& place : places) {
    if (!place.is_within(index.header.subject.stamp.size) ||
        place.offset < last.end() || place.number <= last.number ||
        place.number > index.header.records) {
      return absl::DataLossError("the index lists a record that cannot be");
    }
    last = place;
  }
  return Candidates(std::move(places));
}

}  // namespace docpeek::internal::dataset
