// The output of mongodump --archive. All but the magic number and the
// terminators are BSON documents.
//
//   archive   6D E2 99 81 | header | metadata... | end | block...
//   block     {db, collection, EOF, CRC} | document... | end
//   end       FF FF FF FF
//
// Blocks of different collections interleave. A collection's last block has
// EOF: true, no documents, and the CRC of all its documents.

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "docpeek/validate.h"
#include "src/io/sources/archive_catalog.h"
#include "src/io/sources/collections.h"
#include "src/io/sources/crc64.h"
#include "src/io/sources/framing.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::io {
namespace {

constexpr std::string_view kTerminator = "\xFF\xFF\xFF\xFF";
constexpr size_t kMagicSize = 4;

class ArchiveSource final : public Source {
 public:
  ArchiveSource(std::unique_ptr<Window> window, const InputOptions& options)
      : window_(std::move(window)),
        options_(options),
        size_limit_(record_size_limit(options, window_->is_streamed())) {}

  std::string_view format_name() const override { return "bson"; }
  bool is_dump_or_database() const override { return true; }

  absl::Status read_prelude() {
    window_->consume(kMagicSize);
    absl::Status status = read_document([this](BsonView header) {
      catalog_.add_header(header);
      return absl::OkStatus();
    });
    while (status.ok() && !skip_terminator()) {
      status = read_document([this](BsonView metadata) {
        return catalog_.add_metadata(metadata);
      });
    }
    if (!status.ok()) return with_prefix("the archive's header", status);
    // Blocks may name a collection that the metadata does not, so a name that
    // was asked for is reported missing only at the end of the archive.
    return options_.collection.empty()
               ? check_choice(catalog_.names(), options_)
               : absl::OkStatus();
  }

  absl::StatusOr<bool> next(BatchData& batch) override {
    while (true) {
      batch.clear();
      absl::Status status;
      if (!block_) {
        window_->fill(1);
        if (window_->bytes().empty()) return finish();
        status = with_prefix("a block's header",
                             read_document([this](BsonView header) {
                               return begin_block(header);
                             }));
      } else if (skip_terminator()) {
        const size_t ended = *std::exchange(block_, std::nullopt);
        if (!catalog_[ended].has_ended ||
            !is_wanted(catalog_.names()[ended], options_)) {
          continue;
        }
        batch.collection = catalog_.names()[ended];
        return true;
      } else {
        status = read_records(batch);
        if (status.ok() && is_wanted(batch.collection, options_)) return true;
      }
      if (!status.ok()) {
        deferred_.add(status);
        return deferred_.status();
      }
    }
  }

 private:
  using Collection = ArchiveCatalog::Collection;

  bool skip_terminator() {
    window_->fill(kTerminator.size());
    if (!window_->bytes().starts_with(kTerminator)) return false;
    window_->consume(kTerminator.size());
    return true;
  }

  absl::Status cut_short(std::string_view what) const {
    if (!window_->end_status().ok()) return window_->end_status();
    return absl::DataLossError(
        absl::StrCat("truncated: the archive ends at byte ",
                     window_->offset() + window_->bytes().size(), ", and ",
                     as_absl(what), " is missing"));
  }

  absl::Status frame(size_t most_records, BatchData& batch) {
    const absl::Status status = frame_records(*window_, Format::kBson,
                                              size_limit_, batch, most_records);
    return status.ok() && batch.records.empty()
               ? cut_short("the rest of this part")
               : status;
  }

  absl::Status read_document(absl::FunctionRef<absl::Status(BsonView)> use) {
    BatchData batch;
    if (absl::Status status = frame(1, batch); !status.ok()) return status;
    if (const Result<void> valid = validate(batch.records[0]); !valid) {
      return valid;
    }
    return use(NodeAccess::wrap<BsonView>(NodeAccess::node(batch.records[0])));
  }

  absl::Status begin_block(BsonView header) {
    const absl::StatusOr<size_t> position = catalog_.add_block(header);
    if (!position.ok()) return position.status();
    block_ = *position;
    Collection& collection = catalog_[*position];
    const bool is_repeated = collection.has_ended;
    collection.has_ended = header["EOF"].get<bool>().value_or(false);
    if (is_repeated) {
      return absl::DataLossError(
          absl::StrCat("malformed at byte ", header.offset(), ": ",
                       catalog_.names()[*position], " has ended already"));
    }
    if (collection.has_ended && checks(*position) &&
        static_cast<uint64_t>(header["CRC"].get<int64_t>().value_or(0)) !=
            collection.crc) {
      deferred_.add(absl::DataLossError(absl::StrCat(
          catalog_.names()[*position], ": the CRC at byte ", header.offset(),
          " does not match the collection's documents")));
    }
    return options_.collection.empty()
               ? check_choice(catalog_.names(), options_)
               : absl::OkStatus();
  }

  bool checks(size_t position) const {
    return options_.verify_checksums &&
           is_wanted(catalog_.names()[position], options_);
  }

  absl::Status read_records(BatchData& batch) {
    Collection& collection = catalog_[*block_];
    batch.collection = catalog_.names()[*block_];
    batch.first_number = collection.records + 1;
    const absl::Status status =
        collection.has_ended && window_->bytes().size() >= kTerminator.size()
            ? absl::DataLossError(
                  absl::StrCat("malformed at byte ", window_->offset(),
                               ": a document follows the collection's end"))
            : frame(BatchData::kMostRecords, batch);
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

  absl::StatusOr<bool> finish() {
    absl::Status status = window_->end_status();
    for (size_t i = 0; i < catalog_.names().size() && status.ok(); ++i) {
      const Collection& collection = catalog_[i];
      if (collection.has_ended || !is_wanted(catalog_.names()[i], options_))
        continue;
      if (collection.has_begun) {
        deferred_.add(cut_short("the last block of " + catalog_.names()[i]));
      } else if (!collection.is_view) {
        deferred_.add(missing_data(
            collection.described_as,
            absl::StrCat("the archive ends at byte ", window_->offset(),
                         " with no block of it")));
      }
    }
    status.Update(check_choice(catalog_.names(), options_));
    if (!status.ok()) deferred_.add(status);
    if (!deferred_.status().ok()) return deferred_.status();
    return false;
  }

  std::unique_ptr<Window> window_;
  const InputOptions& options_;
  size_t size_limit_;
  ArchiveCatalog catalog_;
  std::optional<size_t> block_;  // The collection whose block is open.
  DeferredErrors deferred_;
};

}  // namespace

SourceOr archive_source(std::unique_ptr<Window> window,
                        const InputOptions& options) {
  auto source = std::make_unique<ArchiveSource>(std::move(window), options);
  if (absl::Status status = source->read_prelude(); !status.ok()) return status;
  return source;
}

}  // namespace docpeek::internal::io
