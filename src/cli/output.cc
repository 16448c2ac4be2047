#include "src/cli/output.h"

#include <string>
#include <string_view>
#include <utility>

namespace docpeek::cli {

void Output::put(std::string_view bytes) {
  if (mode_ == Mode::kDropping) return;
  if (pending_.size() + bytes.size() - record_start_ <= kWriteSize) {
    pending_ += bytes;
  } else if (mode_ == Mode::kHolding) {
    drop_record();
    mode_ = Mode::kDropping;
  } else {
    flush().IgnoreError();
    write(bytes);
  }
}

Error Output::put_json_line(JsonPrinter& printer, const AnyView& value) {
  if (sink_.takes_elements()) put(",\n");
  const Result<void> done =
      printer.print(value, [this](std::string_view piece) {
        put(piece);
        return status_.ok();
      });
  if (!sink_.takes_elements()) put("\n");
  return done.error();
}

absl::Status Output::flush() {
  write(pending_);
  pending_.clear();
  record_start_ = 0;
  // The write has waited for this thread's turn.
  for (const std::string& note : std::exchange(notes_, {})) {
    if (status_.ok()) sink_.note(note);
  }
  return status_;
}

void Output::write(std::string_view bytes) {
  if (!status_.ok()) return;
  const bool has_turn = consumer_ == nullptr || consumer_->wait_for_turn();
  status_ = has_turn ? sink_.write(bytes) : stopped(Stop::kScanEnded);
}

}  // namespace docpeek::cli
