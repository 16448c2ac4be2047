// The Source for the files of a mongodump directory. It reads those of the
// chosen collections, one after another or in lanes side by side.

#include <algorithm>
#include <condition_variable>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <iterator>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/cleanup/cleanup.h"
#include "absl/strings/match.h"
#include "src/io/sources/collection_reader.h"
#include "src/io/sources/collections.h"
#include "src/io/sources/dump_choice.h"
#include "src/io/sources/dump_files.h"
#include "src/io/sources/framing.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::io {
namespace {

// Unpacking one file takes one thread, so only gzipped files gain from lanes.
size_t count_lanes(const Dump& dump, const std::deque<DumpCollection>& chosen,
                   const InputOptions& options) {
  constexpr size_t kMostLanes = 8;
  const auto gzipped =
      std::ranges::count_if(chosen, [&](const DumpCollection& collection) {
        return dump.files[collection.file].filename.ends_with(".gz");
      });
  return options.interleave_collections && !dump.is_sequential && gzipped > 1
             ? std::min(chosen.size(), kMostLanes)
             : 1;
}

class DumpSource final : public Source {
 public:
  DumpSource(Dump dump, DumpChoice choice, const InputOptions& options)
      : dump_(std::move(dump)),
        options_(options),
        notices_(std::move(choice.notices)),
        oplog_(choice.oplog) {
    std::deque<DumpCollection>& chosen = choice.collections;
    for (const absl::Status& fault : choice.faults) {
      if (options.recover) {
        notices_.push_back({std::string(fault.message()), /*is_damage=*/true});
      } else {
        deferred_.add(fault);
      }
    }
    // A lost file is an error for whoever asked for its collection, and a
    // notice for whoever reads the only one that is left.
    const bool needs_all =
        options.all_collections || !options.collection.empty() ||
        std::ranges::all_of(chosen, &DumpCollection::is_missing);
    const size_t lanes = count_lanes(dump_, chosen, options);
    while (lanes_.size() < lanes) {
      lanes_.emplace_back(dump_, options, needs_all);
    }
    if (dump_.is_sequential || lanes > 1) {
      for (const DumpCollection& collection : chosen) {
        if (!collection.is_missing) unannounced_.push_back(collection.name);
      }
    }
    unplanned_ = notices_.size() + unannounced_.size();
    if (dump_.is_sequential) {
      std::ranges::sort(chosen, {}, &DumpCollection::file);
    }
    for (size_t i = 0; i < chosen.size(); ++i) {
      lanes_[i % lanes].reader.add(std::move(chosen[i]));
    }
  }

  std::string_view format_name() const override { return "bson"; }
  bool is_dump_or_database() const override { return true; }
  std::vector<absl::Status> faults() const override { return deferred_.each(); }

  // The lanes take turns. One that has ended may still be given batches, which
  // are void, so the order of the others does not depend on timing.
  void plan(BatchData& batch) override {
    if (unplanned_ > 0) {
      --unplanned_;
    } else if (lanes_.size() == 1) {
      lanes_[0].reader.plan(batch);
    } else {
      for (size_t tries = 0; tries < lanes_.size() && !batch.errand; ++tries) {
        const size_t lane = turns_++ % lanes_.size();
        if (!lanes_[lane].has_ended) {
          batch.errand = {lane, lanes_[lane].planned++};
        }
      }
    }
  }

  void load(BatchData& batch) override {
    batch.block.load();
    if (!batch.errand) return;
    Lane& lane = lanes_[batch.errand->lane];
    std::unique_lock lock(lane.mutex);
    lane.has_moved_on.wait(lock,
                           [&] { return lane.loaded == batch.errand->ticket; });
    // Later batches must not wait for ever if this one throws.
    const absl::Cleanup move_on = [&lane] {
      ++lane.loaded;
      lane.has_moved_on.notify_all();
    };
    batch.errand->has_batch = lane.reader.next(batch);
  }

  absl::StatusOr<bool> next(BatchData& batch) override {
    // The oplog is searched only if one collection is read, so this batch has
    // no errand in a lane.
    if (const auto oplog = std::exchange(oplog_, std::nullopt)) {
      batch.notice = dump_.files[*oplog].changes();
      if (batch.notice) return true;
    }
    if (!notices_.empty()) {
      batch.notice = std::move(notices_.front());
      notices_.pop_front();
      return true;
    }
    if (!unannounced_.empty()) {
      batch.collection = unannounced_.front();
      unannounced_.pop_front();
      return true;
    }
    if (batch.errand) {
      if (batch.errand->has_batch.value_or(true)) {
        return batch.errand->has_batch;
      }
      lanes_[batch.errand->lane].has_ended = batch.is_void = true;
      return true;
    }
    if (lanes_.size() == 1) {
      absl::StatusOr<bool> has_batch = lanes_[0].reader.next(batch);
      if (has_batch.value_or(true)) return has_batch;
    }
    return finish(batch);
  }

 private:
  struct Lane {
    Lane(const Dump& dump, const InputOptions& options, bool needs_all)
        : reader(dump, options, needs_all) {}

    uint64_t planned = 0;
    bool has_ended = false;
    // Where there are several lanes, this guards the rest.
    std::mutex mutex;
    std::condition_variable has_moved_on;
    uint64_t loaded = 0;
    CollectionReader reader;
  };

  absl::StatusOr<bool> finish(BatchData& batch) {
    absl::Status fault = std::exchange(dump_.fault, {});
    if (!fault.ok() && options_.recover) {
      batch.notice = {std::string(fault.message()), /*is_damage=*/true};
      return true;
    }
    std::vector<CollectionReader::Failure> failures;
    for (const Lane& lane : lanes_) {
      std::ranges::copy(lane.reader.failures(), std::back_inserter(failures));
    }
    std::ranges::sort(failures, {}, &CollectionReader::Failure::collection);
    for (const CollectionReader::Failure& failure : failures) {
      deferred_.add(failure.error);
      // Where a tar is cut inside a collection, both tell of that.
      if (absl::StrContains(failure.error.message(), fault.message())) {
        fault = {};
      }
    }
    if (!fault.ok()) deferred_.add(offer_recovery(fault));
    if (!deferred_.status().ok()) return deferred_.status();
    return false;
  }

  Dump dump_;
  const InputOptions& options_;
  std::deque<Notice> notices_;   // They come before the records.
  std::optional<size_t> oplog_;  // Its file, until that has been searched.
  std::deque<Lane> lanes_;
  uint64_t turns_ = 0;
  // Where the files are not read in the order of their names, each collection
  // first gets an empty batch in that order.
  std::deque<std::string> unannounced_;
  // How many of those batches, and of the notices, have not been planned.
  size_t unplanned_ = 0;
  DeferredErrors deferred_;
};

}  // namespace

SourceOr dump_source(Dump dump, const InputOptions& options,
                     absl::FunctionRef<void(size_t)> on_choice) {
  absl::StatusOr<DumpChoice> choice = choose_from(dump, options);
  if (!choice.ok()) return choice.status();
  for (const DumpCollection& collection : choice->collections) {
    if (!collection.is_missing) on_choice(collection.file);
  }
  return std::make_unique<DumpSource>(std::move(dump), *std::move(choice),
                                      options);
}

}  // namespace docpeek::internal::io
