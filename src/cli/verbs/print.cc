// The JSON output of get, cat, find and aggregate.

#include <memory>

#include "src/cli/command.h"
#include "src/cli/printer.h"
#include "src/cli/verbs/verbs.h"

namespace docpeek::cli {
namespace {

class JsonLinePrinter final : public Printer {
 public:
  JsonLinePrinter(Sink& sink, const ToJsonOptions& json)
      : Printer(sink), printer_(json) {}

 private:
  Error print(const AnyView& value, const Place& /*place*/) override {
    return output().put_json_line(printer_, value);
  }

  JsonPrinter printer_;
};

class JsonCommand final : public Command {
 public:
  using Command::Command;

  std::unique_ptr<Consumer> make_consumer() override {
    ToJsonOptions json = options().json;
    if (options().raw_strings) {
      json.lone_string =
          sink().is_terminal() ? Escaping::kControls : Escaping::kNone;
    }
    return std::make_unique<JsonLinePrinter>(sink(), json);
  }
  ConsumerTraits traits() const override {
    return {.ignores_records = true, .shares_results = true};
  }

 private:
  bool prints_json() const override { return !options().raw_strings; }
};

}  // namespace

ExitCode print_json(const Options& options) {
  return JsonCommand(options).run();
}

}  // namespace docpeek::cli
