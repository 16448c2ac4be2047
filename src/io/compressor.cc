// Implements Compressor of docpeek/compressor.h, on zlib and zstd.

#include "docpeek/compressor.h"

#include <array>
#include <cstddef>
#include <memory>
#include <string>
#include <string_view>
#include <utility>

#define ZLIB_CONST
#include <zlib.h>
#include <zstd.h>
#include <zstd_errors.h>

#include "docpeek/internal/base/compose_status.h"

namespace docpeek {
namespace internal::io {

// One library's compressor, with a buffer for its output.
class Packer {
 public:
  struct Step {
    std::string_view output;  // It lasts until the next call.
    bool is_done = false;     // Whether the call need not be repeated.
    const char* error = nullptr;
    bool is_out_of_memory = false;
  };

  Packer() = default;
  Packer(const Packer&) = delete;
  Packer& operator=(const Packer&) = delete;
  virtual ~Packer() = default;

  // Takes bytes off the front of `in`. With `is_last`, it also ends the stream.
  virtual Step pack(std::string_view& in, bool is_last) = 0;

 protected:
  std::array<char, size_t{128} << 10> buffer;
};

namespace {

class GzipPacker final : public Packer {
 public:
  GzipPacker() {
    constexpr int kWithGzipHeader = 16;
    constexpr int kUsualMemoryLevel = 8;
    // The result is not checked: if this fails, deflate() reports an error.
    deflateInit2(&state_, Z_DEFAULT_COMPRESSION, Z_DEFLATED,
                 MAX_WBITS + kWithGzipHeader, kUsualMemoryLevel,
                 Z_DEFAULT_STRATEGY);
  }
  ~GzipPacker() override { deflateEnd(&state_); }

  Step pack(std::string_view& in, bool is_last) override {
    // zlib counts in 32 bits.
    const std::string_view piece = in.substr(0, size_t{1} << 30);
    state_.next_in = reinterpret_cast<const Bytef*>(piece.data());
    state_.avail_in = static_cast<uInt>(piece.size());
    state_.next_out = reinterpret_cast<Bytef*>(buffer.data());
    state_.avail_out = static_cast<uInt>(buffer.size());
    const int result = deflate(&state_, is_last ? Z_FINISH : Z_NO_FLUSH);
    if (result == Z_STREAM_ERROR) {
      return {.output = "", .error = zError(result)};
    }
    in.remove_prefix(piece.size() - state_.avail_in);
    return {{buffer.data(), buffer.size() - state_.avail_out},
            is_last ? result == Z_STREAM_END : in.empty()};
  }

 private:
  z_stream state_{};
};

class ZstdPacker final : public Packer {
 public:
  ZstdPacker() {
    if (state_ != nullptr) {
      ZSTD_CCtx_setParameter(state_, ZSTD_c_checksumFlag, 1);
    }
  }
  ~ZstdPacker() override { ZSTD_freeCCtx(state_); }

  Step pack(std::string_view& in, bool is_last) override {
    if (state_ == nullptr) {
      return {.output = "", .error = "out of memory", .is_out_of_memory = true};
    }
    ZSTD_inBuffer from{in.data(), in.size(), 0};
    ZSTD_outBuffer to{buffer.data(), buffer.size(), 0};
    const size_t left = ZSTD_compressStream2(
        state_, &to, &from, is_last ? ZSTD_e_end : ZSTD_e_continue);
    if (ZSTD_isError(left) != 0) {
      return {.output = "",
              .error = ZSTD_getErrorName(left),
              .is_out_of_memory =
                  ZSTD_getErrorCode(left) == ZSTD_error_memory_allocation};
    }
    in.remove_prefix(from.pos);
    return {{buffer.data(), to.pos}, is_last ? left == 0 : in.empty()};
  }

 private:
  ZSTD_CCtx* state_ = ZSTD_createCCtx();
};

}  // namespace
}  // namespace internal::io

Compressor::Compressor(Compression compression, Sink sink)
    : sink_(std::move(sink)) {
  if (compression == Compression::kGzip) {
    packer_ = std::make_unique<internal::io::GzipPacker>();
  } else {
    packer_ = std::make_unique<internal::io::ZstdPacker>();
  }
}
Compressor::Compressor(Compressor&& other) noexcept = default;
Compressor& Compressor::operator=(Compressor&& other) noexcept = default;
Compressor::~Compressor() = default;

absl::Status Compressor::write(std::string_view bytes) {
  return pack(bytes, /*is_last=*/false);
}

absl::Status Compressor::finish() { return pack("", /*is_last=*/true); }

absl::Status Compressor::pack(std::string_view bytes, bool is_last) {
  for (bool is_done = false; !is_done && status_.ok();) {
    const internal::io::Packer::Step step = packer_->pack(bytes, is_last);
    is_done = step.is_done;
    if (step.error != nullptr) {
      const std::string message = std::string("cannot compress: ") + step.error;
      status_ = step.is_out_of_memory ? internal::out_of_memory_error(message)
                                      : absl::ResourceExhaustedError(message);
    } else if (!step.output.empty()) {
      status_ = sink_(step.output);
    }
  }
  return status_;
}

}  // namespace docpeek
