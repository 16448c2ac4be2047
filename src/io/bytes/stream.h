// Bytes that can be read only once, in order.

#ifndef DOCPEEK_SRC_IO_BYTES_STREAM_H_
#define DOCPEEK_SRC_IO_BYTES_STREAM_H_

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "absl/status/statusor.h"
#include "docpeek/stop.h"
#include "src/platform/descriptor.h"

namespace docpeek::internal::io {

// What the parts of one input share with the threads that scan it.
struct Signals {
  // Returns the Stop that ends any wait for bytes, or OK if there is none.
  absl::Status stop() const {
    if (has_ended) return stopped(Stop::kScanEnded);
    return should_stop && should_stop() ? stopped(Stop::kInterrupted)
                                        : absl::OkStatus();
  }

  std::function<bool()> should_stop;    // From the InputOptions.
  std::atomic<bool> has_ended = false;  // Set when the scan has ended early.
  std::atomic<uint64_t> bytes_read = 0;
  uint64_t bytes_in_all = 0;          // Zero if unknown.
  size_t max_mapped_size = SIZE_MAX;  // From the InputOptions.
};

// Returns the status for an errno value. It is never kFailedPrecondition, which
// is kept for options that do not suit the input.
absl::Status system_error(int number, const std::string& what);

// A source of bytes that cannot seek, such as a pipe or a decompressor.
class Stream {
 public:
  virtual ~Stream() = default;

  // Waits for at least one byte, and returns how many it put in `out`. Zero
  // means the end of the stream.
  virtual absl::StatusOr<size_t> read(std::span<char> out) = 0;

  // Whether read() would return within about `milliseconds`.
  virtual bool is_ready(int milliseconds) = 0;
};

// A Stream that reads a file descriptor.
class FileStream final : public Stream {
 public:
  FileStream(Descriptor descriptor, Signals& signals)
      : descriptor_(std::move(descriptor)), signals_(signals) {}

  absl::StatusOr<size_t> read(std::span<char> out) override;
  bool is_ready(int milliseconds) override;

  int descriptor() const { return descriptor_.number(); }

 private:
  Descriptor descriptor_;
  Signals& signals_;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_BYTES_STREAM_H_
