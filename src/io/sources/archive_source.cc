// The output of mongodump --archive. All but the magic number and the
// terminators are BSON documents.
//
//   archive   6D E2 99 81 | header | metadata... | end | block...
//   block     {db, collection, EOF, CRC} | document... | end
//   end       FF FF FF FF
//
// Blocks of different collections interleave. A collection's last block has
// EOF: true, no documents, and the CRC of all its documents.

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/str_cat.h"
#include "docpeek/validate.h"
#include "src/io/sources/collections.h"
#include "src/io/sources/crc64.h"
#include "src/io/sources/framing.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::io {
namespace {

constexpr std::string_view kTerminator = "\xFF\xFF\xFF\xFF";
constexpr size_t kMagicSize = 4;
// The limit on the total size of the collections' names, each counted as at
// least 64 bytes.
constexpr size_t kMostNameBytes = size_t{16} << 20;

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
    absl::Status status =
        read_document([](BsonView) { return absl::OkStatus(); });
    while (status.ok() && !skip_terminator()) {
      status = read_document(
          [this](BsonView metadata) { return add_metadata(metadata); });
    }
    if (!status.ok()) return with_prefix("the archive's header", status);
    // Blocks may name a collection that the metadata does not, so a name that
    // was asked for is reported missing only at the end of the archive.
    return options_.collection.empty() ? check_choice(names_, options_)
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
        if (!collections_[ended].has_ended ||
            !is_wanted(names_[ended], options_)) {
          continue;
        }
        batch.collection = names_[ended];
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
  struct Collection {
    uint64_t records = 0;
    uint64_t crc = 0;
    bool must_end = true;  // Whether a missing EOF block is an error.
    bool has_ended = false;
  };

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

  absl::StatusOr<size_t> find_or_add(BsonView document,
                                     std::string_view prefix = "") {
    const Result<std::string_view> db = document["db"].get<std::string_view>();
    const Result<std::string_view> collection =
        document["collection"].get<std::string_view>();
    if (!db || !collection) {
      return absl::DataLossError(
          absl::StrCat("malformed at byte ", document.offset(),
                       ": it names no db and collection"));
    }
    const auto [entry, is_new] = positions_.try_emplace(
        absl::StrCat(as_absl(*db), ".", as_absl(prefix), as_absl(*collection)),
        names_.size());
    if (is_new) {
      names_.push_back(entry->first);
      collections_.emplace_back();
      name_bytes_ += std::max(entry->first.size(), size_t{64});
    }
    if (name_bytes_ > kMostNameBytes) {
      return absl::ResourceExhaustedError("too many collections");
    }
    return entry->second;
  }

  absl::Status add_metadata(BsonView metadata) {
    constexpr std::string_view kBuckets = "system.buckets.";
    const auto text = [&](const char* key) {
      return metadata[key].get<std::string_view>().value_or("");
    };
    const bool is_series = text("type") == "timeseries" &&
                           !text("collection").starts_with(kBuckets);
    const absl::StatusOr<size_t> position =
        find_or_add(metadata, is_series ? kBuckets : "");
    // A view or a time series need have no EOF block. Older archives state no
    // type, but they have blocks for views too.
    if (position.ok()) {
      collections_[*position].must_end = text("type") != "view" && !is_series;
    }
    return position.status();
  }

  absl::Status begin_block(BsonView header) {
    const absl::StatusOr<size_t> position = find_or_add(header);
    if (!position.ok()) return position.status();
    block_ = *position;
    Collection& collection = collections_[*position];
    const bool is_repeated = collection.has_ended;
    collection.must_end = true;
    collection.has_ended = header["EOF"].get<bool>().value_or(false);
    if (is_repeated) {
      return absl::DataLossError(
          absl::StrCat("malformed at byte ", header.offset(), ": ",
                       names_[*position], " has ended already"));
    }
    if (collection.has_ended && checks(*position) &&
        static_cast<uint64_t>(header["CRC"].get<int64_t>().value_or(0)) !=
            collection.crc) {
      deferred_.add(absl::DataLossError(
          absl::StrCat(names_[*position], ": the CRC at byte ", header.offset(),
                       " does not match the collection's documents")));
    }
    return options_.collection.empty() ? check_choice(names_, options_)
                                       : absl::OkStatus();
  }

  bool checks(size_t position) const {
    return options_.verify_checksums && is_wanted(names_[position], options_);
  }

  absl::Status read_records(BatchData& batch) {
    Collection& collection = collections_[*block_];
    batch.collection = names_[*block_];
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
    for (size_t i = 0; i < names_.size() && status.ok(); ++i) {
      if (collections_[i].must_end && !collections_[i].has_ended &&
          is_wanted(names_[i], options_)) {
        status = cut_short("the last block of " + names_[i]);
      }
    }
    status.Update(check_choice(names_, options_));
    if (!status.ok()) deferred_.add(status);
    if (!deferred_.status().ok()) return deferred_.status();
    return false;
  }

  std::unique_ptr<Window> window_;
  const InputOptions& options_;
  size_t size_limit_;
  std::vector<std::string> names_;
  std::vector<Collection> collections_;  // Parallel to `names_`.
  absl::flat_hash_map<std::string, size_t> positions_;
  size_t name_bytes_ = 0;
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
