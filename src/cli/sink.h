// Where the command's output goes: standard output, or a file that is replaced
// whole.

#ifndef DOCPEEK_SRC_CLI_SINK_H_
#define DOCPEEK_SRC_CLI_SINK_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/compressor.h"
#include "docpeek/output_file.h"
#include "src/cli/colour.h"
#include "src/cli/progress_bar.h"

namespace docpeek::cli {

// Writes the command's output to its destination, and owns the progress bar,
// which must be erased before a write to a terminal. One thread at a time may
// use it.
class Sink {
 public:
  Sink() = default;
  Sink(const Sink&) = delete;
  Sink& operator=(const Sink&) = delete;

  // Opens the destination, which is compressed if its extension says so. The
  // path "-" is standard output.
  absl::Status open(const std::string& path);
  // Ends the output of a run that has succeeded.
  absl::Status commit();

  bool is_terminal() const { return is_terminal_; }
  // Says that all the output is JSON, which a terminal may get in colour.
  void expect_json();
  // Says that the output is the elements of one JSON array. Each must then come
  // with a comma in front, since no thread knows whether it has the first.
  void expect_elements() { is_array_ = true; }
  // Says that each record comes with a delimiter of one byte in front, for the
  // same reason.
  void expect_delimiters() { has_delimiters_ = true; }
  bool takes_elements() const { return is_array_; }
  ProgressBar& progress_bar() { return progress_bar_; }

  // Writes all the bytes. A closed pipe gives Stop::kReaderGone. After an
  // error nothing more is written, and every call returns that error.
  absl::Status write(std::string_view bytes);
  // How many bytes write() has been given.
  uint64_t size() const { return size_; }
  const absl::Status& status() const { return status_; }

  // Prints a note about a record on standard error, unless there have been
  // many.
  void note(std::string_view text);
  // Says how many notes were left out.
  void end_notes() const;

 private:
  static constexpr uint64_t kMaxNotes = 10;

  absl::Status write_as_is(std::string_view bytes);

  std::optional<OutputFile> file_;
  std::optional<Compressor> compressor_;  // It writes to `file_`.
  absl::Status status_;
  uint64_t size_ = 0;
  bool is_array_ = false;
  bool has_delimiters_ = false;
  bool has_elements_ = false;
  bool is_terminal_ = false;
  std::optional<Colourer> colourer_;
  ProgressBar progress_bar_;
  uint64_t notes_ = 0;
};

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_SINK_H_
