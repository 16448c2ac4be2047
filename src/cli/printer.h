// Printer: the base of the consumers that write something for each value.

#ifndef DOCPEEK_SRC_CLI_PRINTER_H_
#define DOCPEEK_SRC_CLI_PRINTER_H_

#include "absl/status/status.h"
#include "docpeek/consumer.h"
#include "src/cli/output.h"
#include "src/cli/sink.h"

namespace docpeek::cli {

// Lets no part of a bad record's output reach the sink.
class Printer : public Consumer {
 public:
  explicit Printer(Sink& sink) : output_(sink, this) {}

  absl::Status take(const AnyView& value, const Place& place) final {
    if (place.is_repeat) {
      output_.stop_holding();
    } else if (place.is_first) {
      output_.begin_record();
    }
    if (const Error error = print(value, place); !error.ok()) {
      return reject(error);
    }
    if (output_.has_dropped_record()) repeat_record();
    return output_.status().ok() ? absl::OkStatus() : output_.status();
  }
  absl::Status commit() override { return output_.flush(); }

  void drop_record() final { output_.drop_record(); }
  bool can_drop_record() const final { return true; }

 protected:
  Output& output() { return output_; }

 private:
  // An error makes the record bad. A record whose output is too long to hold
  // back is printed twice.
  virtual Error print(const AnyView& value, const Place& place) = 0;

  Output output_;
};

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_PRINTER_H_
