// Source: finds the records of an input. This file also declares the functions
// that open each kind of source.

#ifndef DOCPEEK_SRC_IO_SOURCES_SOURCE_H_
#define DOCPEEK_SRC_IO_SOURCES_SOURCE_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/value/check.h"
#include "docpeek/io.h"
#include "src/io/bytes/window.h"
#include "src/io/input_access.h"
#include "src/io/sources/batch_data.h"
#include "src/io/sources/catalog.h"
#include "src/io/sources/dump_files.h"
#include "src/io/sources/json_framer.h"
#include "src/io/sources/restore_rules.h"
#include "src/io/sources/selection.h"

namespace docpeek::internal::io {

// Finds the records of one input, a batch at a time. That is the serial part of
// a scan, so a source leaves parsing and validation to the threads.
class Source {
 public:
  virtual ~Source() = default;

  virtual std::string_view format_name() const = 0;

  // May choose the batch's block. Batches are planned in the order in which
  // they will be filled, and several may be planned before the first is.
  virtual void plan(BatchData& /*batch*/) {}
  // Does what plan() has chosen. Unlike the other functions, this one runs on
  // several threads at once.
  virtual void load(BatchData& batch) { batch.block.load(); }

  // Fills an empty batch, which may get no records, or returns false after the
  // last. An error ends the input, and comes only after all the whole records
  // before it.
  virtual absl::StatusOr<bool> next(BatchData& batch) = 0;

  // Whether it is known, without reading, that next() would return false.
  virtual bool at_end() const { return false; }

  // After next() has failed: the errors that its error sums up, if it does.
  virtual std::vector<absl::Status> faults() const { return {}; }

  // Whether the records lie at their offsets in a regular file.
  virtual bool is_plain_file() const { return false; }
  // Before the first batch: does what InputAccess::pick_with() says, and
  // returns any source that is to replace this one. `path` is the file's, or
  // empty.
  virtual std::unique_ptr<Source> pick_with(const Picker& /*picker*/,
                                            const std::string& /*path*/) {
    return nullptr;
  }

  // Before the first batch: may do what InputAccess::pick_buckets_with() says.
  virtual void pick_buckets_with(const BucketPicker& /*picker*/) {}

  // The collections of a dump, or null for any other input. An archive's may
  // gain or rename some in next(), where its blocks disagree with its header.
  virtual const Catalog* catalog() const { return nullptr; }

  // Which of those are read. It is null only if the catalog is.
  virtual const Selection* selection() const { return nullptr; }
  virtual bool is_database() const { return false; }
  bool is_dump_or_database() const {
    return catalog() != nullptr || is_database();
  }

  // Whether the input is a file of JSON text. A database is not, whatever its
  // cells hold.
  virtual bool is_json_text() const { return false; }
  // Before the first batch of JSON text: sets which arrays are cut into their
  // elements, in place of those that the options ask for.
  virtual void unwrap_json_arrays(JsonFramer::Unwraps /*arrays*/) {}
  // Before the first batch: may do what InputAccess::read_only_keys() says.
  virtual void read_only_keys(const std::vector<std::string>& /*keys*/) {}
  // After the last batch: whether the only record was an array in JSON text.
  virtual bool was_one_json_array() const { return false; }
};

using SourceOr = absl::StatusOr<std::unique_ptr<Source>>;

inline size_t record_size_limit(const InputOptions& options, bool is_streamed) {
  return options.max_record_size.value_or(
      is_streamed ? kDefaultMaxStreamedRecordSize : SIZE_MAX);
}

// InputOptions::max_record_size for the documents of a dump.
inline std::optional<size_t> size_limit_in_dump(const InputOptions& options) {
  return options.verify_dump && !options.max_record_size
             ? kLongestRestored
             : options.max_record_size;
}

// Stands in for a record that is all there, but is past the size limit.
inline constexpr Cause kPastMaxRecordSize{
    ErrorCode::kTooLarge, kRecordTooLarge.reason, OptionId::kMaxRecordSize};

// The error for an option that is set, and would have no effect on this input.
inline absl::Status unsuited(OptionId option) {
  return with_hint(absl::FailedPreconditionError(""),
                   {.option = option, .is_unsuited = true});
}

// The error for a record of more than `limit` bytes.
absl::Status past_size_limit(size_t limit);

// Replaces the window with one on what its gzip or zstd holds, if it has any.
absl::Status decompress(std::unique_ptr<Window>& window);

// Opens a file or a directory, and returns the source for whatever it holds.
// The options must outlive the source.
SourceOr open_source(const std::string& path, const InputOptions& options,
                     Signals& signals);
// Works as open_source(), but replays no oplog.
SourceOr open_stored_source(const std::string& path,
                            const InputOptions& options, Signals& signals);
// Returns the source for whatever the window holds. `path` gives the extension,
// and the file that SQLite opens; it may be empty. The options must outlive the
// source.
SourceOr open_source(std::unique_ptr<Window> window, const std::string& path,
                     const InputOptions& options);

// Returns the source for one file of a dump. Unlike open_source() it opens no
// tar, which could hold itself.
SourceOr open_dump_file(std::unique_ptr<Window> window,
                        const InputOptions& options);

// Returns a source that also unpacks or checks the time series among those that
// `source` has selected, or `source` itself if there are none.
std::unique_ptr<Source> with_time_series(std::unique_ptr<Source> source,
                                         const InputOptions& options);

// The kinds of source that open_source() chooses from follow.

// Adds the likely reason to an error in the framing, such as that the file is
// in another format. It may read the window's bytes.
using Diagnose = std::function<absl::Status(const absl::Status&)>;
std::unique_ptr<Source> binary_source(std::unique_ptr<Window> window,
                                      std::optional<Format> format,
                                      const InputOptions& options,
                                      Diagnose diagnose);
// Takes over `window` if that is on a file and `picker` picks some of its
// records. Otherwise it returns null.
std::unique_ptr<Source> picked_source(std::unique_ptr<Window>& window,
                                      Format format, const std::string& path,
                                      const Picker& picker);
std::unique_ptr<Source> json_source(std::unique_ptr<Window> window,
                                    const InputOptions& options);
// The archive begins after `log_size` bytes of text. It reports any damage to
// the tar that it lies in as its own.
SourceOr archive_source(std::unique_ptr<Window> window, size_t log_size,
                        const InputOptions& options,
                        const absl::Status& damage_around = {});
SourceOr directory_source(const std::string& path, const InputOptions& options,
                          Signals& signals);
// `window` is on a tar. `again` is on the input before any decompression, or is
// null if that can be read only once.
SourceOr tar_source(std::unique_ptr<Window> window,
                    std::unique_ptr<Window> again, const InputOptions& options);
// Reads the files of a dump directory. `on_choice` is told the position of each
// file that is going to be read.
SourceOr dump_source(Dump dump, const InputOptions& options,
                     absl::FunctionRef<void(size_t)> on_choice);
SourceOr sqlite_source(const std::string& path, const InputOptions& options);
// SQLite needs a file, so this copies the window to a temporary one.
SourceOr sqlite_source(Window& window, const InputOptions& options);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_SOURCE_H_
