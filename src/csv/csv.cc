// Implements CsvWriter of docpeek/csv.h.

#include "docpeek/csv.h"

#include <cstddef>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "src/csv/columns.h"

namespace docpeek {

using internal::Row;

// The implementation of CsvWriter. With no named columns, it holds the first
// rows back until their keys have settled the header.
class CsvWriter::State {
 public:
  State(Sink sink, const CsvOptions& options)
      : options_(options),
        sink_(std::move(sink)),
        cells_(options),
        keys_(cells_),
        wants_header_(options.header) {
    if (!options.columns.empty()) named_.emplace(options.columns, cells_);
  }

  Error add(const AnyView& record) {
    if (!record.ok()) return record.error();
    const Error error =
        named_ ? named_->fill(record, row_) : keys_.fill(record, row_);
    if (!error.ok()) return error;
    if (named_) begin();
    if (has_begun_) {
      write(row_);
    } else {
      hold(std::exchange(row_, {}));
    }
    return {};
  }

  std::optional<CsvWriter> fork(Sink sink) const {
    if (!has_begun_) return std::nullopt;
    CsvWriter twin(std::move(sink), options_);
    twin.state_->keys_.copy_columns(keys_);
    twin.state_->has_begun_ = true;
    return twin;
  }

  absl::Status finish() {
    begin();
    return status_;
  }

 private:
  const Row& header() const {
    return named_ ? named_->header() : keys_.header();
  }

  void hold(Row row) {
    for (const std::string& cell : row) {
      waiting_bytes_ += sizeof(std::string) + cell.size();
    }
    waiting_.push_back(std::move(row));
    if (waiting_.size() == kMaxWaitingRows ||
        waiting_bytes_ + keys_.name_bytes() > kMaxWaitingBytes) {
      begin();
    }
  }

  // Settles the columns, and writes the header and the rows that have waited.
  void begin() {
    if (std::exchange(has_begun_, true)) return;
    keys_.freeze();
    if (wants_header_) write(header());
    for (const Row& row : std::exchange(waiting_, {})) write(row);
  }

  // Writes one line. A row with fewer cells than there are columns is padded
  // with empty ones.
  void write(const Row& row) {
    const size_t columns = header().size();
    if (columns == 0 || !status_.ok()) return;
    line_.clear();
    for (size_t i = 0; i < columns; ++i) {
      if (i > 0) line_ += ',';
      if (i < row.size()) line_ += row[i];
    }
    // Readers pass over an empty line, so a lone empty cell gets quotes.
    if (line_.empty()) line_ = R"("")";
    status_ = sink_(line_ += "\r\n");
  }

  CsvOptions options_;
  Sink sink_;
  absl::Status status_;  // The sink's first error.
  internal::CellFormatter cells_;
  std::optional<internal::NamedColumns> named_;
  internal::KeyColumns keys_;  // Used if there are no named columns.
  bool wants_header_;
  bool has_begun_ = false;
  std::vector<Row> waiting_;
  size_t waiting_bytes_ = 0;
  Row row_;
  std::string line_;
};

CsvWriter::CsvWriter(Sink sink, const CsvOptions& options)
    : state_(std::make_unique<State>(std::move(sink), options)) {}
CsvWriter::CsvWriter(CsvWriter&& other) noexcept = default;
CsvWriter& CsvWriter::operator=(CsvWriter&& other) noexcept = default;
CsvWriter::~CsvWriter() = default;

Result<void> CsvWriter::add(const AnyView& record) {
  return state_->add(record);
}
std::optional<CsvWriter> CsvWriter::fork(Sink sink) const {
  return state_->fork(std::move(sink));
}
absl::Status CsvWriter::finish() { return state_->finish(); }

}  // namespace docpeek
