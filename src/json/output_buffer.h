// Gathers small writes into large pieces for a sink.

#ifndef DOCPEEK_SRC_JSON_OUTPUT_BUFFER_H_
#define DOCPEEK_SRC_JSON_OUTPUT_BUFFER_H_

#include <array>
#include <cstddef>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/to_json.h"

namespace docpeek::internal {

// Once the sink has failed, it is given nothing more.
class OutputBuffer {
 public:
  explicit OutputBuffer(JsonSink sink) : sink_(sink) {}

  void put(char c) {
    if (size_ == bytes_.size()) [[unlikely]] {
      flush();
    }
    bytes_[size_++] = c;
  }

  void put(std::string_view text) {
    if (text.size() > bytes_.size() - size_) [[unlikely]] {
      flush();
      if (text.size() > bytes_.size()) {
        send(text);
        return;
      }
    }
    size_ += text.copy(bytes_.data() + size_, text.size());
  }

  void flush() {
    send({bytes_.data(), size_});
    size_ = 0;
  }

  const absl::Status& status() const { return status_; }

 private:
  void send(std::string_view piece) {
    if (status_.ok() && !piece.empty()) status_ = sink_(piece);
  }

  JsonSink sink_;
  absl::Status status_;
  size_t size_ = 0;
  std::array<char, 8192> bytes_;
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_OUTPUT_BUFFER_H_
