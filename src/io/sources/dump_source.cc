// The Source for the files of a mongodump directory. It reads those of the
// chosen collections, one after another.

#include <algorithm>
#include <cstddef>
#include <deque>
#include <memory>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "src/io/sources/collections.h"
#include "src/io/sources/dump_files.h"
#include "src/io/sources/framing.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::io {
namespace {

class DumpSource final : public Source {
 public:
  DumpSource(Dump dump, std::deque<DumpCollection> chosen,
             const InputOptions& options)
      : dump_(std::move(dump)),
        left_(std::move(chosen)),
        has_data_(!std::ranges::all_of(left_, &DumpCollection::is_missing)),
        options_(options) {
    if (dump_.is_sequential) {
      for (const DumpCollection& collection : left_) {
        if (!collection.is_missing) unannounced_.push_back(collection.name);
      }
      std::ranges::sort(left_, {}, &DumpCollection::file);
    }
    file_options_.format = FileFormat::kBson;
    file_options_.max_record_size = options.max_record_size;
    file_options_.recover = options.recover;
  }

  std::string_view format_name() const override { return "bson"; }
  bool is_dump_or_database() const override { return true; }

  void plan(BatchData& batch) override {
    if (file_) file_->plan(batch);
  }

  absl::StatusOr<bool> next(BatchData& batch) override {
    if (!unannounced_.empty()) {
      batch.collection = unannounced_.front();
      unannounced_.pop_front();
      return true;
    }
    for (; !left_.empty(); left_.pop_front()) {
      const DumpCollection& collection = left_.front();
      if (collection.is_missing) {
        if (!report_missing(collection.name, batch)) continue;
        left_.pop_front();
        return true;
      }
      // Opening gives an empty batch, so that an empty collection has one.
      const absl::StatusOr<bool> has_batch =
          file_ ? file_->next(batch) : open(dump_.files[collection.file]);
      batch.collection = collection.name;
      if (has_batch.value_or(false)) return true;
      if (batch.watch && !batch.watch().ok()) return batch.watch();
      if (!has_batch.ok()) {
        deferred_.add(with_prefix(collection.name, has_batch.status()));
      }
      file_ = nullptr;
      batch.clear();
    }
    return finish(batch);
  }

 private:
  absl::StatusOr<bool> finish(BatchData& batch) {
    if (const absl::Status fault = std::exchange(dump_.fault, {});
        !fault.ok()) {
      if (options_.recover) {
        batch.notice = {std::string(fault.message()), /*is_damage=*/true};
        return true;
      }
      if (!deferred_.mentions(fault)) deferred_.add(offer_recovery(fault));
    }
    if (!deferred_.status().ok()) return deferred_.status();
    return false;
  }

  absl::StatusOr<bool> open(const DumpFile& file) {
    auto window = file.open();
    if (!window.ok()) return window.status();
    SourceOr source = open_dump_file(*std::move(window), file_options_);
    if (!source.ok()) return source.status();
    file_ = *std::move(source);
    return true;
  }

  // A lost file is an error for whoever asked for its collection, and a notice
  // for whoever reads the only one that is left. Returns true for a notice.
  bool report_missing(const std::string& name, BatchData& batch) {
    const absl::Status error =
        missing_data(name, "it has metadata, but no data file");
    const bool was_asked_for =
        options_.all_collections || !options_.collection.empty() || !has_data_;
    if (was_asked_for && !options_.recover) {
      deferred_.add(error);
      return false;
    }
    batch.notice = {std::string(error.message()), /*is_damage=*/true};
    return true;
  }

  Dump dump_;
  // Where the files cannot be read in the order of their names, each collection
  // first gets an empty batch in that order.
  std::deque<std::string> unannounced_;
  std::deque<DumpCollection> left_;  // The first is being read.
  bool has_data_;
  const InputOptions& options_;
  InputOptions file_options_;
  std::unique_ptr<Source> file_;
  DeferredErrors deferred_;
};

}  // namespace

SourceOr dump_source(Dump dump, const InputOptions& options,
                     absl::FunctionRef<void(size_t)> on_choice) {
  const auto all = collections_of(dump.files, dump.own_name);
  if (!all.ok()) return all.status();
  std::deque<DumpCollection> chosen;
  std::vector<std::string> choices;
  for (const DumpCollection& collection : *all) {
    if (is_wanted(collection.name, options)) chosen.push_back(collection);
    if (!collection.is_missing) choices.push_back(collection.name);
  }
  const auto by_alias =
      std::ranges::find(*all, options.collection, &DumpCollection::alias);
  if (chosen.empty() && by_alias != all->end()) chosen.push_back(*by_alias);
  if (chosen.empty() && !dump.fault.ok()) return dump.fault;
  if (chosen.empty() || options.collection.empty()) {
    if (absl::Status status = check_choice(choices, options); !status.ok()) {
      return status;
    }
  }
  for (const DumpCollection& collection : chosen) {
    if (!collection.is_missing) on_choice(collection.file);
  }
  return std::make_unique<DumpSource>(std::move(dump), std::move(chosen),
                                      options);
}

}  // namespace docpeek::internal::io
