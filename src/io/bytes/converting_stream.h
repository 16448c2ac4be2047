// ConvertingStream: the base of gzip, zstd and UTF-16 input.

#ifndef DOCPEEK_SRC_IO_BYTES_CONVERTING_STREAM_H_
#define DOCPEEK_SRC_IO_BYTES_CONVERTING_STREAM_H_

#include <cstddef>
#include <memory>
#include <span>
#include <string_view>
#include <utility>

#include "absl/strings/str_cat.h"
#include "docpeek/internal/base/compose_status.h"
#include "src/io/bytes/stream.h"
#include "src/io/bytes/window.h"

namespace docpeek::internal::io {

// A Stream of the bytes that a subclass's convert() makes from those of a
// window, as by decompressing them.
class ConvertingStream : public Stream {
 public:
  ConvertingStream(std::unique_ptr<Window> in, const char* name)
      : in_(std::move(in)), name_(name) {}
  ConvertingStream(const ConvertingStream&) = delete;
  ConvertingStream& operator=(const ConvertingStream&) = delete;

  absl::StatusOr<size_t> read(std::span<char> out) final {
    constexpr size_t kMaxAtOnce = size_t{256} << 10;
    while (status_.ok()) {
      const Step step = convert(in_->bytes().substr(0, kMaxAtOnce), out);
      in_->consume(step.consumed);
      in_->retain(step.consumed);
      if (step.reason != nullptr) {
        status_ = error(
            step.is_damage ? "is damaged near" : "cannot be read at", step);
      }
      may_have_more_ = step.produced == out.size();
      if (step.produced > 0) return step.produced;
      if (step.consumed > 0 || !status_.ok()) continue;
      if (!in_->is_complete()) {
        in_->fill(in_->bytes().size() + 1);
        continue;
      }
      // The input has ended. Check first that its file has not shrunk: lost
      // pages read as zeros, which would pass for gzip's padding.
      status_ = in_->watch()();
      status_.Update(in_->end_status());
      if (status_.ok()) {
        if (may_end_here() && in_->bytes().empty()) return size_t{0};
        status_ = error("is cut short at", {.reason = "more should follow"});
      }
    }
    return status_;
  }

  bool is_ready(int milliseconds) final {
    return may_have_more_ || in_->is_ready(milliseconds);
  }

 protected:
  // The result of one call of convert().
  struct Step {
    size_t consumed = 0;
    size_t produced = 0;
    const char* reason = nullptr;  // What is wrong with the input, or null.
    bool is_damage = true;  // False if `reason` is about input that is sound.
    bool is_out_of_memory = false;
  };

  virtual Step convert(std::string_view in, std::span<char> out) = 0;
  // Whether the input may end here: after a whole gzip member, zstd frame or
  // UTF-16 character.
  virtual bool may_end_here() const = 0;

 private:
  absl::Status error(const char* what, const Step& step) const {
    const std::string message =
        absl::StrCat("the ", name_, " data ", what, " byte ", in_->offset(),
                     ": ", step.reason);
    if (step.is_out_of_memory) return out_of_memory_error(message);
    return with_offset(step.is_damage ? absl::DataLossError(message)
                                      : absl::ResourceExhaustedError(message),
                       in_->offset());
  }

  std::unique_ptr<Window> in_;
  const char* name_;
  bool may_have_more_ = false;
  absl::Status status_;
};

}  // namespace docpeek::internal::io

#endif  // DOCPEEK_SRC_IO_BYTES_CONVERTING_STREAM_H_
