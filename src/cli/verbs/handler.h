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
  const Batch* batch;  // Null for a result of find or aggregate.
  size_t index;
  // Whether the handler has been given the values of this record before.
  bool is_repeat = false;
};

struct FileSummary {
  std::string_view name;  // As it was given.
  std::string_view format;
  // Whether a record may be a table whose rows are to count as the records.
  bool has_whole_tables = false;
};

// The base of each verb's work on the selected values. Each thread has its own
// handler. A record whose output is too long for Output to hold back is given
// to take() twice.
class Handler {
 public:
  Handler(const Options& options, Output& output)
      : options_(options), output_(output) {}
  Handler(const Handler&) = delete;
  Handler& operator=(const Handler&) = delete;
  virtual ~Handler() = default;

  // Whether one handler must see every record of this file, so that its scan
  // has one thread.
  virtual bool is_serial(const FileSummary& /*file*/) const { return false; }

  virtual void begin_batch(const FileSummary& /*file*/,
                           const Batch& /*batch*/) {}
  // Handles a record that passes --where, or a match of the path in it.
  // Returning an error makes the record bad.
  virtual Error take(AnyView value, const Place& place) = 0;

  // Called after the last take() of a batch, while its records still last.
  virtual void end_batch() {}

  // begin(), end_file() and end() are called only on the first thread's
  // handler, outside any scan. begin() comes once the first file is open.
  virtual void begin() {}
  // Called on the first thread's handler after the scan of each file.
  virtual void end_file(const FileSummary& /*file*/, bool /*was_read_to_end*/) {
  }
  // Called on the first thread's handler after the last file. `taken` is the
  // total of all threads. `is_whole` is false after an error.
  virtual void end(uint64_t /*taken*/, bool /*is_whole*/) {}

 protected:
  const Options& options() const { return options_; }
  Output& output() const { return output_; }

 private:
  const Options& options_;
  Output& output_;
};

// The factories of the handlers. Each is defined in its verb's file in
// src/cli/verbs/. `first` is the first thread's handler, or null for that
// thread.
std::unique_ptr<Handler> make_printer(const Options& options, Output& output);
std::unique_ptr<Handler> make_csv_printer(const Options& options,
                                          Output& output, Handler* first);
std::unique_ptr<Handler> make_counter(const Options& options, Output& output);
std::unique_ptr<Handler> make_checker(const Options& options, Output& output);
std::unique_ptr<Handler> make_peeker(const Options& options, Output& output,
                                     Handler* first);
std::unique_ptr<Handler> make_schema_finder(const Options& options,
                                            Output& output, Handler* first);
std::unique_ptr<Handler> make_converter(const Options& options, Output& output);

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_VERBS_HANDLER_H_
