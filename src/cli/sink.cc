#include "src/cli/sink.h"

#include <unistd.h>

#include <string>
#include <string_view>

namespace docpeek::cli {

absl::Status Sink::open(const std::string& path) {
  // Opening /dev/stdout anew fails for a socket, and loses a file's position.
  const bool is_stdout = path == "-" || path == "/dev/stdout";
  name_ = is_stdout ? "standard output" : path;
  absl::Status status = is_stdout ? absl::OkStatus() : file_.open(path);
  descriptor_ = is_stdout ? STDOUT_FILENO : file_.descriptor();
  is_terminal_ = isatty(descriptor_) != 0;
  return status;
}

void Sink::expect_json() {
  if (wants_colour(descriptor_)) colourer_.emplace();
}

absl::Status Sink::write(std::string_view bytes) {
  if (bytes.empty()) return absl::OkStatus();
  if (is_terminal_) progress_bar_.erase();
  if (colourer_) {
    return internal::write_all(descriptor_, colourer_->paint(bytes), name_);
  }
  return internal::write_all(descriptor_, bytes, name_);
}

}  // namespace docpeek::cli
