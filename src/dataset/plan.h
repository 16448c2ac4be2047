// Plan: what a Dataset stands for.

#ifndef DOCPEEK_SRC_DATASET_PLAN_H_
#define DOCPEEK_SRC_DATASET_PLAN_H_

#include <cstdint>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "docpeek/dataset.h"

namespace docpeek::internal::dataset {

// An Input, and the way in to the callbacks that it was opened with.
struct Opened {
  struct Hooks {
    std::function<bool()> should_stop;
    std::function<void(const Notice&)> on_notice;
  };

  std::shared_ptr<Hooks> hooks;
  Input input;
};

// The input that can be read only once, until a pass takes it.
struct OnlyChance {
  std::mutex mutex;
  std::optional<Opened> opened;
};

struct Plan {
  static const Plan& of(const Dataset& dataset) { return *dataset.plan_; }

  // Returns the dataset for a second pass, whose notes have been given already.
  static Dataset without_notes(const Dataset& dataset) {
    auto plan = std::make_shared<Plan>(of(dataset));
    plan->options.on_note = nullptr;
    return Dataset(std::move(plan));
  }

  // Returns the dataset for passes that follow one another to make one answer,
  // so that an input that shrinks between them is an error.
  static Dataset with_agreeing_passes(const Dataset& dataset) {
    auto plan = std::make_shared<Plan>(of(dataset));
    plan->records_seen = std::make_shared<uint64_t>(0);
    return Dataset(std::move(plan));
  }

  // Opens the input for a pass, with the hooks as its callbacks.
  absl::StatusOr<Opened> open(Opened::Hooks hooks) const;

  std::string path;
  DatasetOptions options;                             // With `threads` settled.
  std::shared_ptr<OnlyChance> only_chance = nullptr;  // Null for a file.

  bool splits_tables = false;
  std::optional<Filter> filter = std::nullopt;
  std::optional<docpeek::mongo::Pipeline> pipeline = std::nullopt;
  std::optional<Query> query = std::nullopt;
  std::vector<Path> expected = {};

  // Whether the values are only counted.
  bool is_count = false;
  // Set by with_agreeing_passes(): how many records the last pass has read.
  std::shared_ptr<uint64_t> records_seen = nullptr;
};

}  // namespace docpeek::internal::dataset

#endif  // DOCPEEK_SRC_DATASET_PLAN_H_
