#include "src/io/bytes/decompress.h"

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>

#include "absl/strings/str_cat.h"
#include "docpeek/internal/value/utf8.h"

namespace docpeek::internal::io {
namespace {

// The stream of what a codec makes of a window.
class Decoder : public Stream {
 public:
  Decoder(std::unique_ptr<Window> in, const char* name)
      : in_(std::move(in)), name_(name) {}
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;

  absl::StatusOr<size_t> read(std::span<char> out) final {
    constexpr size_t kMostAtOnce = size_t{256} << 10;
    while (status_.ok()) {
      const Step step = decode(in_->bytes().substr(0, kMostAtOnce), out);
      in_->consume(step.consumed);
      in_->keep(step.consumed);
      if (step.fault != nullptr) status_ = fault("is damaged near", step.fault);
      may_have_more_ = step.produced == out.size();
      if (step.produced > 0) return step.produced;
      if (step.consumed > 0 || !status_.ok()) continue;
      if (!in_->is_complete()) {
        in_->fill(in_->bytes().size() + 1);
        continue;
      }
      // The zeros of a file that has shrunk would pass for padding.
      status_ = in_->watch()();
      status_.Update(in_->end_status());
      if (status_.ok()) {
        if (is_between_members() && in_->bytes().empty()) return size_t{0};
        status_ = fault("is cut short at", "more should follow");
      }
    }
    return status_;
  }

  bool is_ready(int milliseconds) final {
    return may_have_more_ || in_->is_ready(milliseconds);
  }

 protected:
  struct Step {
    size_t consumed = 0;
    size_t produced = 0;
    const char* fault = nullptr;
  };

  virtual Step decode(std::string_view in, std::span<char> out) = 0;
  virtual bool is_between_members() const = 0;

 private:
  absl::Status fault(const char* what, const char* why) const {
    return absl::DataLossError(absl::StrCat(
        "the ", name_, " data ", what, " byte ", in_->offset(), ": ", why));
  }

  std::unique_ptr<Window> in_;
  const char* name_;
  bool may_have_more_ = false;
  absl::Status status_;
};

class Gunzip final : public Decoder {
 public:
  explicit Gunzip(std::unique_ptr<Window> in) : Decoder(std::move(in), "gzip") {
    constexpr int kGzipOnly = 16;
    // If it fails, so does inflate().
    inflateInit2(&state_, MAX_WBITS + kGzipOnly);
  }
  ~Gunzip() override { inflateEnd(&state_); }

 protected:
  Step decode(std::string_view in, std::span<char> out) override {
    if (is_between_members_) {
      // Tapes and some uploads pad the last member with zeros.
      const size_t zeros = std::min(in.find_first_not_of('\0'), in.size());
      if (zeros > 0 || in.empty()) return {.consumed = zeros};
      inflateReset(&state_);
    }
    state_.next_in = reinterpret_cast<const Bytef*>(in.data());
    state_.avail_in = static_cast<uInt>(in.size());
    state_.next_out = reinterpret_cast<Bytef*>(out.data());
    state_.avail_out = static_cast<uInt>(out.size());
    const int result = inflate(&state_, Z_SYNC_FLUSH);
    is_between_members_ = result == Z_STREAM_END;
    Step step{in.size() - state_.avail_in, out.size() - state_.avail_out};
    if (result != Z_OK && result != Z_STREAM_END && result != Z_BUF_ERROR) {
      step.fault = state_.msg != nullptr ? state_.msg : zError(result);
    }
    return step;
  }

  bool is_between_members() const override { return is_between_members_; }

 private:
  z_stream state_{};
  bool is_between_members_ = false;
};

class Unzstd final : public Decoder {
 public:
  explicit Unzstd(std::unique_ptr<Window> in)
      : Decoder(std::move(in), "zstd") {}
  ~Unzstd() override { ZSTD_freeDStream(state_); }

 protected:
  Step decode(std::string_view in, std::span<char> out) override {
    if (state_ == nullptr) return {.fault = "out of memory"};
    if (is_draining_) {
      const Step rest = call({}, out);
      if (rest.produced > 0 || rest.fault != nullptr) return rest;
    }
    if (in.empty()) return {};
    // A call that fails does not say what it wrote. So each gets at most one
    // block, without the next one's header, and damage takes no more with it.
    constexpr size_t kBlockHeaderSize = 3;
    return call(
        in.substr(0,
                  wanted_ > kBlockHeaderSize ? wanted_ - kBlockHeaderSize : 1),
        out);
  }

  bool is_between_members() const override { return wanted_ == 0; }

 private:
  Step call(std::string_view in, std::span<char> out) {
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{out.data(), out.size(), 0};
    wanted_ = ZSTD_decompressStream(state_, &to, &from);
    is_draining_ = wanted_ != 0 && to.pos == to.size;
    return {from.pos, to.pos,
            ZSTD_isError(wanted_) != 0 ? ZSTD_getErrorName(wanted_) : nullptr};
  }

  ZSTD_DStream* state_ = ZSTD_createDStream();
  size_t wanted_ =
      1;  // Bytes of input, as the last call asked; 0 after a frame.
  bool is_draining_ = false;
};

class Utf16 final : public Decoder {
 public:
  Utf16(std::unique_ptr<Window> in, bool is_big_endian)
      : Decoder(std::move(in), "UTF-16"), is_big_endian_(is_big_endian) {}

 protected:
  Step decode(std::string_view in, std::span<char> out) override {
    Reader reader(in);
    for (uint16_t unit = 0;
         pending_.size() < out.size() && reader.read(unit);) {
      add(is_big_endian_ ? static_cast<uint16_t>(unit << 8 | unit >> 8) : unit);
    }
    const size_t produced = pending_.copy(out.data(), out.size());
    pending_.erase(0, produced);
    return {in.size() - reader.remaining(), produced};
  }

  bool is_between_members() const override { return high_ == 0; }

 private:
  static constexpr char32_t kHigh = 0xD800;
  static constexpr char32_t kLow = 0xDC00;
  static constexpr char32_t kPayload = 0x3FF;

  void add(char32_t unit) {
    const char32_t high = std::exchange(high_, 0);
    if (high != 0 && (unit & ~kPayload) == kLow) {
      pending_ +=
          Utf8Character(0x10000 + ((high & kPayload) << 10 | (unit & kPayload)))
              .text();
      return;
    }
    if (high != 0) pending_ += '\xFF';
    if ((unit & ~kPayload) == kHigh) {
      high_ = unit;
    } else {
      pending_ += is_surrogate(unit) ? "\xFF" : Utf8Character(unit).text();
    }
  }

  bool is_big_endian_;
  char32_t high_ = 0;
  std::string pending_;
};

}  // namespace

std::unique_ptr<Window> gunzip(std::unique_ptr<Window> compressed) {
  return Window::over(std::make_unique<Gunzip>(std::move(compressed)));
}

std::unique_ptr<Window> unzstd(std::unique_ptr<Window> compressed) {
  return Window::over(std::make_unique<Unzstd>(std::move(compressed)));
}

std::unique_ptr<Window> from_utf16(std::unique_ptr<Window> text,
                                   bool is_big_endian) {
  return Window::over(std::make_unique<Utf16>(std::move(text), is_big_endian));
}

bool inflates(std::string_view bytes) {
  constexpr size_t kEnough = 4096;
  const std::unique_ptr<Window> trial = gunzip(Window::over(bytes));
  trial->fill(kEnough);
  return trial->end_status().ok();
}

}  // namespace docpeek::internal::io
