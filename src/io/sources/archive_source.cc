#include "src/io/sources/archive_source.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "docpeek/validate.h"
#include "src/io/detect/detect.h"
#include "src/io/recover/bson_signs.h"
#include "src/io/sources/collections.h"
#include "src/io/sources/crc64.h"
#include "src/io/sources/framing.h"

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
      return offer_recovery(absl::DataLossError(
          absl::StrCat("malformed: text stands at byte 0, and a mongodump "
                       "archive begins at byte ",
                       log_size)));
    }
    window().consume(kArchiveMagic.size());
    absl::Status status = read_document([this](AnyView header) {
      catalog().add_header(header);
      return absl::OkStatus();
    });
    while (status.ok() && !skip_terminator()) {
      status = read_document([this](AnyView metadata) {
        return catalog().add_metadata(metadata);
      });
    }
    if (status.ok()) return check_choice_so_far();
    return offer_recovery(with_prefix("the archive's header", status));
  }

  absl::StatusOr<bool> next(BatchData& batch) override {
    while (true) {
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
        status = read_records(BatchData::kMostRecords, batch);
        if (status.ok() && is_wanted(batch.collection, options())) return true;
      }
      if (!status.ok()) {
        deferred_.add(offer_recovery(status));
        return deferred_.status();
      }
    }
  }

  std::vector<absl::Status> faults() const override { return deferred_.each(); }

 protected:
  void add_fault(const absl::Status& error) override { deferred_.add(error); }

 private:
  absl::Status read_document(absl::FunctionRef<absl::Status(AnyView)> use) {
    BatchData batch;
    if (absl::Status status = frame(1, batch); !status.ok()) return status;
    if (const Result<void> valid = validate(batch.records[0]); !valid) {
      return valid;
    }
    return use(batch.records[0]);
  }

  absl::StatusOr<bool> finish() {
    absl::Status status = window().end_status();
    if (status.ok()) check_ends();
    if (deferred_.status().ok()) {
      status.Update(check_choice(catalog().names(), options()));
    }
    if (!status.ok()) deferred_.add(status);
    if (!deferred_.status().ok()) return deferred_.status();
    return false;
  }

  DeferredErrors deferred_;
};

}  // namespace

bool ArchiveSource::skip_terminator() {
  window_->fill(kArchiveTerminator.size());
  if (!window_->bytes().starts_with(kArchiveTerminator)) return false;
  window_->consume(kArchiveTerminator.size());
  return true;
}

absl::Status ArchiveSource::cut_short(std::string_view what) const {
  return absl::DataLossError(
      absl::StrCat("truncated: the archive ends at byte ",
                   window_->offset() + window_->bytes().size(), ", and ",
                   as_absl(what), " is missing"));
}

absl::Status ArchiveSource::frame(size_t most_records, BatchData& batch) {
  const absl::Status status =
      frame_records(*window_, Format::kBson, size_limit(), batch, most_records);
  return status.ok() && batch.records.empty()
             ? cut_short("the rest of this part")
             : status;
}

absl::Status ArchiveSource::check_choice_so_far() const {
  return options_.collection.empty() ? check_choice(catalog_.names(), options_)
                                     : absl::OkStatus();
}

bool ArchiveSource::checks(size_t position) const {
  return options_.verify_checksums &&
         is_wanted(catalog_.names()[position], options_);
}

absl::Status ArchiveSource::begin_block(AnyView header) {
  const absl::StatusOr<size_t> position = catalog_.add_block(header);
  if (!position.ok()) return position.status();
  const std::string& name = catalog_.names()[*position];
  const ArchiveCatalog::Collection& collection = catalog_[*position];
  if (collection.has_ended) {
    return absl::DataLossError(absl::StrCat("malformed at byte ",
                                            header.offset(), ": ", name,
                                            " has ended already"));
  }
  block_ = *position;
  if (header["EOF"].get<bool>().value_or(false)) catalog_.end(*position);
  if (collection.has_ended && checks(*position) && !collection.has_gap &&
      static_cast<uint64_t>(header["CRC"].get<int64_t>().value_or(0)) !=
          collection.crc) {
    add_fault(absl::DataLossError(
        absl::StrCat(name, ": the CRC at byte ", header.offset(),
                     " does not match the collection's documents")));
  }
  return check_choice_so_far();
}

absl::Status ArchiveSource::read_records(size_t most_records,
                                         BatchData& batch) {
  ArchiveCatalog::Collection& collection = catalog_[*block_];
  batch.collection = catalog_.names()[*block_];
  batch.first_number = collection.records + 1;
  const absl::Status status =
      collection.has_ended &&
              window_->bytes().size() >= kArchiveTerminator.size()
          ? absl::DataLossError(
                absl::StrCat("malformed at byte ", window_->offset(),
                             ": a document follows the collection's end"))
          : frame(most_records, batch);
  if (!status.ok()) {
    return with_prefix(
        absl::StrCat(batch.collection, ": record ", batch.first_number),
        status);
  }
  collection.records += batch.records.size();
  if (checks(*block_)) {
    collection.crc = extend_crc64(
        collection.crc, {window_->bytes().data() - batch.size, batch.size});
  }
  return absl::OkStatus();
}

bool ArchiveSource::end_block(BatchData& batch) {
  const size_t ended = *std::exchange(block_, std::nullopt);
  const std::string& name = catalog_.names()[ended];
  if (!catalog_[ended].has_ended || !is_wanted(name, options_)) return false;
  batch.collection = name;
  batch.ends_collection = true;
  return true;
}

void ArchiveSource::check_ends() {
  for (size_t i = 0; i < catalog_.names().size(); ++i) {
    const std::string& name = catalog_.names()[i];
    const ArchiveCatalog::Collection& collection = catalog_[i];
    if (collection.has_ended || !is_wanted(name, options_)) continue;
    if (collection.has_begun || collection.records > 0) {
      add_fault(cut_short("the last block of " + name));
    } else if (!collection.is_view) {
      add_fault(missing_data(
          collection.described_as,
          absl::StrCat("the archive ends at byte ", window_->offset(),
                       " with no block of it")));
    }
  }
}

SourceOr archive_source(std::unique_ptr<Window> window, size_t log_size,
                        const InputOptions& options) {
  std::unique_ptr<ArchiveSource> source =
      options.recover
          ? damaged_archive_source(std::move(window), options)
          : std::make_unique<StrictArchiveSource>(std::move(window), options);
  if (absl::Status status = source->read_prelude(log_size); !status.ok()) {
    return status;
  }
  return source;
}

}  // namespace docpeek::internal::io
