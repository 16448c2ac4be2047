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
// mongodump's archives and directories; and columns of SQLite databases. See
// docs/files.md. An error names the file and, for bad data, the record and the
// place. It is kFailedPrecondition where the options do not suit the file.

#ifndef DOCPEEK_IO_H_
#define DOCPEEK_IO_H_

#include <array>
#include <cstddef>
#include <cstdint>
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
#include "docpeek/view.h"

namespace docpeek {
namespace internal::io {
class OrderedScan;
struct BatchData;
}  // namespace internal::io

// What a file of records can be in: kBson, kJsonb or kBeve, which views read,
// or kJson for JSON text.
enum class FileFormat : uint8_t {
#define DOCPEEK_ENUMERATOR(Name) k##Name,
  DOCPEEK_FOR_EACH_FORMAT(DOCPEEK_ENUMERATOR)
#undef DOCPEEK_ENUMERATOR
      kJson
};

inline constexpr std::array kAllFileFormats = {
#define DOCPEEK_ELEMENT(Name) FileFormat::k##Name,
    DOCPEEK_FOR_EACH_FORMAT(DOCPEEK_ELEMENT)
#undef DOCPEEK_ELEMENT
        FileFormat::kJson};

std::string_view to_string(FileFormat format);
// Empty for JSON.
std::optional<Format> binary_format(FileFormat format);
// By the last extension, in any case. JSON has .json, .jsonl and .ndjson.
std::optional<FileFormat> format_by_extension(std::string_view name);
// The name without .gz, .gzip, .zst or .zstd, in any case: "a.bson" for
// "a.bson.gz".
std::string_view without_compression_suffix(std::string_view name);

// Bytes of a file, from `begin` up to but not including `end`.
struct FileRange {
  uint64_t begin = 0;
  uint64_t end = 0;

  friend bool operator==(const FileRange&, const FileRange&) = default;
};

inline constexpr size_t kDefaultMaxStreamedRecordSize = size_t{256} << 20;

struct InputOptions {
  // Otherwise the extension decides, and then the content.
  std::optional<FileFormat> format = std::nullopt;
  // Of a plain file. Both ends must lie between records, as split()'s do.
  std::optional<FileRange> range = std::nullopt;
  // By default only a record that is not in a mapped file has a limit.
  std::optional<size_t> max_record_size = std::nullopt;

  // Of an archive or a dump directory: "db.collection". It may be left out
  // where there is only one.
  std::string collection = {};
  bool all_collections = false;  // If `collection` is empty, read every one.
  bool verify_checksums = false;

  // Of an SQLite database.
  std::string table = {};
  std::string column = {};

  // Of JSON text. See FromJsonOptions.
  bool lenient = false;
  bool unwrap_array = false;  // The records are a top-level array's elements.
  InvalidUtf8 invalid_utf8 = InvalidUtf8::kError;
  // What a text is parsed into. By default that is BSON if it has wrappers and
  // BSON can hold it, and otherwise JSONB.
  std::optional<Format> json_as = std::nullopt;
  JsonMode json_mode = JsonMode::kRelaxed;  // As in WriteOptions.

  // Installs a handler of SIGBUS for the process, so that a mapped file that
  // shrinks is an error and no crash.
  bool catch_sigbus = false;
};

// Consecutive records, as Input::scan() gives them to one thread.
class Batch {
 public:
  // They last as long as the batch. One that is not ok() is bad, but the
  // records after it could still be found.
  std::span<const AnyView> records() const;

  // Of records()[i] in its collection, file or range, from 1.
  uint64_t number(size_t i) const;
  // Empty unless the input is an archive or a directory. Every collection that
  // is read has at least one batch, which may be empty.
  std::string_view collection() const;
  // Whether records()[i] was parsed from JSON text, so that its offsets mean
  // nothing in the file.
  bool is_from_text(size_t i) const;

  // An error in records()[i], with the file, the record, the path and the
  // place.
  absl::Status explain(size_t i, const Error& error) const;

  // Waits until the work on all earlier batches has returned; from then on this
  // thread may publish its results. False means that the scan has failed, and
  // they should be dropped.
  bool wait_for_turn();

 private:
  friend internal::io::OrderedScan;

  Batch(const internal::io::BatchData& data, internal::io::OrderedScan& scan,
        uint64_t sequence)
      : data_(data), scan_(scan), sequence_(sequence) {}

  const internal::io::BatchData& data_;
  internal::io::OrderedScan& scan_;
  uint64_t sequence_;
};

// It is read once, by for_each() or scan().
class Input {
 public:
  // "-" is standard input.
  static absl::StatusOr<Input> open(std::string_view path,
                                    const InputOptions& options = {});
  // The same for a file's bytes, which must outlive the input.
  static absl::StatusOr<Input> from_bytes(Bytes bytes,
                                          const InputOptions& options = {});

  Input(Input&& other) noexcept;
  Input& operator=(Input&& other) noexcept;
  ~Input();

  // "bson", "jsonb", "beve", "json" or "sqlite"; empty for empty input that
  // nothing names.
  std::string_view format_name() const;
  // Whether it is a dump or a database, and so holds more than the records
  // that are read.
  bool is_dump_or_database() const;

  // Calls `use` for each record, in order, up to the first that is bad or the
  // first error that `use` returns. A view lasts for the call.
  absl::Status for_each(absl::FunctionRef<absl::Status(AnyView)> use);

  // Calls `work(batch, thread)` on up to `threads` threads, numbered from 0,
  // which is the caller's. Returns the first error in file order, after the
  // work on all that comes before it. `work` must not throw.
  using Work = absl::FunctionRef<absl::Status(Batch&, size_t thread)>;
  absl::Status scan(size_t threads, Work work);

  // How much of the file has been read, from 0 to 1, if its size is known. It
  // may be called during a scan.
  std::optional<double> progress() const;
  // After a scan: whether it is known that no record is left.
  bool at_end() const;

 private:
  struct State;
  explicit Input(std::unique_ptr<State> state);

  std::unique_ptr<State> state_;
};

inline constexpr size_t kMaxParts = size_t{1} << 20;

// Cuts a plain file between records into `parts` ranges of about the same size,
// which together are the whole. Some are empty if records are few. It reads
// every header.
absl::StatusOr<std::vector<FileRange>> split(std::string_view path,
                                             size_t parts,
                                             const InputOptions& options = {});

}  // namespace docpeek

#endif  // DOCPEEK_IO_H_
