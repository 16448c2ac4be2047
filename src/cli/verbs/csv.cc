// The handler of cat --csv and of convert to CSV, which prints each record as a
// row of CSV.

#include "docpeek/csv.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>

#include "src/cli/verbs/handler.h"

namespace docpeek::cli {
namespace {

// The first handler's `table_` prints the header. Until that has settled the
// columns, it takes every row, from each thread in its turn. After that each
// thread has a fork of it.
class CsvPrinter final : public Handler {
 public:
  CsvPrinter(const Options& options, Output& output, CsvPrinter* first)
      : Handler(options, output),
        first_(first != nullptr ? *first : *this),
        table_(make_table()) {}

  // Errors from CsvWriter::finish() are ignored here and in end(): its sink
  // never fails, because Output keeps write errors to itself.
  void begin() override {
    if (!options().fields.empty()) table_.finish().IgnoreError();
  }
  void end(uint64_t /*taken*/, bool /*is_whole*/) override {
    table_output_ = &output();
    table_.finish().IgnoreError();
  }

  Error take(AnyView record, const Place& /*place*/) override {
    // The writer prints only rows that have proved sound, and may print many
    // earlier ones with this one, so nothing may be taken back.
    output().stop_holding();
    if (!rows_) {
      has_turn_ = has_turn_ || output().wait_for_turn();
      if (!has_turn_) return {};
      first_.table_output_ = &output();
      rows_ = first_.table_.fork([&out = output()](std::string_view piece) {
        out.put(piece);
        return absl::OkStatus();
      });
    }
    return (rows_ ? *rows_ : first_.table_).add(record).error();
  }

  void end_batch() override { has_turn_ = false; }

 private:
  CsvWriter make_table() {
    CsvOptions csv = {.mode = options().json.mode,
                      .invalid_utf8 = options().json.invalid_utf8,
                      .allow_formulas = options().allow_formulas,
                      .for_terminal = output().is_terminal(),
                      .uuid_as_text = options().json.uuid_as_text};
    for (size_t i = 0; i < options().fields.size(); ++i) {
      csv.columns.push_back({options().field_names[i], options().fields[i]});
    }
    const auto put = [this](std::string_view piece) {
      table_output_->put(piece);
      return absl::OkStatus();
    };
    return CsvWriter(put, csv);
  }

  CsvPrinter& first_;
  Output* table_output_ = &output();  // Of the thread that uses `table_`.
  CsvWriter table_;
  std::optional<CsvWriter> rows_;
  bool has_turn_ = false;
};

}  // namespace

std::unique_ptr<Handler> make_csv_printer(const Options& options,
                                          Output& output, Handler* first) {
  return std::make_unique<CsvPrinter>(options, output,
                                      static_cast<CsvPrinter*>(first));
}

}  // namespace docpeek::cli
