// Where the command's output goes: standard output, or a file that is replaced
// whole.

#ifndef DOCPEEK_SRC_CLI_SINK_H_
#define DOCPEEK_SRC_CLI_SINK_H_

#include <optional>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "src/cli/colour.h"
#include "src/cli/progress_bar.h"

namespace docpeek::cli {

// One thread at a time may use it.
class Sink {
 public:
  Sink() = default;
  Sink(const Sink&) = delete;
  Sink& operator=(const Sink&) = delete;
  ~Sink();

  // Unless `path` is "-" or a device, output goes to a temporary file beside
  // it.
  absl::Status open(const std::string& path);
  // Puts that file in its place. Without this call the path stays as it was.
  absl::Status commit();

  bool is_terminal() const { return is_terminal_; }
  // Says that all the output is JSON, which a terminal may get in colour.
  void expect_json();
  ProgressBar& progress_bar() { return progress_bar_; }

  // A closed pipe is kCancelled.
  absl::Status write(std::string_view bytes);

 private:
  absl::Status create_temporary(unsigned mode);
  std::string next_temporary_name();

  int descriptor_ = -1;
  bool is_terminal_ = false;
  std::string failure_;    // How an error's message begins.
  std::string target_;     // Empty if nothing is to be replaced.
  std::string temporary_;  // Empty while the file has no name.
  int names_tried_ = 0;
  std::optional<Colourer> colourer_;
  ProgressBar progress_bar_;
};

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_SINK_H_
