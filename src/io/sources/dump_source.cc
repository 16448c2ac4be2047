// The Source for the files of a mongodump directory. It reads those of the
// chosen collections, one after another, or with several readers side by side.

#include <algorithm>
#include <any>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <iterator>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/thread_annotations.h"
#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/match.h"
#include "src/io/sources/collection_reader.h"
#include "src/io/sources/collections.h"
#include "src/io/sources/dump_choice.h"
#include "src/io/sources/dump_files.h"
#include "src/io/sources/framing.h"
#include "src/io/sources/source.h"
#include "src/platform/mutex.h"

namespace docpeek::internal::io {
namespace {

// Unpacking one file takes one thread, so only gzipped files gain from more
// than one reader.
size_t count_readers(const Dump& dump, const std::deque<DumpCollection>& chosen,
                     const InputOptions& options) {
  constexpr size_t kMaxReaders = 8;
  const auto gzipped =
      std::ranges::count_if(chosen, [&](const DumpCollection& collection) {
        return dump.files[collection.file].filename.ends_with(".gz");
      });
  return options.interleave_collections && !dump.is_sequential && gzipped > 1
             ? std::min(chosen.size(), kMaxReaders)
             : 1;
}

// A CollectionReader that several threads use, in the order of their tickets.
class SharedReader {
 public:
  SharedReader(const Dump& dump, const InputOptions& options, bool needs_all)
      : reader_(dump, options, needs_all) {}

  void add(DumpCollection collection) {
    const MutexLock lock(mutex_);
    reader_.add(std::move(collection));
  }

  // These three are for a dump with one reader, which needs no tickets.
  void pick_with(const Picker& picker) {
    const MutexLock lock(mutex_);
    reader_.pick_with(picker);
  }
  void plan(BatchData& batch) {
    const MutexLock lock(mutex_);
    reader_.plan(batch);
  }
  absl::StatusOr<bool> next(BatchData& batch) {
    const MutexLock lock(mutex_);
    return reader_.next(batch);
  }

  // Fills the batch after all those with lower tickets, which count from 0.
  absl::StatusOr<bool> next_in_order(uint64_t ticket, BatchData& batch) {
    const MutexLock lock(mutex_);
    while (next_ticket_ != ticket) ticket_changed_.wait(mutex_);
    // This comes first, so that later batches go on even if the reader throws.
    ++next_ticket_;
    ticket_changed_.notify_all();
    return reader_.next(batch);
  }

  std::vector<CollectionReader::Failure> failures() {
    const MutexLock lock(mutex_);
    return reader_.failures();
  }

  // Only Source::plan() and Source::next() use these, so they need no lock.
  uint64_t tickets_given = 0;
  bool has_ended = false;

 private:
  Mutex mutex_;
  CondVar ticket_changed_;
  uint64_t next_ticket_ ABSL_GUARDED_BY(mutex_) = 0;
  CollectionReader reader_ ABSL_GUARDED_BY(mutex_);
};

// The BatchData::plan of a batch that is filled by one of several readers.
struct PlannedRead {
  size_t reader = 0;
  uint64_t ticket = 0;
  absl::StatusOr<bool> has_batch = false;  // What came of the read.
};

class DumpSource final : public Source {
 public:
  // Moving `dump` leaves its files in place, so `catalog` may refer to them.
  DumpSource(Dump dump, Catalog catalog, DumpChoice choice,
             const InputOptions& options)
      : dump_(std::move(dump)),
        catalog_(std::move(catalog)),
        selection_(std::move(choice.selection)),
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
    const size_t readers = count_readers(dump_, chosen, options);
    while (readers_.size() < readers) {
      readers_.emplace_back(dump_, options, needs_all);
    }
    if (dump_.is_sequential || readers > 1) {
      for (const DumpCollection& collection : chosen) {
        if (!collection.is_missing) unannounced_.push_back(collection.name);
      }
    }
    unplanned_ = (oplog_ ? 1 : 0) + notices_.size() + unannounced_.size();
    if (dump_.is_sequential) {
      std::ranges::sort(chosen, {}, &DumpCollection::file);
    }
    for (size_t i = 0; i < chosen.size(); ++i) {
      readers_[i % readers].add(std::move(chosen[i]));
    }
  }

  std::string_view format_name() const override { return "bson"; }
  const Catalog* catalog() const override { return &catalog_; }
  const Selection* selection() const override { return &selection_; }
  std::vector<absl::Status> faults() const override { return deferred_.each(); }

  std::unique_ptr<Source> pick_with(const Picker& picker,
                                    const std::string& /*path*/) override {
    if (readers_.size() == 1) readers_[0].pick_with(picker);
    return nullptr;
  }

  // The readers take turns. One that has ended may still be given batches,
  // which are skipped, so the order of the others does not depend on timing.
  void plan(BatchData& batch) override {
    if (unplanned_ > 0) {
      --unplanned_;
    } else if (readers_.size() == 1) {
      readers_[0].plan(batch);
    } else {
      for (size_t tries = 0; tries < readers_.size() && !batch.plan.has_value();
           ++tries) {
        const size_t reader = next_reader_++ % readers_.size();
        if (!readers_[reader].has_ended) {
          batch.plan = PlannedRead{reader, readers_[reader].tickets_given++};
        }
      }
    }
  }

  void load(BatchData& batch) override {
    batch.block.load();
    if (auto* const read = std::any_cast<PlannedRead>(&batch.plan)) {
      read->has_batch =
          readers_[read->reader].next_in_order(read->ticket, batch);
    }
  }

  absl::StatusOr<bool> next(BatchData& batch) override {
    // This is the first batch, for which nothing has been planned.
    if (const auto oplog = std::exchange(oplog_, std::nullopt)) {
      batch.notice = dump_.files[*oplog].changes().notice(catalog_, selection_);
      batch.is_skipped = !batch.notice;
      return true;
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
    if (const auto* const read = std::any_cast<PlannedRead>(&batch.plan)) {
      if (read->has_batch.value_or(true)) return read->has_batch;
      readers_[read->reader].has_ended = batch.is_skipped = true;
      return true;
    }
    if (readers_.size() == 1) {
      absl::StatusOr<bool> has_batch = readers_[0].next(batch);
      if (has_batch.value_or(true)) return has_batch;
    }
    return finish(batch);
  }

 private:
  absl::StatusOr<bool> finish(BatchData& batch) {
    absl::Status fault = std::exchange(dump_.fault, {});
    if (!fault.ok() && options_.recover) {
      batch.notice = {std::string(fault.message()), /*is_damage=*/true};
      return true;
    }
    std::vector<CollectionReader::Failure> failures;
    for (SharedReader& reader : readers_) {
      std::ranges::copy(reader.failures(), std::back_inserter(failures));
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
  Catalog catalog_;
  Selection selection_;
  const InputOptions& options_;
  std::deque<Notice> notices_;   // They come before the records.
  std::optional<size_t> oplog_;  // Its file, until that has been searched.
  std::deque<SharedReader> readers_;
  uint64_t next_reader_ = 0;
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
  absl::StatusOr<CatalogOfFiles> contents =
      catalog_of(dump, options.verify_dump);
  if (!contents.ok()) return contents.status();
  absl::StatusOr<DumpChoice> choice = choose_from(dump, *contents, options);
  if (!choice.ok()) return choice.status();
  for (const DumpCollection& collection : choice->collections) {
    if (!collection.is_missing) on_choice(collection.file);
  }
  return std::make_unique<DumpSource>(std::move(dump),
                                      std::move(contents->catalog),
                                      *std::move(choice), options);
}

}  // namespace docpeek::internal::io
