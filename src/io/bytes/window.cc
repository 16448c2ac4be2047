#include "src/io/bytes/window.h"

#include <algorithm>
#include <cerrno>
#include <cstddef>
#include <cstdlib>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#include "absl/base/macros.h"
#include "absl/strings/str_cat.h"
#include "src/platform/descriptor.h"
#include "src/platform/file.h"

namespace docpeek::internal::io {
namespace {

class MemoryWindow final : public Window {
 public:
  explicit MemoryWindow(std::string_view bytes) : all_(bytes) {
    set_bytes(bytes);
    complete(absl::OkStatus());
  }

  std::unique_ptr<Window> from_start() const override { return over(all_); }

 private:
  std::string_view all_;
};

class StreamWindow final : public Window {
 public:
  explicit StreamWindow(std::unique_ptr<Stream> stream)
      : stream_(std::move(stream)) {
    set_streamed();
  }

  KeepAlive retain(size_t /*consumed*/) override { return buffer_; }
  bool is_ready(int milliseconds) override {
    return !bytes().empty() || is_complete() || stream_->is_ready(milliseconds);
  }

  void fill(size_t size) override {
    while (!is_complete() && bytes().size() < size) read_once();
  }

  void extend(size_t limit) override {
    constexpr int kLog2BytesPerMillisecond = 18;
    const size_t wanted =
        std::min(std::max(2 * bytes().size(), kChunk / 2), limit);
    const int pause =
        static_cast<int>(bytes().size() >> kLog2BytesPerMillisecond);
    fill(bytes().size() + 1);
    while (!is_complete() && bytes().size() < wanted &&
           stream_->is_ready(pause)) {
      read_once();
    }
  }

 private:
  static constexpr size_t kChunk = size_t{256} << 10;

  // Reads from the stream once, into a new buffer if this one is full. Bytes
  // that have been shown never move or change, since a batch may hold them. The
  // buffer grows with what has arrived, and not with what a header claims.
  void read_once() {
    if (room_.empty()) {
      const size_t capacity = std::max(2 * bytes().size(), kChunk);
      std::shared_ptr<char> larger(static_cast<char*>(std::malloc(capacity)),
                                   std::free);
      if (larger == nullptr) {
        complete(system_error(ENOMEM, "cannot read"));
        return;
      }
      set_bytes({larger.get(), bytes().copy(larger.get(), capacity)});
      room_ = std::span(larger.get(), capacity).subspan(bytes().size());
      buffer_ = std::move(larger);
    }
    const absl::StatusOr<size_t> got =
        stream_->read(room_.first(std::min(room_.size(), kChunk)));
    if (got.value_or(0) == 0) {
      complete(got.status());
      return;
    }
    set_bytes({bytes().data(), bytes().size() + *got});
    room_ = room_.subspan(*got);
  }

  std::unique_ptr<Stream> stream_;
  std::shared_ptr<char> buffer_;
  std::span<char> room_;  // The unused part of `buffer_`, after bytes().
};

}  // namespace

std::unique_ptr<Window> Window::over(std::string_view bytes) {
  return std::make_unique<MemoryWindow>(bytes);
}

std::unique_ptr<Window> Window::over(std::unique_ptr<Stream> stream) {
  return std::make_unique<StreamWindow>(std::move(stream));
}

absl::StatusOr<std::unique_ptr<Window>> Window::open(const std::string& path,
                                                     bool catch_sigbus,
                                                     Signals& signals) {
  Descriptor opened = path == "-" ? Descriptor::duplicate(kStandardInput)
                                  : Descriptor::open(path);
  if (!opened.is_open()) return system_error(errno, "cannot open");
  const int descriptor = opened.number();
  auto file = std::make_unique<FileStream>(std::move(opened), signals);
  // Standard input may be a file that someone has begun to read.
  if (const std::optional<FileStatus> about = file_status(descriptor);
      about && about->is_regular() && about->size <= signals.max_mapped_size &&
      is_at_start(descriptor)) {
    if (auto mapped = map_window(file, static_cast<size_t>(about->size),
                                 catch_sigbus, signals)) {
      seek_to_end(descriptor);  // As if it had been read.
      return mapped;
    }
    // An empty file, unless it only claims to be, as those of /proc do.
    if (char byte = 0; read_file_at(descriptor, 0, {&byte, 1}) == 0U) {
      return over(std::string_view(""));
    }
  }
  return over(std::move(file));
}

absl::Status Window::restrict_to(FileRange range) {
  ABSL_ASSERT(!is_streamed_ && offset_ == 0);
  if (range.begin > range.end || range.end > bytes_.size()) {
    return absl::FailedPreconditionError(
        absl::StrCat("the range ", range.begin, ":", range.end,
                     " is not within the file's ", bytes_.size(), " bytes"));
  }
  bytes_ = bytes_.substr(0, static_cast<size_t>(range.end));
  consume(static_cast<size_t>(range.begin));
  return absl::OkStatus();
}

}  // namespace docpeek::internal::io
