// The handler of cat --csv and of convert to CSV, which prints each record as a
// row of CSV.

#include "docpeek/csv.h"

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>

#include "src/cli/verbs/handler.h"

namespace docpeek::cli {
namespace {

// With --fields each thread prints rows, and only begin() prints the header.
// Without it, one thread sees all the records and finds the columns in them.
class CsvPrinter final : public Handler {
 public:
  CsvPrinter(const Options& options, Output& output)
      : Handler(options, output),
        rows_(make_writer(/*header=*/options.fields.empty())) {}

  bool is_serial() const override { return options().fields.empty(); }

  // Errors from CsvWriter::finish() are ignored here and in end(): its sink
  // never fails, because Output keeps write errors to itself.
  void begin() override {
    if (!options().fields.empty()) {
      make_writer(/*header=*/true).finish().IgnoreError();
    }
  }
  void end(uint64_t /*taken*/, bool /*is_whole*/) override {
    rows_.finish().IgnoreError();
  }

  Error take(AnyView record, const Place& /*place*/) override {
    // The writer prints only rows that have proved sound, and may print many
    // earlier ones with this one, so nothing may be taken back.
    output().stop_holding();
    return rows_.add(record).error();
  }

 private:
  CsvWriter make_writer(bool header) const {
    CsvOptions csv = {.header = header,
                      .mode = options().json.mode,
                      .invalid_utf8 = options().json.invalid_utf8,
                      .allow_formulas = options().allow_formulas,
                      .for_terminal = output().is_terminal(),
                      .uuid_as_text = options().json.uuid_as_text};
    for (size_t i = 0; i < options().fields.size(); ++i) {
      csv.columns.push_back({options().field_names[i], options().fields[i]});
    }
    const auto put = [&out = output()](std::string_view piece) {
      out.put(piece);
      return absl::OkStatus();
    };
    return CsvWriter(put, csv);
  }

  CsvWriter rows_;
};

}  // namespace

std::unique_ptr<Handler> make_csv_printer(const Options& options,
                                          Output& output) {
  return std::make_unique<CsvPrinter>(options, output);
}

}  // namespace docpeek::cli
