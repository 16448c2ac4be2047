// Line: the text of the row that is being written.

#ifndef DOCPEEK_SRC_CSV_LINE_H_
#define DOCPEEK_SRC_CSV_LINE_H_

#include <cstddef>
#include <cstring>
#include <span>
#include <string>
#include <string_view>

#include "absl/base/macros.h"
#include "src/json/print/output_buffer.h"

namespace docpeek::internal {

// Text that is written through an OutputBuffer, and can still be changed
// afterwards. A short line never leaves that buffer.
class Line {
 public:
  Line() = default;
  Line(const Line&) = delete;
  Line& operator=(const Line&) = delete;
  ~Line() = default;

  OutputBuffer& out() { return out_; }
  size_t size() { return flushed_.size() + out_.pending().size(); }

  // Returns the text from `start` on, which lasts until the next change.
  std::string_view from(size_t start) {
    const std::span<char> text = bytes_from(start);
    return {text.data(), text.size()};
  }

  void truncate(size_t size) {
    if (size < flushed_.size()) flushed_.resize(size);
    out_.truncate(size - flushed_.size());
  }

  void insert(size_t at, char c) {
    ABSL_ASSERT(at <= size());
    out_.put(c);
    const std::span<char> text = bytes_from(at);
    std::memmove(text.data() + 1, text.data(), text.size() - 1);
    text.front() = c;
  }

  void erase(size_t at) {
    ABSL_ASSERT(at < size());
    const std::span<char> text = bytes_from(at);
    std::memmove(text.data(), text.data() + 1, text.size() - 1);
    truncate(size() - 1);
  }

 private:
  std::span<char> bytes_from(size_t start) {
    if (start >= flushed_.size()) [[likely]] {
      return out_.pending().subspan(start - flushed_.size());
    }
    out_.flush();
    return std::span(flushed_).subspan(start);
  }

  std::string flushed_;  // The start of a line that has outgrown the buffer.
  AppendTo sink_{flushed_};
  OutputBuffer out_{sink_};
};

}  // namespace docpeek::internal

#endif  // DOCPEEK_SRC_CSV_LINE_H_
