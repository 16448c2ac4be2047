// BatchData: the stored records behind a Batch.

#ifndef DOCPEEK_SRC_IO_SOURCES_BATCH_DATA_H_
#define DOCPEEK_SRC_IO_SOURCES_BATCH_DATA_H_

#include <any>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/bson/values.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/io.h"
#include "src/io/bytes/window.h"
#include "src/io/sources/dump_metadata.h"

namespace docpeek::internal::io {

class JsonTexts;

// The time series that a batch has buckets of.
struct Series {
  SeriesFields fields;
  // The only fields that its measurements need, in order, or nullopt for all.
  std::optional<std::vector<std::string>> keys;
  // Whether the buckets stay the records, and are unpacked only to find damage.
  bool only_checks = false;
};

// A cell of a database. Its bytes last as long as its batch.
using SqlValue =
    std::variant<std::nullptr_t, int64_t, double, std::string_view, Binary>;

// What only one kind of source knows about the records of a batch. This class
// suits binary records in a file; other sources derive their own. An `index` is
// one in BatchData::records.
class BatchDetails {
 public:
  virtual ~BatchDetails() = default;

  // Forgets the records, and keeps the buffers.
  virtual void clear() {}

  // The records that are JSON text, or null if there can be none.
  virtual const JsonTexts* texts() const { return nullptr; }

  // What the records are buckets of, or null if they are none to be unpacked.
  virtual const Series* series() const { return nullptr; }

  // The cells of InputOptions::with_columns, for one record after another.
  virtual std::span<const SqlValue> other_cells() const { return {}; }

  // Returns what a message calls a record, such as "record 7".
  virtual std::string name(size_t index, uint64_t number) const;
  // Returns the error to give in place of `error` if the record is sound, but
  // was read in the wrong format. Otherwise returns OK.
  virtual absl::Status check_format(size_t /*index*/, const AnyView& /*record*/,
                                    const Error& /*error*/) const {
    return absl::OkStatus();
  }
  // Words an error in a binary record, with its path and place.
  virtual absl::Status describe(size_t index, const AnyView& record,
                                const Error& error) const;
};

// Consecutive stored records, with what keeps their bytes alive and what is
// needed to word their errors. A Source fills it, and each thread reuses one.
class BatchData {
 public:
  // A source stops adding records once a batch has kMaxBytes or kMaxRecords,
  // so that the batch stays in the CPU's cache.
  static constexpr size_t kMaxBytes = size_t{256} << 10;
  static constexpr size_t kMaxRecords = 4096;

  // Undoes what Source::next() has done.
  void clear();
  // Consumes the `bytes` of the window that the records lie in, and keeps them
  // alive until clear().
  void take(Window& window, size_t bytes);

  const BatchDetails& details() const { return *details_; }
  // Returns the details for a source to fill. They are made on the first call.
  template <class Details>
  Details& details_as() {
    // Each class of details has a variable of its own, and so an address.
    static char type = 0;
    if (details_type_ != &type) {
      details_ = std::make_unique<Details>();
      details_type_ = &type;
    }
    return static_cast<Details&>(*details_);
  }

  uint64_t number(size_t index) const {
    return numbers.empty() ? first_number + index : numbers[index];
  }

  // Puts the names of the input and of records[index] in front of an error.
  absl::Status name_record(size_t index, const absl::Status& error) const;

  // The scan sets these once.
  std::string_view input_name;
  size_t max_records = kMaxRecords;  // Only a TestSchedule lowers it.

  // Source::plan() may set these.
  FileBlock block;  // Records may lie in it.
  std::any plan;    // Whatever else the source wants load() and next() to know.

  // Source::next() sets the rest.
  std::vector<AnyView> records;
  // Set in place of records. The scan reports it, and does no work on the
  // batch.
  std::optional<Notice> notice;
  // Set in place of records if the scan is to pass over the batch.
  bool is_skipped = false;
  uint64_t first_number = 1;
  // The number of each record, or empty if they follow `first_number`.
  std::vector<uint64_t> numbers;
  std::string collection;
  bool ends_collection = false;
  size_t size = 0;  // In bytes.
  KeepAlive keep_alive;
  // Fails if the file has changed under the records; see Window::watch().
  std::function<absl::Status()> watch;

 private:
  std::unique_ptr<BatchDetails> details_ = std::make_unique<BatchDetails>();
  const void* details_type_ = nullptr;
};

// A view that holds an error.
AnyView failed_record(const Cause& cause, size_t offset);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_BATCH_DATA_H_
