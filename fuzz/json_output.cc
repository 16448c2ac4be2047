// JSON output is JSON, or an error that validate() finds too.

#include <string>
#include <string_view>

#include "docpeek/to_json.h"
#include "fuzz/json_syntax.h"
#include "fuzz/target.h"

namespace docpeek::fuzz::json_output_target {
namespace {

void run(Format format, std::string_view bytes) {
  const AnyView doc(format, bytes);
  const bool valid = validate(doc).ok();
  for (const ToJsonOptions& options :
       {ToJsonOptions{.mode = JsonMode::kRelaxed, .pretty = bytes.size() < 256},
        ToJsonOptions{.mode = JsonMode::kCanonical},
        ToJsonOptions{.mode = JsonMode::kPlain,
                      .invalid_utf8 = InvalidUtf8::kReplace}}) {
    const absl::StatusOr<std::string> text = to_json(doc, options);
    FUZZ_CHECK(text.ok() ? is_json(*text) : !valid);
  }
}

const Register json_output("to_json", run, documents);

}  // namespace
}  // namespace docpeek::fuzz::json_output_target
