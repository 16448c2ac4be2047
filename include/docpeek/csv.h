// Records as the rows of a table, in the CSV of RFC 4180.
//
//   docpeek::CsvWriter csv([&](std::string_view piece) {
//     text += piece;
//     return absl::OkStatus();
//   });
//   for (docpeek::BsonView record : records) {
//     if (auto added = csv.add(record); !added) return added.status();
//   }
//   return csv.finish();

#ifndef DOCPEEK_CSV_H_
#define DOCPEEK_CSV_H_

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/bson/identifiers.h"
#include "docpeek/json_mode.h"
#include "docpeek/path.h"
#include "docpeek/result.h"
#include "docpeek/view.h"

namespace docpeek {

// A column: its name in the header row, and where its value lies in a record.
// With [*] in the path (see pattern.h), the cell is a JSON array of the
// matches.
struct CsvColumn {
  std::string name;
  Path path;
};

// Which columns a CsvWriter has, and how it spells their cells.
struct CsvOptions {
  // The columns to write. If there are none, the keys of the first records
  // become the columns.
  std::vector<CsvColumn> columns = {};
  // Whether the first row names the columns.
  bool header = true;
  // How the JSON of an object or an array in a cell spells BSON's own types.
  JsonMode mode = JsonMode::kRelaxed;
  // What to do with text that is not UTF-8.
  InvalidUtf8 invalid_utf8 = InvalidUtf8::kError;
  // Text that a spreadsheet would run as a formula gets a ' in front, unless
  // this is set.
  bool allow_formulas = false;
  // Escapes the control characters that a terminal might obey.
  bool for_terminal = false;
  // Spells a UUID as ToJsonOptions::uuid_as_text does.
  bool uuid_as_text = false;
  // Spells a legacy UUID as ToJsonOptions::legacy_uuids does.
  std::optional<UuidOrder> legacy_uuids = std::nullopt;
  // Gives each member of an object a column of its own, named like "user.name",
  // in place of the object's JSON. Rows then wait even if there are `columns`.
  bool flatten = false;
};

// Writes a row for each record. With named columns each row goes to the sink at
// once. Without them, rows wait until kMaxWaitingRows or kMaxWaitingBytes of
// them have shown which keys there are, and a new key after that is an error.
// One thread at a time may use a writer.
//
// A scalar is spelled as in plain JSON, without quotes, and NaN and Infinity as
// those words. An object or an array is its JSON. A null or a missing value is
// an empty cell, and an empty string is "". Lines end in CR LF.
class CsvWriter {
 public:
  // Without named columns, how many rows and how many bytes are held back, at
  // most, to learn the columns from their keys.
  static constexpr size_t kMaxWaitingRows = 10'000;
  static constexpr size_t kMaxWaitingBytes = size_t{16} << 20;
  // Other names for these two.
  static constexpr size_t kMostWaitingRows = kMaxWaitingRows;
  static constexpr size_t kMostWaitingBytes = kMaxWaitingBytes;

  // Takes the output piece by piece; a piece is valid only during the call.
  // Once a sink has returned an error it is not called again.
  using Sink = std::function<absl::Status(std::string_view)>;

  explicit CsvWriter(Sink sink, const CsvOptions& options = {});
  CsvWriter(CsvWriter&& other) noexcept;
  CsvWriter& operator=(CsvWriter&& other) noexcept;
  ~CsvWriter();

  // Adds a row. After an error in the record nothing of it is written, and the
  // next can be added. Without named columns a record must be an object with no
  // key twice. An error of the sink is reported by finish(), and not here.
  Result<void> add(const AnyView& record);

  // Once the columns are settled and the header is written, returns a writer of
  // further rows with the same columns, for another thread. Until then it
  // returns nullopt.
  std::optional<CsvWriter> fork(Sink sink) const;

  // How many of the rows that this writer has taken got a ' before some text.
  uint64_t guarded_rows() const;

  // Writes the rows that still wait, and the header if no row has brought it.
  // Without this call they are lost. Returns the sink's first error.
  absl::Status finish();

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace docpeek

#endif  // DOCPEEK_CSV_H_
