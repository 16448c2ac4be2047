// The Source around that of a dump with a time series. It marks the batches of
// buckets for the expander that unpacks them, leaves out the buckets that a
// filter has ruled out, and cuts the rest into batches of few measurements.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "src/io/expand/bucket_reader.h"
#include "src/io/sources/batch_data.h"
#include "src/io/sources/selection.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::io {
namespace {

struct SeriesDetails final : BatchDetails {
  void clear() override { of = nullptr; }
  const Series* series() const override { return of.get(); }
  std::string name(size_t index, uint64_t number) const override {
    return of ? absl::StrCat("bucket ", number)
              : BatchDetails::name(index, number);
  }

  std::shared_ptr<const Series> of;
};

class SeriesSource final : public Source {
 public:
  SeriesSource(std::unique_ptr<Source> dump, const InputOptions& options)
      : dump_(std::move(dump)),
        only_checks_(options.verify_dump),
        cuts_(!options.verify_dump && !options.interleave_collections) {}

  std::string_view format_name() const override { return dump_->format_name(); }
  const Catalog* catalog() const override { return dump_->catalog(); }
  const Selection* selection() const override { return dump_->selection(); }
  std::vector<absl::Status> faults() const override { return dump_->faults(); }
  void pick_buckets_with(const BucketPicker& picker) override {
    picker_ = picker;
  }

  void read_only_keys(const std::vector<std::string>& keys) override {
    keys_ = keys;
    std::ranges::sort(*keys_);
  }

  // Buckets that wait for another thread's batch cannot lie in this one's
  // block.
  void plan(BatchData& batch) override {
    if (!cuts_) dump_->plan(batch);
  }
  void load(BatchData& batch) override { dump_->load(batch); }

  absl::StatusOr<bool> next(BatchData& batch) override {
    if (next_ == waiting_.records.size()) {
      absl::StatusOr<bool> has_batch = dump_->next(batch);
      if (!has_batch.value_or(false) || batch.collection.empty()) {
        return has_batch;
      }
      const Known& known = look_up(batch.collection);
      if (!known.series) return true;
      batch.collection = known.shown_name;
      if (!cuts_ || batch.records.empty()) {
        batch.details_as<SeriesDetails>().of = known.series;
        return true;
      }
      hold(batch, known);
    }
    take_waiting(batch);
    return true;
  }

 private:
  // What is needed to read one collection. `series` is null if it is no time
  // series, or stays as it is stored.
  struct Known {
    std::string shown_name;
    std::shared_ptr<const Series> series;
    BucketTest test;  // It may be null.
  };

  const Known& look_up(const std::string& name) {
    const auto [entry, is_new] = known_.try_emplace(name);
    const std::optional<size_t> position =
        is_new ? catalog()->find(name) : std::nullopt;
    if (!position) return entry->second;
    SeriesFields fields = catalog()->metadata(*position).series;
    if (fields.time.empty()) return entry->second;
    BucketTest test = picker_ ? picker_(fields) : nullptr;
    return entry->second = {
               only_checks_ ? name : catalog()->shown_name(*position),
               std::make_shared<Series>(
                   Series{std::move(fields), keys_, only_checks_}),
               std::move(test)};
  }

  void hold(BatchData& batch, const Known& known) {
    waiting_.records.swap(batch.records);
    waiting_.first_number = batch.first_number;
    waiting_.keep_alive = batch.keep_alive;
    waiting_.watch = batch.watch;
    waiting_of_ = &known;
    next_ = 0;
    batch.clear();
  }

  void take_waiting(BatchData& batch) {
    const Known& known = *waiting_of_;
    batch.collection = known.shown_name;
    batch.keep_alive = waiting_.keep_alive;
    batch.watch = waiting_.watch;
    batch.details_as<SeriesDetails>().of = known.series;
    for (uint64_t rows = 0;
         next_ < waiting_.records.size() && rows < batch.max_records; ++next_) {
      const AnyView& bucket = waiting_.records[next_];
      const uint64_t number = waiting_.first_number + next_;
      // The first is always read, so that a Diagnosis has something to go by.
      if (known.test && number > 1 && !known.test(bucket)) continue;
      rows += count_measurements(bucket, known.series->fields).value_or(1);
      batch.records.push_back(bucket);
      batch.numbers.push_back(number);
      batch.size += bucket.byte_size().value_or(0);
    }
    if (next_ == waiting_.records.size()) {
      waiting_.clear();
      next_ = 0;
    }
  }

  std::unique_ptr<Source> dump_;
  bool only_checks_;
  bool cuts_;
  BucketPicker picker_;  // It may be null.
  std::optional<std::vector<std::string>> keys_;
  std::map<std::string, Known> known_;
  // The buckets that have been found, of which `next_` have been dealt with.
  BatchData waiting_;
  const Known* waiting_of_ = nullptr;
  size_t next_ = 0;
};

}  // namespace

std::unique_ptr<Source> with_time_series(std::unique_ptr<Source> source,
                                         const InputOptions& options) {
  const Catalog* const catalog = source->catalog();
  if (catalog == nullptr ||
      (!source->selection()->unpacks() && !options.verify_dump)) {
    return source;
  }
  // After damage an archive may describe a collection at any point.
  const bool may_have_series =
      options.recover ||
      std::ranges::any_of(
          source->selection()->positions(*catalog), [catalog](size_t position) {
            return catalog->kind(position) == Catalog::Kind::kTimeSeries;
          });
  return may_have_series
             ? std::make_unique<SeriesSource>(std::move(source), options)
             : std::move(source);
}

}  // namespace docpeek::internal::io
