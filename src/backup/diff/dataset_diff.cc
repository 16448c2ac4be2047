// Implements docpeek/dataset_diff.h.
//
//   SideReader ─┐             ┌─ equal pairs ─► KeyLog
//               ├─► Matcher ──┤
//   SideReader ─┘             └─ the rest, sorted ─► changes

#include "docpeek/dataset_diff.h"

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/to_json.h"
#include "src/backup/diff/definitions.h"
#include "src/backup/diff/matcher.h"

namespace docpeek {
namespace internal::backup {
namespace {

std::string describe_key(const AnyView& key) {
  constexpr size_t kLongest = 100;
  return "the key " + absl::StrCat(key).substr(0, kLongest);
}

class Comparison {
 public:
  Comparison(Sides sides, const DatasetDiffOptions& options, TakeChange take)
      : sides_(std::move(sides)),
        options_(options),
        take_(take),
        matcher_(sides_, options) {}

  DatasetDiffResult run() && {
    absl::Status status = read();
    if (status.ok()) status = diff_definitions(sides_, take_);
    for (const auto& [name, pairs] : matcher_.equal_pairs()) {
      result_.counts[name].unchanged = pairs;
    }
    if (status.ok()) {
      status = matcher_.drain([this](const KeyGroup& group) {
        return with_prefix(group.collection, judge(group));
      });
    }
    if (!status.ok() && stop_of(status) != Stop::kEnough) return {status};
    result_.status = status;
    uint64_t left_out = 0;
    for (const auto& entry : result_.counts) {
      left_out += entry.second.not_compared;
    }
    if (left_out > 0) {
      result_.status = absl::InvalidArgumentError(absl::StrCat(
          left_out, left_out == 1 ? " document was" : " documents were",
          " not compared, for a key that is missing or repeated"));
    }
    return std::move(result_);
  }

 private:
  void add_key_fault(absl::Status fault) {
    constexpr size_t kMaxFaults = 10;
    if (result_.key_faults.size() < kMaxFaults) {
      result_.key_faults.push_back(std::move(fault));
    }
  }

  absl::Status read() {
    const Path key = options_.key.value_or(Path({Path::Step::member("_id")}));
    std::array readers = {read_side(sides_.each[kBefore], sides_, key),
                          read_side(sides_.each[kAfter], sides_, key)};
    std::array<absl::Status, 2> first_keyless;
    while (readers[kBefore] || readers[kAfter]) {
      const size_t behind = matcher_.side_behind();
      const size_t side = readers[behind] ? behind : 1 - behind;
      absl::StatusOr<std::unique_ptr<Parcel>> parcel = readers[side]->next();
      if (!parcel.ok()) return parcel.status();
      if (*parcel == nullptr) {
        readers[side] = nullptr;
      } else if ((*parcel)->keyless > 0) {
        result_.counts[(*parcel)->collection].not_compared +=
            (*parcel)->keyless;
        first_keyless[side].Update((*parcel)->first_keyless);
      }
      absl::Status status = *parcel ? matcher_.add(side, std::move(**parcel))
                                    : matcher_.end_side(side);
      if (!status.ok()) return status;
    }
    for (const absl::Status& fault : first_keyless) {
      if (!fault.ok()) add_key_fault(fault);
    }
    return absl::OkStatus();
  }

  void report_repeated(const KeyGroup& group, const AnyView& key,
                       DiffCounts& counts) {
    counts.unchanged -= group.equal_pairs;
    for (const size_t side : {kBefore, kAfter}) {
      const uint64_t times = group.counts[side] + group.equal_pairs;
      counts.not_compared += times;
      if (times < 2) continue;
      const absl::Status fault = absl::AlreadyExistsError(
          absl::StrCat(times, " documents have ", describe_key(key)));
      add_key_fault(with_prefix(sides_.each[side].plan.files->front().path(),
                                with_prefix(group.collection, fault)));
    }
  }

  absl::Status judge(const KeyGroup& group) {
    DiffCounts& counts = result_.counts[group.collection];
    std::string_view key_bytes = group.key;
    DatasetChange change{.collection = group.collection,
                         .key = KeyedDocument::take_key(key_bytes).key()};
    const auto [before, after] = group.counts;
    if (!group.is_time_series &&
        std::max(before, after) + group.equal_pairs > 1) {
      report_repeated(group, change.key, counts);
      return absl::OkStatus();
    }
    if (before > 0) {
      change.before = KeyedDocument::of(group.first[kBefore]).document();
    }
    if (after > 0) {
      change.after = KeyedDocument::of(group.first[kAfter]).document();
    }
    if (before == 1 && after == 1) return judge_pair(change, counts);
    counts.unchanged += std::min(before, after);
    (before < after ? change.before : change.after).reset();
    absl::Status status;
    for (uint64_t i = std::min(before, after);
         i < std::max(before, after) && status.ok(); ++i) {
      ++(before < after ? counts.added : counts.removed);
      status = take_(change);
    }
    return status;
  }

  absl::Status judge_pair(DatasetChange change, DiffCounts& counts) {
    const auto found =
        differences(*change.before, *change.after, options_.values);
    if (!found.ok()) {
      return with_prefix("the document with " + describe_key(change.key),
                         found.status());
    }
    ++(found->empty() ? counts.unchanged : counts.changed);
    change.differences = *found;
    return found->empty() ? absl::OkStatus() : take_(change);
  }

  Sides sides_;
  const DatasetDiffOptions& options_;
  TakeChange take_;
  Matcher matcher_;
  DatasetDiffResult result_;
};

}  // namespace
}  // namespace internal::backup

DatasetDiffResult diff_datasets(
    const Dataset& before, const Dataset& after,
    absl::FunctionRef<absl::Status(const DatasetChange&)> take,
    const DatasetDiffOptions& options) {
  absl::StatusOr<internal::backup::Sides> sides =
      internal::backup::open_sides(before, after);
  if (!sides.ok()) return {sides.status()};
  if (options.key) sides->time_series.clear();
  return internal::backup::Comparison(*std::move(sides), options, take).run();
}

}  // namespace docpeek
