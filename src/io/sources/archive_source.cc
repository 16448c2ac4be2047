#include "src/io/sources/archive_source.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/base/macros.h"
#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/validate.h"
#include "src/core/crc64.h"
#include "src/io/detect/detect.h"
#include "src/io/recover/bson_signs.h"
#include "src/io/sources/collections.h"
#include "src/io/sources/framing.h"
#include "src/io/sources/oplog.h"

namespace docpeek::internal::io {
namespace {

// Reads an archive up to its first fault in the framing.
class StrictArchiveSource final : public ArchiveSource {
 public:
  StrictArchiveSource(std::unique_ptr<Window> window,
                      const InputOptions& options)
      : ArchiveSource(std::move(window), options) {}

  absl::Status read_prelude(size_t log_size) override {
    if (log_size > 0) {
      return offer_recovery(data_loss_at(
          "malformed: text stands", 0,
          absl::StrCat(", and a mongodump archive begins at byte ", log_size)));
    }
    window().consume(kArchiveMagic.size());
    absl::Status status = read_document([this](AnyView header) {
      collections().add_header(header);
      return absl::OkStatus();
    });
    while (status.ok() && !skip_terminator()) {
      status = read_document([this](AnyView metadata) {
        return collections().add_metadata(metadata);
      });
    }
    if (status.ok()) return select(/*is_prelude_whole=*/true);
    return offer_recovery(with_prefix("the archive's header", status));
  }

  absl::StatusOr<bool> read_more(BatchData& batch) override {
    while (!has_finished_ && !has_notices()) {
      batch.clear();
      absl::Status status;
      if (!block()) {
        window().fill(1);
        if (window().bytes().empty()) return finish();
        status = with_prefix("a block's header",
                             read_document([this](AnyView header) {
                               return begin_block(header);
                             }));
      } else if (skip_terminator()) {
        if (end_block(batch)) return true;
      } else {
        status = read_records(BatchData::kMaxRecords, batch);
        if (status.ok() && is_block_wanted()) return true;
      }
      if (!status.ok()) {
        deferred_.add(offer_recovery(status));
        return deferred_.status();
      }
    }
    return false;
  }

  std::vector<absl::Status> faults() const override { return deferred_.each(); }

  void add_fault(const absl::Status& error) override { deferred_.add(error); }

 private:
  absl::Status read_document(absl::FunctionRef<absl::Status(AnyView)> use) {
    BatchData batch;
    if (absl::Status status = frame(1, batch); !status.ok()) return status;
    if (const Result<void> valid = validate(batch.records[0]); !valid) {
      return status_with_offset(valid.error());
    }
    return use(batch.records[0]);
  }

  absl::StatusOr<bool> finish() {
    has_finished_ = true;
    absl::Status status = window().end_status();
    if (status.ok()) check_ends();
    if (deferred_.status().ok()) {
      status.Update(selection()->check(*catalog()));
    }
    if (!status.ok()) deferred_.add(status);
    if (!deferred_.status().ok()) return deferred_.status();
    return false;
  }

  DeferredErrors deferred_;
  bool has_finished_ = false;
};

}  // namespace

absl::Status ArchiveSource::select(bool is_prelude_whole) {
  absl::StatusOr<Selection> made = Selection::make(*catalog(), options_);
  if (!made.ok()) return made.status();
  selection_ = *std::move(made);
  if (is_prelude_whole) {
    if (absl::Status status = check_choice_so_far(); !status.ok()) {
      return status;
    }
  }
  if (std::optional<Notice> notice = selection_.notice(*catalog())) {
    add_notice(*std::move(notice));
  }
  if (!collections_.fault_of_header().ok()) {
    add_fault(
        with_prefix("the archive's header", collections_.fault_of_header()));
  }
  if (!options_.verify_dump) return absl::OkStatus();
  for (const size_t position : selection_.positions(*catalog())) {
    for (const absl::Status& fault : catalog()->restore_faults(position)) {
      add_fault(fault);
    }
  }
  return absl::OkStatus();
}

absl::StatusOr<bool> ArchiveSource::next(BatchData& batch) {
  if (notices_.empty()) {
    absl::StatusOr<bool> has_batch = read_more(batch);
    if (has_batch.value_or(true)) return has_batch;
    batch.clear();
  }
  batch.watch = window_->watch();
  if (notices_.empty()) return false;
  batch.notice = std::move(notices_.front());
  notices_.pop_front();
  return true;
}

bool ArchiveSource::skip_terminator() {
  window_->fill(kArchiveTerminator.size());
  if (!window_->bytes().starts_with(kArchiveTerminator)) return false;
  window_->consume(kArchiveTerminator.size());
  return true;
}

absl::Status ArchiveSource::cut_short(std::string_view what) const {
  return data_loss_at("truncated: the archive ends",
                      window_->offset() + window_->bytes().size(),
                      absl::StrCat(", and ", as_absl(what), " is missing"));
}

absl::Status ArchiveSource::frame(size_t max_records, BatchData& batch) {
  const absl::Status status =
      frame_records(*window_, Format::kBson, size_limit(), batch, max_records);
  return status.ok() && batch.records.empty()
             ? cut_short("the rest of this part")
             : status;
}

absl::Status ArchiveSource::check_choice_so_far() const {
  return selection_.is_named() ? absl::OkStatus()
                               : selection_.check(*catalog());
}

bool ArchiveSource::checks(size_t position) const {
  return (options_.verify_checksums || options_.verify_dump) &&
         is_wanted(position);
}

// Only a collection's first block, at `offset`, settles its name.
void ArchiveSource::report_first_block(size_t position, size_t offset) {
  const std::string& name = name_of(position);
  const ArchiveCollections::Progress& collection = collections_[position];
  if (!options_.verify_dump) {
    for (Notice& notice : selection_.notices(*catalog(), position)) {
      add_notice(std::move(notice));
    }
  } else if (collection.described_as.empty()) {
    add_fault(data_loss_at(
        "malformed", offset,
        absl::StrCat(": ", name,
                     " has a block, but is not in the archive's header")));
  }
}

absl::Status ArchiveSource::begin_block(AnyView header) {
  const absl::StatusOr<size_t> position = collections_.add_block(header);
  if (!position.ok()) return position.status();
  const std::string& name = name_of(*position);
  const ArchiveCollections::Progress& collection = collections_[*position];
  if (collection.has_ended) {
    return data_loss_at("malformed", header.offset(),
                        absl::StrCat(": ", name, " has ended already"));
  }
  block_ = *position;
  if (is_wanted(*position) &&
      !std::exchange(collections_[*position].has_been_reported, true)) {
    report_first_block(*position, header.offset());
  }
  if (header["EOF"].get<bool>().value_or(false)) collections_.end(*position);
  if (collection.has_ended && checks(*position) && !collection.has_gap &&
      static_cast<uint64_t>(header["CRC"].get<int64_t>().value_or(0)) !=
          collection.crc) {
    add_fault(data_loss_at(name + ": the CRC", header.offset(),
                           " does not match the collection's documents"));
  }
  return check_choice_so_far();
}

absl::Status ArchiveSource::read_records(size_t max_records, BatchData& batch) {
  ABSL_ASSERT(block_.has_value());
  ArchiveCollections::Progress& collection = collections_[*block_];
  batch.collection = name_of(*block_);
  batch.first_number = collection.records + 1;
  const absl::Status status =
      collection.has_ended &&
              window_->bytes().size() >= kArchiveTerminator.size()
          ? data_loss_at("malformed", window_->offset(),
                         ": a document follows the collection's end")
          : frame(max_records, batch);
  if (!status.ok()) {
    return with_prefix(
        absl::StrCat(batch.collection, ": record ", batch.first_number),
        status);
  }
  collection.records += batch.records.size();
  if (batch.collection == kOplogName && watches_oplog(options_)) {
    for (const AnyView& entry : batch.records) oplog_.add(entry);
  }
  if (checks(*block_)) {
    collection.crc = extend_crc64(
        collection.crc, {window_->bytes().data() - batch.size, batch.size});
  }
  return absl::OkStatus();
}

bool ArchiveSource::end_block(BatchData& batch) {
  ABSL_ASSERT(block_.has_value());
  const size_t ended = *std::exchange(block_, std::nullopt);
  if (!collections_[ended].has_ended || !is_wanted(ended)) return false;
  batch.collection = name_of(ended);
  batch.ends_collection = true;
  return true;
}

void ArchiveSource::check_ends() {
  if (std::optional<Notice> notice = oplog_.notice(*catalog(), selection_)) {
    add_notice(*std::move(notice));
  }
  for (const size_t i : selection_.positions(*catalog())) {
    const std::string& name = name_of(i);
    const ArchiveCollections::Progress& collection = collections_[i];
    const DumpMetadata metadata = catalog()->metadata(i);
    const bool is_view = metadata.is_view;
    const bool is_empty_view =
        is_view && collection.records == 0 && !options_.verify_dump;
    if (is_empty_view && !metadata.fault.ok() && selection_.unpacks()) {
      add_fault(metadata.fault);
    } else if (is_empty_view) {
      add_notice({.message = describe_view(name, metadata) +
                             ", and the dump holds no documents of it",
                  .topic = Notice::Topic::kMetadata});
    }
    if (collection.has_ended) continue;
    if (collection.has_begun || collection.records > 0) {
      add_fault(cut_short("the last block of " + name));
    } else if (!is_view) {
      const std::string evidence =
          absl::StrCat("the archive ends at byte ", window_->offset(),
                       " with no block of it");
      add_fault(with_offset(missing_data(collection.described_as, evidence),
                            window_->offset()));
    }
  }
}

SourceOr archive_source(std::unique_ptr<Window> window, size_t log_size,
                        const InputOptions& options,
                        const absl::Status& damage_around) {
  std::unique_ptr<ArchiveSource> source =
      options.recover
          ? damaged_archive_source(std::move(window), options)
          : std::make_unique<StrictArchiveSource>(std::move(window), options);
  if (!damage_around.ok()) source->add_fault(damage_around);
  if (absl::Status status = source->read_prelude(log_size); !status.ok()) {
    return status;
  }
  return source;
}

}  // namespace docpeek::internal::io
