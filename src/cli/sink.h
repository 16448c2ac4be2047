// Where the command's output goes: standard output, or a file that is replaced
// whole.

#ifndef DOCPEEK_SRC_CLI_SINK_H_
#define DOCPEEK_SRC_CLI_SINK_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/output_file.h"
#include "src/cli/colour.h"
#include "src/cli/progress_bar.h"

namespace docpeek::cli {

// Writes the command's output to its destination, and owns the progress bar,
// which must be erased before a write to a terminal. One thread at a time may
// use it.
class Sink {
 public:
  // Opens the destination. The path "-" is standard output.
  absl::Status open(const std::string& path);
  absl::Status commit() { return file_->commit(); }

  bool is_terminal() const { return is_terminal_; }
  // Says that all the output is JSON, which a terminal may get in colour.
  void expect_json();
  ProgressBar& progress_bar() { return progress_bar_; }

  // Writes all the bytes. Returns kCancelled if the reader has closed the pipe.
  absl::Status write(std::string_view bytes);

  // Prints a note about a record on standard error, unless there have been
  // many.
  void note(std::string_view text);
  // Says how many notes were left out.
  void end_notes() const;

 private:
  static constexpr uint64_t kMostNotes = 10;

  std::optional<OutputFile> file_;
  bool is_terminal_ = false;
  std::optional<Colourer> colourer_;
  ProgressBar progress_bar_;
  uint64_t notes_ = 0;
};

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_SINK_H_
