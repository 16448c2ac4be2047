// Window: the bytes of an input that have been read and not yet consumed.

#ifndef DOCPEEK_SRC_IO_BYTES_WINDOW_H_
#define DOCPEEK_SRC_IO_BYTES_WINDOW_H_

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "absl/base/macros.h"
#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/io.h"
#include "src/io/bytes/file_block.h"
#include "src/io/bytes/stream.h"

namespace docpeek::internal::io {

// Keeps some of a window's bytes alive after they are consumed.
using KeepAlive = std::shared_ptr<const void>;

// The unconsumed bytes of a mapped file, a buffer or a stream. A Source finds
// records in bytes(), consumes them, and asks for more with fill() or extend().
class Window {
 public:
  virtual ~Window() = default;

  // Opens a file, or standard input for "-". A regular file is mapped, and the
  // window is all of it; anything else is streamed.
  static absl::StatusOr<std::unique_ptr<Window>> open(const std::string& path,
                                                      bool catch_sigbus,
                                                      Signals& signals);
  static std::unique_ptr<Window> over(std::string_view bytes);
  // Returns a window that reads the stream only when asked to, so that its
  // memory is in proportion to the largest record.
  static std::unique_ptr<Window> over(std::unique_ptr<Stream> stream);

  std::string_view bytes() const { return bytes_; }
  // Where bytes() begins in the input.
  size_t offset() const { return offset_; }
  // Whether no more bytes will come. If an error ended the input, end_status()
  // has it.
  bool is_complete() const { return is_complete_; }
  const absl::Status& end_status() const { return end_status_; }
  bool is_streamed() const { return is_streamed_; }

  void consume(size_t size) {
    ABSL_ASSERT(size <= bytes_.size());
    bytes_.remove_prefix(size);
    offset_ += size;
  }
  // Consumes bytes that nobody will look at again.
  void discard(size_t size) {
    consume(size);
    retain(size);
  }
  // Narrows the window to `range`. The window must not be streamed, and must
  // have consumed nothing.
  absl::Status restrict_to(FileRange range);

  // Returns a handle that keeps the window's present buffer alive, with the
  // `consumed` bytes that were just consumed. For a mapped file, dropping the
  // handle lets their pages be given back.
  virtual KeepAlive retain(size_t /*consumed*/) { return nullptr; }

  // Reads until there are `size` bytes, or the window is complete. This
  // invalidates earlier bytes(), unless retain() keeps them.
  virtual void fill(size_t /*size*/) {}
  // Reads more, for a window that ends inside a record. Each try at a BEVE or
  // JSON record reads it from its start, so to keep the total linear this
  // doubles the window, up to `limit`, unless the writer pauses for about as
  // long as a try takes. It invalidates earlier bytes(), unless retain() keeps
  // them.
  virtual void extend(size_t /*limit*/) {}
  virtual bool is_ready(int /*milliseconds*/) { return true; }

  // Returns the file behind the window, with the same offsets, or null if there
  // is none.
  virtual std::shared_ptr<const BlockFile> block_file() const {
    return nullptr;
  }

  // Returns a new window on the whole input, or null if it is streamed.
  virtual std::unique_ptr<Window> from_start() const { return nullptr; }

  // Returns a function that fails once a mapped file has shrunk or lost a page,
  // so that zeros may have been read in place of its bytes. The function may be
  // called from any thread, and may outlive the window.
  virtual std::function<absl::Status()> watch() const { return absl::OkStatus; }

 protected:
  void set_bytes(std::string_view bytes) { bytes_ = bytes; }
  void complete(absl::Status status) {
    is_complete_ = true;
    end_status_ = std::move(status);
  }
  void set_streamed() { is_streamed_ = true; }

 private:
  std::string_view bytes_;
  size_t offset_ = 0;
  bool is_complete_ = false;
  bool is_streamed_ = false;
  absl::Status end_status_;
};

// Maps `file`, takes it over, and returns a window on all of it. If the file
// cannot be mapped, returns null and leaves `file` to be streamed.
std::unique_ptr<Window> map_window(std::unique_ptr<FileStream>& file,
                                   size_t size, bool catch_sigbus,
                                   Signals& signals);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_BYTES_WINDOW_H_
