// Gathers small writes into large pieces for a sink.

#ifndef DOCPEEK_SRC_JSON_PRINT_OUTPUT_BUFFER_H_
#define DOCPEEK_SRC_JSON_PRINT_OUTPUT_BUFFER_H_

#include <array>
#include <cstddef>
#include <span>
#include <string>
#include <string_view>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "docpeek/internal/base/attributes.h"
#include "docpeek/internal/base/load.h"
#include "docpeek/to_json.h"

namespace docpeek::internal {

// A JsonSink that appends to a string.
struct AppendTo {
  absl::Status operator()(std::string_view piece) const {
    text += piece;
    return absl::OkStatus();
  }
  std::string& text;
};

// A buffer in front of a JsonSink. Once the sink has failed, it is given
// nothing more, and status() has its error.
class OutputBuffer {
 public:
  static constexpr size_t kMaxReserved = 4096;

  explicit OutputBuffer(JsonSink sink) : sink_(sink) {}
  OutputBuffer(const OutputBuffer&) = delete;
  OutputBuffer& operator=(const OutputBuffer&) = delete;
  ~OutputBuffer() = default;

  // Returns a place where up to kMaxReserved bytes may be written. Call
  // advance_to() with the end of those to keep.
  DOCPEEK_INLINE char* reserve() {
    if (next_ > bytes_.data() + kFull) [[unlikely]] {
      flush();
    }
    return next_;
  }
  DOCPEEK_INLINE void advance_to(char* end) {
    ABSL_ASSERT(end >= next_ && end <= next_ + kMaxReserved);
    next_ = end;
  }

  DOCPEEK_INLINE void put(char c) {
    char* const out = reserve();
    *out = c;
    advance_to(out + 1);
  }

  DOCPEEK_INLINE void put(std::string_view text) {
    if (text.size() > kMaxReserved) [[unlikely]] {
      flush();
      send(text);
      return;
    }
    char* const out = reserve();
    copy_bytes(out, text);
    advance_to(out + text.size());
  }

  // The bytes that the sink has not been given yet.
  std::span<char> pending() { return {bytes_.data(), next_}; }
  // Drops all but the first `size` of the pending bytes.
  void truncate(size_t size) {
    ABSL_ASSERT(size <= pending().size());
    next_ = bytes_.data() + size;
  }

  DOCPEEK_OUTLINE void flush() {
    send({bytes_.data(), next_});
    next_ = bytes_.data();
  }

  const absl::Status& status() const { return status_; }

 private:
  static constexpr size_t kFull = 8192;

  void send(std::string_view piece) {
    if (status_.ok() && !piece.empty()) status_ = sink_(piece);
  }

  JsonSink sink_;
  absl::Status status_;
  std::array<char, kFull + kMaxReserved> bytes_;
  char* next_ = bytes_.data();
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_JSON_PRINT_OUTPUT_BUFFER_H_
