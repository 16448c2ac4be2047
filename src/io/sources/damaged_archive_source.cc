// Reads an archive through its damage, for InputOptions::recover. A Rescuer
// finds the documents. What is left to do here is to tell whose they are, since
// a gap may have taken the header of a block with it.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "src/io/detect/detect.h"
#include "src/io/detect/intruder.h"
#include "src/io/recover/bson_signs.h"
#include "src/io/recover/known_keys.h"
#include "src/io/recover/rescuer.h"
#include "src/io/sources/archive_source.h"
#include "src/io/sources/collections.h"

namespace docpeek::internal::io {
namespace {

// The collection of the records whose own cannot be told.
constexpr const char* kOrphans = ".unknown";

class DamagedArchiveSource final : public ArchiveSource {
 public:
  DamagedArchiveSource(std::unique_ptr<Window> input,
                       const InputOptions& options)
      : ArchiveSource(std::move(input), options),
        rescuer_(bson_rescuer(window(), size_limit(), /*is_archive=*/true)) {}

  absl::Status read_prelude(size_t log_size) override {
    window().consume(log_size + kArchiveMagic.size());
    if (log_size > 0) {
      add_notice(skipped_notice({0, log_size}, kText));
    }
    // After many gaps read_more() reads the rest, so that notices do not pile
    // up.
    constexpr size_t kMaxGaps = 1000;
    absl::Status status;
    for (BatchData none; status.ok() && is_in_prelude_ && gaps_ < kMaxGaps &&
                         !rescuer_->at_end() && !at_block_header();) {
      status = step(none).status();
    }
    return status.ok() ? select(is_prelude_whole_) : status;
  }

  absl::StatusOr<bool> read_more(BatchData& batch) override {
    while (!has_notices() && !has_finished_) {
      absl::StatusOr<bool> has_batch =
          rescuer_->at_end() ? finish() : step(batch);
      if (!has_batch.ok() || *has_batch) return has_batch;
      batch.clear();
    }
    return false;
  }

  void add_fault(const absl::Status& error) override {
    add_notice({std::string(error.message()), /*is_damage=*/true});
  }

 private:
  bool at_block_header() {
    window().fill(kArchiveTerminator.size());
    if (window().bytes().starts_with(kArchiveTerminator)) return false;
    const std::string_view bytes = rescuer_->first_record();
    return !bytes.empty() && is_block_header(bytes);
  }

  // Reads whatever comes next. Returns true if that has filled the batch.
  absl::StatusOr<bool> step(BatchData& batch) {
    if ((is_in_prelude_ || block() || has_orphans_) && skip_terminator()) {
      is_in_prelude_ = has_orphans_ = false;
      return block() && end_block(batch);
    }
    const std::string_view bytes = rescuer_->first_record();
    if (bytes.empty()) {
      skip_gap();
      return false;
    }
    const BsonView document(bytes);
    if (is_block_header(bytes)) return read_header();
    if (is_in_prelude_) return read_description(document);
    if (block() && collections()[*block()].has_ended) block().reset();
    if (!block() && !has_orphans_) adopt(document);
    return block() ? read_owned(hash_keys(document, SIZE_MAX), batch)
                   : read_orphans(batch);
  }

  void skip_gap() {
    const Gap gap = rescuer_->skip_damage();
    add_notice(gap.notice);
    ++gaps_;
    if (is_in_prelude_) is_prelude_whole_ = false;
    if (block()) collections()[*block()].has_gap = true;
    if (gap.is_local) return;
    // If no record of the broken block has been seen, its keys are unknown, and
    // so a match with another collection's keys proves nothing.
    can_match_by_keys_ =
        block() ? collections()[*block()].records > 0 : !has_orphans_;
    block().reset();
    has_orphans_ = false;
  }

  absl::StatusOr<bool> read_header() {
    is_in_prelude_ = has_orphans_ = false;
    block().reset();
    BatchData header;
    absl::Status status = frame(1, header);
    if (status.ok()) status = begin_block(header.records[0]);
    if (!status.ok() && !absl::IsDataLoss(status)) return status;
    if (!status.ok()) add_fault(status);
    return false;
  }

  // Reads a document of the prelude, or ends the prelude if this is none.
  absl::StatusOr<bool> read_description(BsonView document) {
    if (document["db"].is_string() && document["collection"].is_string()) {
      if (absl::Status status = collections().add_metadata(document);
          !status.ok()) {
        return status;
      }
    } else if (!has_header_ &&
               (is_prelude_whole_ || document["tool_version"].ok())) {
      collections().add_header(document);
    } else if (document["metadata"].is_string()) {
      add_fault(data_loss_at("the archive's header: malformed",
                             window().offset(),
                             ": an entry names no db and collection"));
      is_prelude_whole_ = false;
      ++gaps_;
    } else {
      is_in_prelude_ = false;
      return false;
    }
    has_header_ = true;
    window().discard(*document.byte_size());
    return false;
  }

  // Finds the collection of a record that has no header before it.
  void adopt(BsonView record) {
    if (is_prelude_whole_) block() = collections().only_unfinished();
    if (block()) return;
    const auto owner = owners_.find(hash_keys(record, SIZE_MAX));
    if (can_match_by_keys_ && owner != owners_.end() && owner->second &&
        !collections()[*owner->second].has_ended) {
      block() = owner->second;
    }
    has_orphans_ = !block();
    add_notice(
        {absl::StrCat("the records from byte ", window().offset(),
                      " may have lost their block's header, and are put in ",
                      block() ? name_of(*block()) + ", whose keys they have"
                              : std::string("the collection ") + kOrphans)});
  }

  absl::StatusOr<bool> read_owned(size_t keys, BatchData& batch) {
    constexpr size_t kMaxOwners = size_t{1} << 16;
    if (has_notices()) return false;  // They come before the records.
    if (owners_.size() < kMaxOwners || owners_.contains(keys)) {
      std::optional<size_t>& owner =
          owners_.try_emplace(keys, block()).first->second;
      if (owner != block()) owner.reset();
    }
    absl::Status status = read_records(rescuer_->count_records(), batch);
    if (!status.ok()) return status;
    return is_block_wanted();
  }

  absl::StatusOr<bool> read_orphans(BatchData& batch) {
    if (has_notices()) return false;  // They come before the records.
    absl::Status status = frame(rescuer_->count_records(), batch);
    if (!status.ok()) return status;
    batch.collection = kOrphans;
    batch.first_number = orphans_ + 1;
    orphans_ += batch.records.size();
    return selection()->has_stray(kOrphans);
  }

  absl::StatusOr<bool> finish() {
    has_finished_ = true;
    const absl::Status& end = window().end_status();
    if (!end.ok() && !absl::IsDataLoss(end)) return end;
    if (!end.ok()) add_fault(end);
    if (is_in_prelude_) {
      add_fault(absl::DataLossError("truncated: the archive has no blocks"));
    }
    check_ends();
    const bool wants_orphans =
        selection()->is_named() && selection()->has_stray(kOrphans);
    absl::Status status = selection()->check(*catalog());
    if (!status.ok() && !wants_orphans) return status;
    return false;
  }

  std::unique_ptr<Rescuer> rescuer_;
  // By the hash of a record's keys: the one collection in which a batch has
  // begun with them, or nullopt if there are several.
  absl::flat_hash_map<size_t, std::optional<size_t>> owners_;
  uint64_t orphans_ = 0;
  size_t gaps_ = 0;
  bool is_in_prelude_ = true;
  bool has_header_ = false;
  bool is_prelude_whole_ = true;  // Whether the prelude had no gap.
  bool has_orphans_ = false;  // Whether a block with no known owner is open.
  bool can_match_by_keys_ = true;
  bool has_finished_ = false;
};

}  // namespace

std::unique_ptr<ArchiveSource> damaged_archive_source(
    std::unique_ptr<Window> window, const InputOptions& options) {
  return std::make_unique<DamagedArchiveSource>(std::move(window), options);
}

}  // namespace docpeek::internal::io
