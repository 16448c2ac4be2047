// The bytes of one FILE argument, through a window.

#ifndef DOCPEEK_SRC_CLI_INPUT_H_
#define DOCPEEK_SRC_CLI_INPUT_H_

#include <cstddef>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "docpeek/mapped_file.h"
#include "docpeek/view.h"

namespace docpeek::cli {

// Where a record that is ok() ends in the input.
inline size_t end_offset(AnyView record) {
  return record.offset() + *record.byte_size();
}

// A regular file is mapped, and the window is all of it. Anything else is read
// as it is needed, so memory follows the largest record and not the stream.
class Input {
 public:
  Input() = default;
  Input(const Input&) = delete;
  Input& operator=(const Input&) = delete;
  ~Input();

  // Call it once. "-" is standard input.
  absl::Status open(const std::string& name);

  std::string_view window() const { return window_; }
  // Where the window begins in the input.
  size_t offset() const { return offset_; }
  // Whether the window reaches to the end of the input.
  bool complete() const { return complete_; }

  // An error if the file is mapped and has shrunk, so that zeros may have been
  // read in place of its bytes.
  absl::Status intact() const;

  // Drops bytes from the front of the window.
  void consume(size_t size);

  // Reads until the window has `size` bytes or is complete. Views into the old
  // window become invalid.
  absl::Status fill(size_t size);

  // Makes a window that ends inside a record longer. Each try at a BEVE record
  // walks it from its start, so to keep the total linear this doubles the
  // window, unless the writer pauses for about as long as a try takes.
  absl::Status extend();

 private:
  int descriptor_ = -1;
  MappedFile file_;
  size_t mapped_size_ = 0;
  std::string buffer_;
  std::string_view window_;
  size_t offset_ = 0;
  bool complete_ = false;
};

}  // namespace docpeek::cli

#endif  // DOCPEEK_SRC_CLI_INPUT_H_
