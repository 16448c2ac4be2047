// Plan: the files and the question that a Dataset stands for.

#ifndef DOCPEEK_SRC_DATASET_PLAN_H_
#define DOCPEEK_SRC_DATASET_PLAN_H_

#include <atomic>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "docpeek/dataset.h"
#include "src/dataset/file_opener.h"

namespace docpeek::internal::dataset {

// The views whose pipelines a pass is a part of.
struct ViewScope {
  // Joins of views that join views multiply, so their number is bounded.
  static constexpr int kMaxJoins = 256;

  std::vector<std::string> names = {};  // The outermost is the first.
  // How many collections they have all read so far. It is null outside a view.
  std::shared_ptr<std::atomic<int>> joins = nullptr;
};

struct Plan {
  static constexpr uint64_t kNoLimit = UINT64_MAX;

  static const Plan& of(const Dataset& dataset) { return *dataset.plan_; }

  // Returns the dataset of a copy of this plan, to which `change` is applied.
  template <class Change>
  Dataset changed(const Change& change) const {
    auto plan = std::make_shared<Plan>(*this);
    change(*plan);
    return Dataset(std::move(plan));
  }

  // Returns the dataset for a second pass, whose notes have been given already.
  Dataset without_notes() const {
    return changed([](Plan& plan) { plan.options.on_note = nullptr; });
  }

  // Returns the dataset for passes that follow one another to make one answer,
  // so that a file that shrinks between them is an error.
  Dataset with_agreeing_passes() const {
    return changed([](Plan& plan) {
      plan.records_seen =
          std::make_shared<std::vector<uint64_t>>(plan.files->size());
    });
  }

  bool filters() const { return filter || mongo_filter; }
  bool selects() const { return query || path; }

  std::shared_ptr<const std::vector<FileOpener>> files;
  DatasetOptions options;  // With `threads` settled.

  bool unwraps_tables = false;
  bool tells_origins = false;
  // Passes over the notices of views and time series, but not of collations.
  bool omits_notices_of_metadata = false;
  // At most one of the two filters is set.
  std::optional<Filter> filter = std::nullopt;
  std::optional<docpeek::mongo::Filter> mongo_filter = std::nullopt;
  std::optional<docpeek::mongo::Pipeline> pipeline = std::nullopt;
  // At most one of `query` and `path` is set.
  std::optional<Query> query = std::nullopt;
  std::optional<Path> path = std::nullopt;
  uint64_t limit = kNoLimit;
  std::vector<Path> expected = {};

  // Set by with_agreeing_passes(): how many records the last pass has read from
  // each file.
  std::shared_ptr<std::vector<uint64_t>> records_seen = nullptr;
  std::map<std::string, std::shared_ptr<const Plan>> collections = {};
  ViewScope view = {};
};

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_PLAN_H_
