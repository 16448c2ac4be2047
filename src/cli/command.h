// Command: one run of a verb over its files.

#ifndef DOCPEEK_SRC_CLI_COMMAND_H_
#define DOCPEEK_SRC_CLI_COMMAND_H_

#include <cstdint>

#include "absl/status/status.h"
#include "docpeek/consumer.h"
#include "docpeek/dataset.h"
#include "src/cli/exit_code.h"
#include "src/cli/options.h"
#include "src/cli/output.h"
#include "src/cli/sink.h"

namespace docpeek::cli {

// Returns the files and the question that the options describe.
Dataset dataset_of(const Options& options);

// The base of the verbs that make one pass. It opens the output, makes a pass
// over the dataset that the options describe, and sums up the result as an exit
// code. A verb adds its consumers.
class Command : public Collector {
 public:
  explicit Command(const Options& options) : options_(options) {}

  // Reports any error itself.
  ExitCode run();

  absl::Status begin_file(const InputFile& file) override;
  absl::Status end_file(const InputFile& file,
                        const FileResult& result) override;
  void on_notice(const Notice& notice) override;
  void on_progress(const Progress& progress) override;

 protected:
  const Options& options() const { return options_; }
  Sink& sink() { return sink_; }
  // For what is printed outside any batch. Flush it before the next one.
  Output& output() { return output_; }

 private:
  // Whether all the output is JSON, which a terminal may get in colour.
  virtual bool prints_json() const { return true; }
  // Prints what comes before the values, once the first file is open.
  virtual void print_header() {}
  // Prints what comes after the values, or after an error in the input.
  virtual void print_footer(const PassResult& /*result*/) {}
  // Reports how the run has ended, if the input is not to blame. `status` is
  // that of the output.
  virtual ExitCode summarize(const PassResult& result,
                             const absl::Status& status);

  ExitCode finish(const PassResult& result);

  const Options& options_;
  Sink sink_;
  Output output_{sink_};
  bool has_begun_ = false;
};

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_COMMAND_H_
