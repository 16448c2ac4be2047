// One thread's output, which reaches the sink in file order and in whole
// records.

#ifndef DOCPEEK_SRC_CLI_OUTPUT_H_
#define DOCPEEK_SRC_CLI_OUTPUT_H_

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "docpeek/consumer.h"
#include "docpeek/to_json.h"
#include "src/cli/sink.h"

namespace docpeek::cli {

// Buffers one thread's output, and holds a record's part back until the record
// has proved sound. If that part is too long to hold, it is dropped, and a
// Printer has the record a second time to print it. After a failed write
// nothing more is written, and status() says why.
class Output {
 public:
  // With a consumer, each write waits for that consumer's turn.
  explicit Output(Sink& sink, Consumer* consumer = nullptr)
      : sink_(sink), consumer_(consumer) {}

  void begin_record() {
    if (pending_.size() >= kWriteSize) flush().IgnoreError();
    record_start_ = pending_.size();
    mode_ = Mode::kHolding;
  }
  void drop_record() { pending_.resize(record_start_); }
  // Whether the current record's output was too long to hold, and was dropped.
  bool has_dropped_record() const { return mode_ == Mode::kDropping; }
  // Stops holding output back until the next begin_record(). Call it when what
  // follows is known to be sound.
  void stop_holding() { mode_ = Mode::kStreaming; }

  void put(std::string_view bytes);
  void put_line(std::string_view line) {
    put(line);
    put("\n");
  }
  // Prints the value on a line of its own, which may be an array's element.
  Error put_json_line(JsonPrinter& printer, const AnyView& value);
  // Adds a note for standard error, which also comes in file order.
  void put_note(std::string note) { notes_.push_back(std::move(note)); }

  // How many bytes the sink will have been given before the next one that is
  // put. Call it only in the consumer's turn.
  uint64_t position() const { return sink_.size() + pending_.size(); }

  // Writes all that is held, and returns status().
  absl::Status flush();
  // The error of a write, or Stop::kScanEnded if the consumer got no turn.
  const absl::Status& status() const { return status_; }

 private:
  enum class Mode : uint8_t { kHolding, kDropping, kStreaming };
  static constexpr size_t kWriteSize = size_t{512} << 10;

  void write(std::string_view bytes);

  Sink& sink_;
  Consumer* consumer_;
  Mode mode_ = Mode::kStreaming;
  std::string pending_;
  std::vector<std::string> notes_;
  size_t record_start_ = 0;
  absl::Status status_;
};

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_OUTPUT_H_
