// get and cat.

#include <memory>
#include <optional>

#include "src/cli/verbs/handler.h"

namespace docpeek::cli {
namespace {

class Printer final : public Handler {
 public:
  Printer(const Options& options, Output& output)
      : Handler(options, output),
        strings_(options.raw_strings ? output.raw_escaping()
                                     : internal::Escaping::kJson) {
    if (!options.fields.empty()) parts_.emplace(options.fields);
  }

  Error take(AnyView value, const Place& /*place*/) override {
    const Error error = output().put_json(value, options().json, strings_,
                                          parts_ ? &*parts_ : nullptr);
    output().put("\n");
    return error;
  }

 private:
  internal::Escaping strings_;
  std::optional<internal::Parts> parts_;
};

}  // namespace

std::unique_ptr<Handler> make_printer(const Options& options, Output& output) {
  return std::make_unique<Printer>(options, output);
}

}  // namespace docpeek::cli
