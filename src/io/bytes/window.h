// Window: the bytes of an input that have been read and not yet consumed.

#ifndef DOCPEEK_SRC_IO_BYTES_WINDOW_H_
#define DOCPEEK_SRC_IO_BYTES_WINDOW_H_

#include <cstddef>
#include <functional>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "docpeek/io.h"
#include "src/io/bytes/stream.h"

namespace docpeek::internal::io {

// Keeps some of a window's bytes alive after they are consumed.
using KeepAlive = std::shared_ptr<const void>;

class Window {
 public:
  virtual ~Window() = default;

  // A regular file is mapped, and the window is all of it. "-" is standard
  // input.
  static absl::StatusOr<std::unique_ptr<Window>> open(const std::string& path,
                                                      bool catch_sigbus,
                                                      Signals& signals);
  static std::unique_ptr<Window> over(std::string_view bytes);
  // It reads as it is asked to, so memory follows the largest record.
  static std::unique_ptr<Window> over(std::unique_ptr<Stream> stream);

  std::string_view bytes() const { return bytes_; }
  size_t offset() const { return offset_; }  // Of bytes() in the input.
  // Whether no more will come. If that is for an error, end_status() has it.
  bool is_complete() const { return is_complete_; }
  const absl::Status& end_status() const { return end_status_; }
  bool is_streamed() const { return is_streamed_; }

  void consume(size_t size) {
    bytes_.remove_prefix(size);
    offset_ += size;
  }
  // For a window that is not streamed, and has consumed nothing.
  absl::Status restrict_to(FileRange range);

  // Keeps the present bytes() where they are. `consumed` of them have just been
  // consumed; their pages are given back when the keep_alive goes.
  virtual KeepAlive retain(size_t /*consumed*/) { return nullptr; }

  // These read, so they invalidate bytes() unless it is kept.

  // Until there are `size` bytes, or the window is complete.
  virtual void fill(size_t /*size*/) {}
  // Makes a window that ends inside a record longer. Each try at a BEVE or JSON
  // record reads it from its start, so to keep the total linear this doubles
  // the window, up to `most`, unless the writer pauses for about as long as a
  // try takes.
  virtual void extend(size_t /*most*/) {}
  virtual bool is_ready(int /*milliseconds*/) { return true; }

  // Fails once a mapped file has shrunk, so that zeros may have been read in
  // place of its bytes. The function may be called from any thread, as long as
  // it is kept.
  virtual std::function<absl::Status()> watch() const { return absl::OkStatus; }

 protected:
  void show(std::string_view bytes) { bytes_ = bytes; }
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

// Null if the file cannot be mapped, and should be streamed. It takes over
// `file` otherwise.
std::unique_ptr<Window> map_window(std::unique_ptr<FileStream>& file,
                                   size_t size, bool catch_sigbus,
                                   Signals& signals);

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_BYTES_WINDOW_H_
