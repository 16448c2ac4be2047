// Implements CsvWriter of docpeek/csv.h.

#include "docpeek/csv.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "src/csv/columns.h"
#include "src/csv/flattener.h"

namespace docpeek {

// The implementation of CsvWriter. With no named columns, it holds the first
// rows back until their keys have settled the header.
class CsvWriter::State {
 public:
  State(Sink sink, const CsvOptions& options)
      : options_(options),
        sink_(std::move(sink)),
        formatter_(options),
        keys_(formatter_, line_),
        wants_header_(options.header) {
    if (options.flatten) {
      flattener_.emplace(options_.columns, formatter_, keys_);
    } else if (!options.columns.empty()) {
      named_.emplace(options.columns, formatter_, line_);
    }
  }

  Error add(const AnyView& record) {
    if (!record.ok()) return record.error();
    line_.truncate(0);
    const uint64_t apostrophes = formatter_.apostrophes();
    if (const Error error = fill(record); !error.ok()) return error;
    guarded_rows_ += formatter_.apostrophes() != apostrophes ? 1U : 0U;
    if (has_begun_) {
      write_line();
    } else {
      hold_line();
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

  uint64_t guarded_rows() const { return guarded_rows_; }

  absl::Status finish() {
    begin();
    return status_;
  }

 private:
  // A row with a comma after each cell, and how many columns there were then.
  struct WaitingRow {
    std::string text;
    size_t columns;
  };

  Error fill(const AnyView& record) {
    if (flattener_) return flattener_->fill(record);
    return named_ ? named_->fill(record) : keys_.fill(record);
  }

  const internal::Headings& header() const {
    return named_ ? named_->header() : keys_.header();
  }

  void hold_line() {
    waiting_.push_back({std::string(line_.from(0)), header().size()});
    waiting_bytes_ += line_.size();
    if (named_ || waiting_.size() == kMaxWaitingRows ||
        waiting_bytes_ + keys_.name_bytes() > kMaxWaitingBytes) {
      begin();
    }
  }

  // Settles the columns, and writes the header and the rows that have waited.
  void begin() {
    if (std::exchange(has_begun_, true)) return;
    // With no row to go by, the named columns stay as they are.
    if (flattener_ && waiting_.empty() && !options_.columns.empty()) {
      flattener_.reset();
      named_.emplace(options_.columns, formatter_, line_);
      options_.flatten = false;
    }
    const std::vector<size_t> order =
        flattener_ ? flattener_->settle() : std::vector<size_t>();
    keys_.freeze();
    internal::OutputBuffer& out = line_.out();
    if (wants_header_) {
      line_.truncate(0);
      for (const std::string& cell : header()) {
        out.put(cell);
        out.put(',');
      }
      write_line();
    }
    for (const WaitingRow& row : std::exchange(waiting_, {})) {
      line_.truncate(0);
      if (flattener_) {
        out.put(internal::rearranged(row.text, order));
      } else {
        out.put(row.text);
        for (size_t i = row.columns; i < header().size(); ++i) out.put(',');
      }
      write_line();
    }
  }

  // Ends the line in place of its last comma, and gives it to the sink.
  void write_line() {
    const size_t size = line_.size();
    if (size == 0 || !status_.ok()) return;
    line_.truncate(size - 1);
    // Readers pass over an empty line, so a lone empty cell gets quotes.
    if (size == 1) line_.out().put(R"("")");
    line_.out().put("\r\n");
    status_ = sink_(line_.from(0));
  }

  CsvOptions options_;
  Sink sink_;
  absl::Status status_;  // The sink's first error.
  internal::CellFormatter formatter_;
  internal::Line line_;
  std::optional<internal::NamedColumns> named_;
  internal::KeyColumns keys_;                     // Used if `named_` is not.
  std::optional<internal::Flattener> flattener_;  // It fills `keys_`.
  uint64_t guarded_rows_ = 0;
  bool wants_header_;
  bool has_begun_ = false;
  std::vector<WaitingRow> waiting_;
  size_t waiting_bytes_ = 0;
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
uint64_t CsvWriter::guarded_rows() const { return state_->guarded_rows(); }
absl::Status CsvWriter::finish() { return state_->finish(); }

}  // namespace docpeek
