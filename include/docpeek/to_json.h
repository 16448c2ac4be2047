// JSON output for a view of any format.
//
//   absl::StatusOr<std::string> text = docpeek::to_json(doc["user"]);
//   absl::Status status = docpeek::write_json(doc, sink, {.pretty = true});
//
// It reads the value in one pass, and checks all that it prints: the output is
// valid JSON in UTF-8, or there is an error with its offset. Order and
// duplicate keys are kept, a float has the fewest digits that read back the
// same, and control characters are escaped.

#ifndef DOCPEEK_TO_JSON_H_
#define DOCPEEK_TO_JSON_H_

#include <string>
#include <string_view>

#include "absl/functional/function_ref.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/json_mode.h"
#include "docpeek/view.h"

namespace docpeek {

struct ToJsonOptions {
  JsonMode mode = JsonMode::kRelaxed;
  bool pretty = false;  // One value a line, indented by two spaces.
  InvalidUtf8 invalid_utf8 = InvalidUtf8::kError;
};

// Takes the output piece by piece. A piece is valid only during the call, and
// may end inside a character. An error ends the output.
using JsonSink = absl::FunctionRef<absl::Status(std::string_view)>;

// Streams the JSON, with no final newline. Returns the first fault in the value
// or the sink's error; the sink may have been given a part by then. It takes
// under 64 KiB of stack at any depth.
absl::Status write_json(const AnyView& value, JsonSink sink,
                        const ToJsonOptions& options = {});

absl::StatusOr<std::string> to_json(const AnyView& value,
                                    const ToJsonOptions& options = {});

// The same at the end of a string, which an error leaves as it was. With a
// string that is used again, it allocates only for rare types.
Result<void> append_json(const AnyView& value, std::string& out,
                         const ToJsonOptions& options = {});

}  // namespace docpeek

#endif  // DOCPEEK_TO_JSON_H_
