#include "src/cli/sink.h"

#include <unistd.h>

#include <string>
#include <string_view>
#include <utility>

#include "src/cli/messages.h"

namespace docpeek::cli {

absl::Status Sink::open(const std::string& path) {
  // Opening /dev/stdout anew fails for a socket, and loses a file's position.
  const bool is_stdout = path == "-" || path == "/dev/stdout";
  absl::StatusOr<OutputFile> file =
      is_stdout ? OutputFile::standard_output() : OutputFile::open(path);
  if (!file.ok()) return file.status();
  file_ = *std::move(file);
  is_terminal_ = isatty(file_->descriptor()) != 0;
  return absl::OkStatus();
}

void Sink::expect_json() {
  if (wants_colour(file_->descriptor())) colourer_.emplace();
}

absl::Status Sink::write(std::string_view bytes) {
  if (bytes.empty()) return absl::OkStatus();
  if (is_terminal_) progress_bar_.erase();
  return colourer_ ? file_->write(colourer_->paint(bytes))
                   : file_->write(bytes);
}

void Sink::note(std::string_view text) {
  if (++notes_ > kMostNotes) return;
  progress_bar_.erase();
  report("note: " + std::string(text));
}

void Sink::end_notes() const {
  if (notes_ <= kMostNotes) return;
  report("note: and " + counted(notes_ - kMostNotes, "more such record"));
}

}  // namespace docpeek::cli
