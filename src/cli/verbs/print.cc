// The get and cat verbs: print each selected value as JSON.

#include <memory>

#include "src/cli/verbs/handler.h"

namespace docpeek::cli {
namespace {

class Printer final : public Handler {
 public:
  Printer(const Options& options, Output& output)
      : Handler(options, output), printer_(json_options()) {}

  Error take(AnyView value, const Place& /*place*/) override {
    return output().put_json_line(printer_, value);
  }

 private:
  ToJsonOptions json_options() const {
    ToJsonOptions json = options().json;
    if (options().raw_strings) {
      json.lone_string =
          output().is_terminal() ? Escaping::kControls : Escaping::kNone;
    }
    return json;
  }

  JsonPrinter printer_;
};

}  // namespace

std::unique_ptr<Handler> make_printer(const Options& options, Output& output) {
  return std::make_unique<Printer>(options, output);
}

}  // namespace docpeek::cli
