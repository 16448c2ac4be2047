// Handler: what a verb does with the values that a scan selects.

#ifndef DOCPEEK_SRC_CLI_VERBS_HANDLER_H_
#define DOCPEEK_SRC_CLI_VERBS_HANDLER_H_

#include <cstddef>
#include <cstdint>
#include <memory>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/io.h"
#include "src/cli/options.h"
#include "src/cli/output.h"

namespace docpeek::cli {

// The record that a value is in.
struct Place {
  const Batch& batch;
  size_t index;
};

struct FileSummary {
  std::string_view name;  // As it was given.
  std::string_view format;
};

// Each thread has its own. A record whose output is very long is given twice;
// see Output.
class Handler {
 public:
  Handler(const Options& options, Output& output)
      : options_(options), output_(output) {}
  Handler(const Handler&) = delete;
  Handler& operator=(const Handler&) = delete;
  virtual ~Handler() = default;

  // Whether it must see every record, and so be the only one.
  virtual bool is_serial() const { return false; }

  virtual void begin_batch(const FileSummary& /*file*/,
                           const Batch& /*batch*/) {}
  // A record that passes --where, or a match of the path in it. An error makes
  // the record bad.
  virtual Error take(AnyView value, const Place& place) = 0;

  // These go to the first thread's handler alone, outside any scan.
  virtual void begin() {}  // Once the first file is open.
  virtual void end_file(const FileSummary& /*file*/, bool /*was_read_to_end*/) {
  }
  // `taken` counts for all threads. `is_whole` is false after an error.
  virtual void end(uint64_t /*taken*/, bool /*is_whole*/) {}

 protected:
  const Options& options() const { return options_; }
  Output& output() const { return output_; }

 private:
  const Options& options_;
  Output& output_;
};

// Each is defined in the file of its verb, in this folder.
std::unique_ptr<Handler> make_printer(const Options& options, Output& output);
std::unique_ptr<Handler> make_csv_printer(const Options& options,
                                          Output& output);
std::unique_ptr<Handler> make_counter(const Options& options, Output& output);
std::unique_ptr<Handler> make_peeker(const Options& options, Output& output);
std::unique_ptr<Handler> make_schema_finder(const Options& options,
                                            Output& output);
std::unique_ptr<Handler> make_converter(const Options& options, Output& output);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_VERBS_HANDLER_H_
