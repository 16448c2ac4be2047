// The Source around that of a dump which is read as of a moment. It puts the
// documents that the oplog has changed in place of the dump's.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/validate.h"
#include "src/io/replay/replay.h"
#include "src/io/sources/collections.h"

namespace docpeek::internal::io {
namespace {

// What the records of one batch lie in.
struct ReplayedBytes {
  KeepAlive dumped;
  std::deque<std::string> changed;
};

// Returns the narrowest InputOptions::collection that reads all of these.
std::string choice_of(const std::map<std::string, size_t>& names,
                      const std::deque<Life>& all) {
  const std::string& first = names.begin()->first;
  if (names.size() == 1) return first;
  const std::string_view database = database_part(first);
  std::string pattern = std::string(database) + "*";
  // A collection may itself be called *.
  const bool is_a_name = std::ranges::count(all, pattern, &Life::dumped_as) > 0;
  return names.rbegin()->first.starts_with(database) && !is_a_name ? pattern
                                                                   : "";
}

class DumpAtMoment final : public ReplaySource {
 public:
  DumpAtMoment(std::unique_ptr<Replay> replay, ReplayChoice choice,
               Resolve resolve)
      : replay_(std::move(replay)),
        choice_(std::move(choice)),
        resolve_(std::move(resolve)),
        dump_options_(replay_->options),
        notices_(replay_->notices.begin(), replay_->notices.end()),
        is_met_(replay_->writes.size()) {
    for (const auto& [life, position] : choice_.chosen) {
      unfinished_[life] = 0;
      const std::string& dumped_as = replay_->timeline.lives()[life].dumped_as;
      if (!dumped_as.empty()) {
        lives_by_dumped_name_[series_name(dumped_as)] = life;
      }
    }
  }

  absl::Status open_dump(Signals& signals) {
    if (lives_by_dumped_name_.empty()) return absl::OkStatus();
    dump_options_.collection =
        choice_of(lives_by_dumped_name_, replay_->timeline.lives());
    dump_options_.all_collections = dump_options_.as_stored = true;
    dump_options_.interleave_collections = false;
    SourceOr source = open_stored_source(replay_->path, dump_options_, signals);
    if (!source.ok()) return source.status();
    dump_ = *std::move(source);
    return absl::OkStatus();
  }

  std::string_view format_name() const override { return "bson"; }
  const Catalog* catalog() const override { return &choice_.catalog; }
  const Selection* selection() const override { return &choice_.selection; }
  std::vector<absl::Status> faults() const override {
    return dump_ ? dump_->faults() : Source::faults();
  }
  size_t current_life() const override { return life_; }

  absl::StatusOr<bool> next(BatchData& batch) override {
    while (notices_.empty()) {
      if (next_dumped_ < dumped_.records.size()) {
        return fill(batch, &DumpAtMoment::take_dumped);
      }
      if (is_closing_) return close(batch);
      if (dump_ && !has_read_dump_) {
        if (absl::Status status = read_dump(); !status.ok()) return status;
      } else if (unfinished_.empty()) {
        return false;
      } else {
        begin_closing(unfinished_.begin()->first);
      }
    }
    batch.notice = std::move(notices_.front());
    notices_.pop_front();
    return true;
  }

 private:
  const std::string& name() const {
    return choice_.catalog.name(choice_.chosen.at(life_));
  }

  void begin_closing(size_t life) {
    life_ = life;
    is_closing_ = true;
    next_new_ = 0;
  }

  absl::Status read_dump() {
    dumped_.clear();
    next_dumped_ = 0;
    const absl::StatusOr<bool> has_batch = dump_->next(dumped_);
    has_read_dump_ = !has_batch.value_or(false);
    const auto known =
        lives_by_dumped_name_.find(series_name(dumped_.collection));
    if (std::optional<Notice>& notice = dumped_.notice;
        notice && !notice->is_about_metadata()) {
      if (!dumped_.collection.empty()) {
        notice->message.insert(0, dumped_.collection + ": ");
      }
      notices_.push_back(*std::move(notice));
    }
    if (has_read_dump_ || known == lives_by_dumped_name_.end() ||
        !unfinished_.contains(known->second)) {
      dumped_.records.clear();
      return has_batch.status();
    }
    life_ = known->second;
    // Only its first block tells under which name an archive has a time series.
    const std::string stored = names_buckets(dumped_.collection)
                                   ? buckets_name(name())
                                   : series_name(name());
    if (!choice_.catalog.find(stored)) {
      choice_.catalog.rename(choice_.chosen.at(life_), stored);
    }
    if (!dumped_.records.empty()) {
      unfinished_[life_] = dumped_.number(dumped_.records.size() - 1);
    }
    if (dumped_.ends_collection) begin_closing(life_);
    return absl::OkStatus();
  }

  // Adds records for as long as `take` returns true, and the batch has room.
  absl::StatusOr<bool> fill(
      BatchData& batch,
      absl::StatusOr<bool> (DumpAtMoment::*take)(BatchData&)) {
    if (!failure_.ok()) return failure_;
    bytes_ =
        std::make_shared<ReplayedBytes>(ReplayedBytes{dumped_.keep_alive, {}});
    batch.keep_alive = bytes_;
    batch.watch = dumped_.watch;
    batch.collection = name();
    for (bool goes_on = true; goes_on &&
                              batch.records.size() < batch.max_records &&
                              batch.size < BatchData::kMaxBytes;) {
      const absl::StatusOr<bool> taken = (this->*take)(batch);
      goes_on = taken.value_or(false);
      // An error comes after the records before it, in the next call.
      failure_ = with_prefix(name(), taken.status());
    }
    if (!failure_.ok() && replay_->options.recover &&
        absl::IsDataLoss(failure_)) {
      notices_.push_back({std::string(std::exchange(failure_, {}).message()),
                          /*is_damage=*/true});
    }
    if (!failure_.ok()) is_closing_ = true;
    bytes_ = nullptr;
    return true;
  }

  static void add(const AnyView& record, uint64_t number, BatchData& batch) {
    batch.records.push_back(record);
    batch.numbers.push_back(number);
    batch.size += record.ok() ? NodeAccess::node(record).size() : 0;
  }

  absl::Status add_touched(const TouchedDocument& document, uint64_t number,
                           BatchData& batch) {
    absl::StatusOr<DocumentState> state = resolve_(life_, document);
    if (!state.ok()) return state.status();
    if (*state) {
      add(BsonView(bytes_->changed.emplace_back(**std::move(state))), number,
          batch);
    }
    return absl::OkStatus();
  }

  absl::StatusOr<bool> take_dumped(BatchData& batch) {
    if (next_dumped_ == dumped_.records.size()) return false;
    const AnyView& record = dumped_.records[next_dumped_];
    const uint64_t number = dumped_.number(next_dumped_++);
    const AnyView id =
        replay_->writes.documents_of(life_).empty() ? AnyView() : record["_id"];
    if (!id.ok()) {
      add(id.error().is_absent() ? record : id, number, batch);
      return true;
    }
    const absl::StatusOr<std::optional<size_t>> touched =
        replay_->writes.find(life_, id);
    absl::Status status = touched.status();
    if (status.ok() && !*touched) {
      add(record, number, batch);
    } else if (status.ok() && !is_met_[**touched]) {
      // A dump has a document twice if it was deleted and inserted meanwhile.
      is_met_[**touched] = true;
      const Result<void> valid = validate_except_utf8(record);
      status = valid ? add_touched({replay_->writes, **touched,
                                    BsonView(*record.bytes())},
                                   number, batch)
                     : status_with_path(record, valid.error());
    }
    if (!status.ok()) {
      return with_prefix(absl::StrCat("record ", number), status);
    }
    return true;
  }

  absl::StatusOr<bool> take_new(BatchData& batch) {
    const std::span<const size_t> all = replay_->writes.documents_of(life_);
    if (next_new_ == all.size()) return false;
    const size_t document = all[next_new_++];
    if (is_met_[document]) return true;
    uint64_t& records = unfinished_[life_];
    const size_t before = batch.records.size();
    absl::Status status = add_touched({replay_->writes, document, std::nullopt},
                                      records + 1, batch);
    records += batch.records.size() - before;
    if (!status.ok()) return status;
    return true;
  }

  absl::StatusOr<bool> close(BatchData& batch) {
    if (!failure_.ok()) return failure_;
    const Life& life = replay_->timeline.lives()[life_];
    if (life.dropped_during_dump && !life.dumped_as.empty() &&
        unfinished_[life_] == 0) {
      return too_early(name(), "drop", *life.dropped_during_dump);
    }
    if (next_new_ < replay_->writes.documents_of(life_).size()) {
      return fill(batch, &DumpAtMoment::take_new);
    }
    is_closing_ = false;
    unfinished_.erase(life_);
    batch.collection = name();
    batch.ends_collection = true;
    return true;
  }

  std::unique_ptr<Replay> replay_;
  ReplayChoice choice_;  // Its catalog refers to `replay_`.
  Resolve resolve_;
  InputOptions dump_options_;
  std::unique_ptr<Source> dump_;  // Null if the oplog has all that is read.
  bool has_read_dump_ = false;
  std::deque<Notice> notices_;
  absl::Status failure_;

  // Collections are known by their positions in the Timeline.
  std::map<std::string, size_t> lives_by_dumped_name_;
  std::map<size_t, uint64_t>
      unfinished_;           // With the number of the last record.
  size_t life_ = 0;          // The one at hand.
  bool is_closing_ = false;  // Whether the dump has no more of it.

  BatchData dumped_;  // The dump's last batch.
  size_t next_dumped_ = 0;
  size_t next_new_ = 0;  // In WriteLog::documents_of().
  std::vector<bool>
      is_met_;  // For each touched document: whether the dump has it.
  std::shared_ptr<ReplayedBytes> bytes_;  // Of the batch that is being filled.
};

}  // namespace

absl::StatusOr<std::unique_ptr<ReplaySource>> replay_source(
    std::unique_ptr<Replay> replay, ReplayChoice choice, Resolve resolve,
    Signals& signals) {
  auto source = std::make_unique<DumpAtMoment>(
      std::move(replay), std::move(choice), std::move(resolve));
  if (absl::Status status = source->open_dump(signals); !status.ok()) {
    return status;
  }
  return source;
}

}  // namespace docpeek::internal::io
