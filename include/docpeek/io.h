// Input: the records of the files that people really have, in bounded memory.
//
//   auto input = Input::open("dump.gz", {.collection = "shop.orders"});
//   if (!input.ok()) return input.status();
//   return input->for_each([&](AnyView order) {
//     total += order["amount"].get<double>().value_or(0);
//     return absl::OkStatus();
//   });
//
// It reads plain files and pipes of BSON, JSONB, BEVE and JSON; gzip and zstd;
// mongodump's archives, and its directories even in a tar; and columns of
// SQLite databases. See docs/files.md.

#ifndef DOCPEEK_IO_H_
#define DOCPEEK_IO_H_

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/json_mode.h"
#include "docpeek/moment.h"
#include "docpeek/stop.h"
#include "docpeek/view.h"

namespace docpeek {
namespace internal::io {
class BatchData;
struct InputAccess;
class OrderedScan;
class Rows;

// Where one of Batch::records() comes from.
struct RowOrigin {
  size_t record;  // The index of the stored record in its batch.
  uint64_t row;   // How many rows that record has given before this one.
};
}  // namespace internal::io

// What a file of records can be in: kBson, kJsonb or kBeve, which views read,
// or kJson for JSON text.
enum class FileFormat : uint8_t {
#define DOCPEEK_ENUMERATOR(Name) k##Name,
  DOCPEEK_FOR_EACH_FORMAT(DOCPEEK_ENUMERATOR)
#undef DOCPEEK_ENUMERATOR
      kJson
};

// Every FileFormat, in the order of the enumerators.
inline constexpr std::array kAllFileFormats = {
#define DOCPEEK_ELEMENT(Name) FileFormat::k##Name,
    DOCPEEK_FOR_EACH_FORMAT(DOCPEEK_ELEMENT)
#undef DOCPEEK_ELEMENT
        FileFormat::kJson};

// Returns "bson", "jsonb", "beve" or "json".
std::string_view to_string(FileFormat format);
// Returns the Format that views read such a file in, or nullopt for kJson.
std::optional<Format> binary_format(FileFormat format);
// Returns the format that a file name's last extension stands for, ignoring
// case. JSON has .json, .jsonl and .ndjson.
std::optional<FileFormat> format_by_extension(std::string_view name);
// Returns `name` without a final .gz, .gzip, .zst or .zstd, ignoring case:
// "a.bson" for "a.bson.gz".
std::string_view without_compression_suffix(std::string_view name);

// Bytes of a file, from `begin` up to but not including `end`.
struct FileRange {
  uint64_t begin = 0;
  uint64_t end = 0;

  friend bool operator==(const FileRange&, const FileRange&) = default;
};

// The limit on a record that is not in a mapped file, and so has to be
// buffered, unless InputOptions::max_record_size is set.
inline constexpr size_t kDefaultMaxStreamedRecordSize = size_t{256} << 20;

// Something that a scan met and went on from, and that its user should be told.
struct Notice {
  enum class Topic : uint8_t {
    kOther,
    kMetadata,   // A collection is a view or a time series.
    kCollation,  // It has a default collation, which matters if text is
                 // compared.
    kOplog,      // The dump's own oplog has changes that are not applied.
  };

  // Whether it says only what list_collections() shows too.
  bool is_about_metadata() const {
    return topic == Topic::kMetadata || topic == Topic::kCollation;
  }

  // Names the file, and any collection. Those names come from the input, so
  // escape the message before it reaches a terminal.
  std::string message;
  // True for damage, and false for what only looks suspicious.
  bool is_damage = false;
  // The bytes that were passed over, if any. In compressed input they are
  // counted after decompression.
  std::optional<FileRange> skipped = std::nullopt;
  Topic topic = Topic::kOther;
};

// How Input::open() reads a file, and which part of it.
struct InputOptions {
  // The file's format. If it is not set, the extension decides, and then the
  // content.
  std::optional<FileFormat> format = std::nullopt;
  // Reads only these bytes of a plain file. Both ends must lie between records,
  // as the ends of split()'s ranges do.
  std::optional<FileRange> range = std::nullopt;
  // The most bytes that one record may have. By default a record in a mapped
  // file has no limit, and any other has kDefaultMaxStreamedRecordSize.
  std::optional<size_t> max_record_size = std::nullopt;

  // Which collection of a dump to read, as "db.collection", or without "db."
  // if only one database has it. It may be left out where there is only one.
  // "*" and "db.*" read all that store documents. A time series gives its
  // measurements, and as "db.system.buckets.NAME" its buckets. Only a Dataset
  // (dataset.h) can read a view.
  std::string collection = {};
  // If `collection` is empty, reads every one as it is stored, and so a time
  // series as its buckets.
  bool all_collections = false;
  // Checks the checksum that an archive stores for each collection that is
  // read.
  bool verify_checksums = false;

  // The table and the column of an SQLite database that hold the records.
  std::string table = {};
  std::string column = {};

  // JSON text: accepts the looser syntax of FromJsonOptions::lenient.
  bool lenient = false;
  // JSON text: makes a record of each element of a top-level array.
  bool unwrap_array = false;
  // JSON text: what to do with bytes that are not UTF-8.
  InvalidUtf8 invalid_utf8 = InvalidUtf8::kError;
  // JSON text: the format that each record is parsed into. By default that is
  // JSONB, with every digit and every Extended JSON wrapper kept as it is.
  std::optional<Format> json_as = std::nullopt;
  // JSON text: the WriteOptions::mode with which records are written in
  // `json_as`.
  JsonMode json_mode = JsonMode::kRelaxed;

  // Installs a handler of SIGBUS for the process, so that a mapped file that
  // shrinks is an error and no crash.
  bool catch_sigbus = false;

  // Takes each notice of a scan. Calls come one at a time and in file order,
  // after the work on all earlier records, on any of the scan's threads.
  std::function<void(const Notice&)> on_notice = nullptr;
  // Goes on after broken framing, and gives a notice for each range of bytes
  // that it skips. It suits binary records and dumps. docs/files.md says what
  // can be saved from each format.
  bool recover = false;

  // Works as `unwrap_array` where that suits the input, and otherwise does
  // nothing.
  bool unwrap_array_if_json = false;

  // Lets the batches of a dump directory's collections alternate, as an
  // archive's do, so that up to eight gzipped files are unpacked side by side.
  // Their order does not depend on the number of threads.
  bool interleave_collections = false;

  // Is asked before each batch, and 20 times a second during a wait for a pipe,
  // on any of the scan's threads. True ends the reading with
  // Stop::kInterrupted.
  std::function<bool()> should_stop = nullptr;

  // Also fails for what would keep mongorestore from restoring a dump, though
  // its records can be read: bad metadata, for one. docs/backups.md has all.
  bool verify_dump = false;

  // Lets an input that is no dump ignore `collection`.
  bool collection_if_dump = false;

  // SQLite: makes each record an object that has these columns of its row, and
  // then the document as the member `column`. They may include "rowid".
  std::vector<std::string> with_columns = {};

  // Reads the collections that `collection` names as they are stored: a time
  // series as its buckets, and a view as no documents.
  bool as_stored = false;

  // A file that is larger than this is not mapped, and is read as a pipe is.
  size_t max_mapped_size = SIZE_MAX;

  // Reads a dump as it was at this moment, by replaying its own oplog and then
  // `oplogs`. Opening reads those. docs/backups.md has the rules.
  std::optional<Moment> at = std::nullopt;
  // Files of an oplog's entries, or dumps of local.oplog.rs, in the order of
  // time.
  std::vector<std::string> oplogs = {};
  // How many bytes of entries a replay holds before it uses files in $TMPDIR.
  size_t replay_memory = size_t{256} << 20;
};

// Whether a name for InputOptions::collection is "*" or "db.*".
bool is_collection_pattern(std::string_view name);

// Which arrays Input::unwrap() replaces with their elements.
enum class Unwrap : uint8_t {
  kTables,  // Each record that is_table().
  // Tables, and the arrays of InputOptions::unwrap_array_if_json.
  kTablesAndJsonArrays
};

// The most threads that Input::scan() uses, however many it is asked for.
inline constexpr size_t kMaxThreads = 32;

// Consecutive records, which Input::scan() gives to one thread. A batch is
// valid only during the call that receives it.
//
// Several records may be rows of one stored record: the measurements in a
// bucket of a time series, or after Input::unwrap() the elements of a table.
// They all have its number, and an error in one names it and the path in it.
class Batch {
 public:
  // The batch's records, which last as long as the batch. A view that is not
  // ok() stands for a bad record that did not hide the records after it.
  std::span<const AnyView> records() const { return records_; }

  // Returns the number of records()[i] in its collection, file or range,
  // counting from 1.
  uint64_t number(size_t i) const {
    const size_t stored = origin(i).record;
    return stored < numbers_.size() ? numbers_[stored] : first_number_ + stored;
  }
  // Returns the position of records()[i] among the rows that have its number,
  // counting from 0.
  uint64_t row(size_t i) const { return origin(i).row; }
  // The name of the records' collection; empty unless the input is an archive
  // or a directory. Every collection that is read has at least one batch, which
  // may have no records.
  std::string_view collection() const;
  // Whether this batch, which then has no records, says that its collection has
  // been read to its end.
  bool ends_collection() const;
  // Whether records()[i] was parsed from JSON text, or put together as a
  // measurement is, so that its offsets mean nothing in the file.
  bool is_from_text(size_t i) const;

  // Turns an error in records()[i] into a status that names the file, the
  // record, the path and the place.
  absl::Status explain(size_t i, const Error& error) const;
  // Puts the names of the file and of records()[i] in front of an error's
  // message.
  absl::Status name_record(size_t i, const absl::Status& error) const;

  // Calls `use(record, i)` for each sound record and `use_bad(error, i)` for
  // each that is not ok(), in order, up to the first status that is not OK.
  template <class Use, class UseBad>
  absl::Status for_each(Use&& use, UseBad&& use_bad) const {
    const std::span<const AnyView> all = records_;
    for (size_t i = 0; i < all.size(); ++i) {
      absl::Status status =
          all[i].ok() ? use(all[i], i) : use_bad(all[i].error(), i);
      if (!status.ok()) return status;
    }
    return absl::OkStatus();
  }
  // Calls `use(record, i)` for each record, up to the first that is not ok(),
  // whose error it explains, or the first status that is not OK.
  template <class Use>
  absl::Status for_each(Use&& use) const {
    return for_each(use, [this](const Error& error, size_t i) {
      return explain(i, error);
    });
  }

  // Waits until the work on all earlier batches has returned; from then on this
  // thread may publish its results in file order. Returns false if the scan has
  // ended before this batch. Then drop all that came of the batch, counts and
  // errors too, and return Stop::kScanEnded.
  bool wait_for_turn();

 private:
  friend internal::io::OrderedScan;

  Batch(const internal::io::BatchData& data, const internal::io::Rows& rows,
        internal::io::OrderedScan& scan, uint64_t sequence);

  internal::io::RowOrigin origin(size_t i) const {
    return i < origins_.size() ? origins_[i] : internal::io::RowOrigin{i, 0};
  }

  std::span<const AnyView> records_;
  // Empty if each of the records is a stored one.
  std::span<const internal::io::RowOrigin> origins_;
  uint64_t first_number_;
  // Empty unless an index has picked the stored records.
  std::span<const uint64_t> numbers_;
  const internal::io::BatchData& data_;
  const internal::io::Rows& rows_;
  internal::io::OrderedScan& scan_;
  uint64_t sequence_;
};

// An open file, pipe, dump or database, read as a sequence of records in
// bounded memory. An Input is read once, by for_each() or scan(); a second call
// gives kFailedPrecondition.
//
// An error names the file and, for bad data, the record and the place. Its code
// is kFailedPrecondition where the options do not suit the file.
class Input {
 public:
  // Opens a file or a dump directory. The path "-" is standard input.
  static absl::StatusOr<Input> open(std::string_view path,
                                    const InputOptions& options = {});
  // Opens the contents of a file that are already in memory. `bytes` must
  // outlive the input.
  static absl::StatusOr<Input> from_bytes(Bytes bytes,
                                          const InputOptions& options = {});

  Input(Input&& other) noexcept;
  Input& operator=(Input&& other) noexcept;
  ~Input();

  // Returns "bson", "jsonb", "beve", "json" or "sqlite". The name is empty if
  // the input is empty and neither an option nor an extension gives its format.
  std::string_view format_name() const;
  // Whether the input is a mongodump archive or directory or an SQLite
  // database, and so holds more than the records that are read.
  bool is_dump_or_database() const;
  // The names of all of a dump's collections and views, as "db.collection".
  // There are none for any other input.
  std::vector<std::string> collections() const;
  // Whether the input is an SQLite database.
  bool is_database() const;
  // Whether the records lie in a regular file as they are, so that it can be
  // split or indexed.
  bool is_plain_file() const;
  // Whether InputOptions::unwrap_array would suit this input, and is not in
  // effect already.
  bool can_unwrap_array() const;

  // Before a scan: puts the rows of each table in its place, so that each is a
  // record and a bad one costs no other. A row that is itself a table stays
  // whole. A later call can add to an earlier one, but not undo it.
  //
  // In a file of JSON text each row has a number of its own. In any other input
  // the rows share their table's, as Batch describes.
  void unwrap(Unwrap arrays);

  // Calls `use` for each record, in order, up to the first that is bad or the
  // first error that `use` returns. A view lasts for the call.
  absl::Status for_each(absl::FunctionRef<absl::Status(AnyView)> use);

  // For templates that are given an Input, and do not include this header.
  static constexpr size_t kMaxThreads = docpeek::kMaxThreads;

  // What scan() calls for each batch, with the number of the calling thread.
  using Work = absl::FunctionRef<absl::Status(Batch&, size_t thread)>;
  // Calls `work(batch, thread)` for each batch on up to `threads` threads. They
  // are numbered from 0, and thread 0 is the caller's. Returns the first error
  // in file order, after the work on all that comes before it. To end early
  // with no error, return Stop::kEnough. An exception, from `work` or from a
  // function of the options, ends the scan as an error does, and is thrown
  // again on the caller's thread.
  //
  // Large tables come in several batches, one after another on
  // the same thread, and no other thread's turn comes between those.
  absl::Status scan(size_t threads, Work work);

  // Returns how much of the file has been read, from 0 to 1, or nullopt if its
  // size is unknown. It may be called during a scan.
  std::optional<double> progress() const;
  // After a scan: whether it is known that no record is left.
  bool at_end() const;
  // After a scan: its error, or each of the errors that its error sums up. A
  // dump may have one for each collection.
  std::span<const absl::Status> faults() const;
  // After a scan that has counted the records: a note with a Hint if the input
  // was a single JSON array, whose elements may have been meant. Otherwise OK.
  absl::Status note_on_count() const;

 private:
  friend internal::io::InputAccess;

  struct State;
  explicit Input(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

// How many cores this process may use, which suits Input::scan(). It respects
// the CPU affinity, and the CPU quota of a cgroup, which it rounds up and reads
// only once.
size_t count_cores();

// Whether a record is an array of objects, or an empty one. Pipelines, CSV and
// Arrow take each element of such a record for a record.
inline bool is_table(const AnyView& record) {
  return record.is_array() &&
         (record[0].is_object() || record[0].error().is_absent());
}

// Returns the offset of the first key in a BSON array that is not its element's
// index. Views go by position, so such keys are lost in any output. The search
// takes one pass and ends at any damage. Other formats store no such keys.
std::optional<size_t> find_misnumbered_element(const AnyView& value);

// The most ranges that split() can be asked for.
inline constexpr size_t kMaxParts = size_t{1} << 20;

// Cuts a plain file between records into `parts` ranges of about the same size,
// which together are the whole, for use as InputOptions::range. Some ranges are
// empty if records are few. It reads the header of every record.
absl::StatusOr<std::vector<FileRange>> split(std::string_view path,
                                             size_t parts,
                                             const InputOptions& options = {});

}  // namespace docpeek

#endif  // DOCPEEK_IO_H_
