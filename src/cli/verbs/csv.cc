// The CSV output of cat, find, aggregate and convert.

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
#include "absl/strings/str_cat.h"
#include "src/cli/command.h"
#include "src/cli/messages.h"
#include "src/cli/printer.h"
#include "src/cli/verbs/verbs.h"

namespace docpeek::cli {
namespace {

CsvOptions csv_options(const Options& options, bool is_for_terminal) {
  CsvOptions csv = {.mode = options.json.mode,
                    .invalid_utf8 = options.json.invalid_utf8,
                    .allow_formulas = options.allow_formulas,
                    .for_terminal = is_for_terminal,
                    .uuid_as_text = options.json.uuid_as_text,
                    .legacy_uuids = options.json.legacy_uuids,
                    .flatten = options.flatten};
  for (size_t i = 0; i < options.fields.size(); ++i) {
    csv.columns.push_back({options.field_names[i], options.fields[i]});
  }
  return csv;
}

// The writer that prints the header. Until it has settled the columns, it takes
// every row, from each thread in its turn. After that each thread has a fork of
// it.
class SharedCsvWriter {
 public:
  explicit SharedCsvWriter(const CsvOptions& options)
      : writer_(
            [this](std::string_view piece) {
              output_->put(piece);
              return absl::OkStatus();
            },
            options) {}
  SharedCsvWriter(const SharedCsvWriter&) = delete;
  SharedCsvWriter& operator=(const SharedCsvWriter&) = delete;
  ~SharedCsvWriter() = default;

  // Returns the writer, which prints to `output` until the next call.
  CsvWriter& printing_to(Output& output) {
    output_ = &output;
    return writer_;
  }

  // Each thread adds the rows of its fork in its commit().
  void add_guarded_rows(uint64_t count) { guarded_in_forks_ += count; }
  uint64_t guarded_rows() const {
    return writer_.guarded_rows() + guarded_in_forks_;
  }

 private:
  uint64_t guarded_in_forks_ = 0;
  Output* output_ = nullptr;
  CsvWriter writer_;
};

class CsvPrinter final : public Printer {
 public:
  CsvPrinter(Sink& sink, SharedCsvWriter& shared)
      : Printer(sink), shared_(shared) {}

  absl::Status commit() override {
    has_turn_ = false;
    const uint64_t guarded = fork_ ? fork_->guarded_rows() : 0;
    shared_.add_guarded_rows(guarded - std::exchange(guarded_, guarded));
    return Printer::commit();
  }

 private:
  Error print(const AnyView& record, const Place& /*place*/) override {
    // The writer prints only rows that have proved sound, and may print many
    // earlier ones with this one, so nothing may be taken back.
    output().stop_holding();
    if (fork_) return fork_->add(record).error();
    has_turn_ = has_turn_ || wait_for_turn();
    if (!has_turn_) return {};
    CsvWriter& shared = shared_.printing_to(output());
    fork_ = shared.fork([&out = output()](std::string_view piece) {
      out.put(piece);
      return absl::OkStatus();
    });
    return (fork_ ? *fork_ : shared).add(record).error();
  }

  SharedCsvWriter& shared_;
  std::optional<CsvWriter> fork_;
  bool has_turn_ = false;
  uint64_t guarded_ = 0;  // Of `fork_`, at the last commit.
};

class CsvCommand final : public Command {
 public:
  using Command::Command;

  std::unique_ptr<Consumer> make_consumer() override {
    return std::make_unique<CsvPrinter>(sink(), shared());
  }
  ConsumerTraits traits() const override {
    return {.ignores_records = true, .shares_results = true};
  }

 private:
  bool prints_json() const override { return false; }

  void print_header() override {
    if (!options().fields.empty() && !options().flatten) print_held_rows();
  }
  void print_footer(const PassResult& result) override {
    if (result.status.ok() && result.values == 0) name_implied_columns();
    print_held_rows();
    if (const uint64_t rows = shared().guarded_rows(); rows > 0) {
      report(Notice{
          absl::StrCat("in ", rows, rows == 1 ? " row" : " rows",
                       ", text that a spreadsheet would run as a formula got a "
                       "' in front; --allow-formulas leaves it as it is")});
    }
  }

  // An empty answer has the header that its pipeline implies.
  void name_implied_columns() {
    if (!options().fields.empty() || !options().pipeline ||
        options().tells_origins) {
      return;
    }
    CsvOptions csv = csv_options(options(), sink().is_terminal());
    for (const std::string& key : options().pipeline->result_keys().value_or(
             std::vector<std::string>())) {
      csv.columns.push_back({key, Path({Path::Step::member(key)})});
    }
    shared_.emplace(csv);
  }

  // The writer's own sink never fails, since Output keeps write errors.
  void print_held_rows() {
    shared().printing_to(output()).finish().IgnoreError();
  }

  // It is made late, because its options depend on the open sink.
  SharedCsvWriter& shared() {
    if (!shared_) shared_.emplace(csv_options(options(), sink().is_terminal()));
    return *shared_;
  }

  std::optional<SharedCsvWriter> shared_;
};

}  // namespace

ExitCode print_csv(const Options& options) { return CsvCommand(options).run(); }

}  // namespace docpeek::cli
