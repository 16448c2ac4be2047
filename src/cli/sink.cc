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
  if (const auto compression = compression_by_extension(path)) {
    compressor_.emplace(*compression, [this](std::string_view bytes) {
      return file_->write(bytes);
    });
  }
  return absl::OkStatus();
}

absl::Status Sink::commit() {
  absl::Status status;
  if (is_array_) status = write_as_is(has_elements_ ? "\n]\n" : "[]\n");
  if (status.ok() && compressor_) status = compressor_->finish();
  return status.ok() ? file_->commit() : status;
}

void Sink::expect_json() {
  if (wants_colour(file_->descriptor())) colourer_.emplace();
}

absl::Status Sink::write(std::string_view bytes) {
  if (bytes.empty() || !status_.ok()) return status_;
  size_ += bytes.size();
  if ((is_array_ || has_delimiters_) && !std::exchange(has_elements_, true)) {
    if (is_array_) status_ = write_as_is("[");
    bytes.remove_prefix(1);
  }
  if (status_.ok()) status_ = write_as_is(bytes);
  return status_;
}

absl::Status Sink::write_as_is(std::string_view bytes) {
  if (compressor_) return compressor_->write(bytes);
  if (is_terminal_) progress_bar_.erase();
  return colourer_ ? file_->write(colourer_->paint(bytes))
                   : file_->write(bytes);
}

void Sink::note(std::string_view text) {
  if (++notes_ > kMaxNotes) return;
  progress_bar_.erase();
  report("note: " + std::string(text));
}

void Sink::end_notes() const {
  if (notes_ <= kMaxNotes) return;
  report("note: and " + counted(notes_ - kMaxNotes, "more such record"));
}

}  // namespace docpeek::cli
