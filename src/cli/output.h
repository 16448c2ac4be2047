// Standard output, in whole lines.

#ifndef DOCPEEK_SRC_CLI_OUTPUT_H_
#define DOCPEEK_SRC_CLI_OUTPUT_H_

#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/error.h"
#include "docpeek/to_json.h"
#include "docpeek/view.h"
#include "src/cli/input.h"
#include "src/json/escape.h"

namespace docpeek::cli {

// After a failed write nothing more is written, and status() says why.
class Output {
 public:
  Output(JsonOptions options, bool raw_strings);

  // Prints the value and a newline, or nothing at all if it has a fault.
  Error print(AnyView value);
  void print_line(std::string_view line);

  void flush();

  // What is made from a source that has shrunk is dropped, and not written.
  void set_source(const Input* source) { source_ = source; }
  const absl::Status& status() const { return status_; }

 private:
  Error render(AnyView value, JsonSink sink) const;
  void append(std::string_view text);

  const Input* source_ = nullptr;
  JsonOptions options_;
  internal::Escaping strings_;
  std::string pending_;
  absl::Status status_;
};

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_OUTPUT_H_
