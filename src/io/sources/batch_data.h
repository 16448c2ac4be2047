// BatchData: the records behind a Batch.

#ifndef DOCPEEK_SRC_IO_SOURCES_BATCH_DATA_H_
#define DOCPEEK_SRC_IO_SOURCES_BATCH_DATA_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/internal/base/compose_status.h"
#include "docpeek/io.h"
#include "src/io/bytes/window.h"
#include "src/json/parse/converter.h"
#include "src/json/parse/text_position.h"

namespace docpeek::internal::io {

// Consecutive records, with what keeps their bytes alive and what is needed to
// word their errors. A Source fills it, and each thread reuses one.
struct BatchData {
  // A source stops adding records once a batch has kMostBytes or kMostRecords,
  // so that the batch stays in the CPU's cache.
  static constexpr size_t kMostBytes = size_t{256} << 10;
  static constexpr size_t kMostRecords = 4096;

  // A record in JSON, which parse_texts() will turn into a view.
  struct Text {
    size_t index;  // In `records`.
    std::string_view text;
    size_t offset = 0;  // Where the text begins in its file, if it has one.
    const Cause* fault = nullptr;  // Set if it is known to be bad.
  };

  // The members from here to `text_position` are filled in by the Source.
  std::vector<AnyView> records;
  std::vector<Text> texts;
  // Set in place of records. The scan reports it, and does no work on the
  // batch.
  std::optional<Notice> notice;
  // Only for SQLite: each row's blob, which is empty if it has none.
  std::vector<std::string_view> blobs;
  std::vector<int64_t> rowids;  // Only for SQLite rows that have rowids.
  bool are_rows = false;
  uint64_t first_number = 1;
  std::string collection;
  bool ends_collection = false;
  // Set in place of records if the batch stands for nothing at all.
  bool is_void = false;
  size_t size = 0;  // In bytes.
  KeepAlive keep_alive;
  std::function<absl::Status()> watch;  // From Window::watch().
  // For a JSON file: a byte at or before the first text, and its line and
  // column. The positions of errors are counted from there.
  const char* text_start = nullptr;
  TextPosition text_position;

  std::string_view input_name;
  size_t most_records = kMostRecords;  // Only a TestSchedule lowers it.
  // These are chosen by Source::plan(). Records may lie in the block.
  FileBlock block;
  // For collections that are read side by side: the lane that fills this batch,
  // the batch's place in its queue, and what came of that.
  struct Errand {
    size_t lane = 0;
    uint64_t ticket = 0;
    absl::StatusOr<bool> has_batch = false;
  };
  std::optional<Errand> errand;

  void clear();
  // Consumes the `bytes` of the window that the records lie in, and keeps them
  // alive until clear().
  void take(Window& window, size_t bytes);
  // Fails only for a lack of memory, which must not pass for a bad record.
  absl::Status parse_texts(JsonConverter& converter);
  const Text* text_of(size_t index) const;
  absl::Status explain(size_t index, const Error& error) const;
  absl::Status name_record(size_t index, const absl::Status& error) const;

 private:
  TextPosition position_of(const Text& text) const;
  absl::Status describe(size_t index, const Error& error) const;

  std::string parsed_;
  std::vector<size_t> parsed_sizes_;  // For each of `texts`; 0 after an error.
  std::map<size_t, absl::Status> parse_errors_;  // By index.
  // The last place that position_of() was asked for. Errors come in order, so
  // counting lines on from here keeps the total time linear.
  mutable const char* counted_to_ = nullptr;
  mutable TextPosition counted_position_;
};

// A view that holds an error.
AnyView failed_record(const Cause& cause, size_t offset);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_SOURCES_BATCH_DATA_H_
