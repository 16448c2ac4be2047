// The output of mongodump --archive. All but the magic number and the
// terminators are BSON documents.
//
//   archive   6D E2 99 81 | header | metadata... | end | block...
//   block     {db, collection, EOF, CRC} | document... | end
//   end       FF FF FF FF
//
// Blocks of different collections interleave. A collection's last block has
// EOF: true, no documents, and the CRC of all its documents.

#ifndef DOCPEEK_SRC_IO_SOURCES_ARCHIVE_SOURCE_H_
#define DOCPEEK_SRC_IO_SOURCES_ARCHIVE_SOURCE_H_

#include <cstddef>
#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "src/io/sources/archive_collections.h"
#include "src/io/sources/oplog.h"
#include "src/io/sources/source.h"

namespace docpeek::internal::io {

// The steps of reading an archive. One subclass takes them in the order of the
// grammar, and another as it finds them between damage.
class ArchiveSource : public Source {
 public:
  std::string_view format_name() const final { return "bson"; }
  const Catalog* catalog() const final { return &collections_.catalog(); }
  const Selection* selection() const final { return &selection_; }

  // Reads up to the first block, and calls select(). The archive begins after
  // `log_size` bytes.
  virtual absl::Status read_prelude(size_t log_size) = 0;
  absl::StatusOr<bool> next(BatchData& batch) final;
  // Fills a batch for next(). It returns false at the end, and may also do so
  // to let a notice out that it has added. It is then called again.
  virtual absl::StatusOr<bool> read_more(BatchData& batch) = 0;

  // Takes a fault that leaves the rest of the archive readable.
  virtual void add_fault(const absl::Status& error) = 0;

 protected:
  ArchiveSource(std::unique_ptr<Window> window, const InputOptions& options)
      : window_(std::move(window)),
        options_(options),
        collections_(options.verify_dump) {}

  // Chooses among the collections that the prelude has named, and adds the
  // faults of their metadata.
  absl::Status select(bool is_prelude_whole);

  bool is_wanted(size_t position) const {
    return selection_.has(*catalog(), position);
  }
  bool is_block_wanted() const { return block_ && is_wanted(*block_); }

  // Queues a notice, which comes before any batch that is read later.
  void add_notice(Notice notice) { notices_.push_back(std::move(notice)); }
  bool has_notices() const { return !notices_.empty(); }

  Window& window() const { return *window_; }
  const InputOptions& options() const { return options_; }
  size_t size_limit() const {
    return size_limit_in_dump(options_).value_or(
        record_size_limit(options_, window_->is_streamed()));
  }
  ArchiveCollections& collections() { return collections_; }
  const std::string& name_of(size_t position) const {
    return catalog()->name(position);
  }
  // The collection whose block is open.
  std::optional<size_t>& block() { return block_; }

  bool skip_terminator();
  // Frames at least one document, or says why it cannot.
  absl::Status frame(size_t max_records, BatchData& batch);
  // Fails if several collections are known, and none has been chosen. Blocks
  // may name a collection that the metadata does not, so a name that was asked
  // for is reported missing only at the end of the archive.
  absl::Status check_choice_so_far() const;

  absl::Status begin_block(AnyView header);
  absl::Status read_records(size_t max_records, BatchData& batch);
  // Returns true if the block was the last of a collection that is being read,
  // and makes `batch` that collection's, so that an empty one has a batch too.
  bool end_block(BatchData& batch);
  // Adds a fault for each collection that is being read and has not ended,
  // and notices of views and of the oplog's changes.
  void check_ends();

 private:
  absl::Status cut_short(std::string_view what) const;
  bool checks(size_t position) const;
  void report_first_block(size_t position, size_t offset);

  std::unique_ptr<Window> window_;
  const InputOptions& options_;
  ArchiveCollections collections_;
  std::optional<size_t> block_;
  std::deque<Notice> notices_;
  Selection selection_;
  OplogChanges oplog_;
};

// Returns the source for InputOptions::recover, with its prelude not yet read.
std::unique_ptr<ArchiveSource> damaged_archive_source(
    std::unique_ptr<Window> window, const InputOptions& options);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_ARCHIVE_SOURCE_H_
